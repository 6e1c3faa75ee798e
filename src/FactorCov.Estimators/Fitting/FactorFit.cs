using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The factor part of the average model, for all the days or for one fold of them.</summary>
internal sealed class FactorFit
{
    private readonly DayWeights _weights = new();
    private readonly Design _design = new();
    private readonly RegressionResult _result = new();
    private readonly LatentFactors _latentFactors = new();

    public Universe Universe { get; } = new();

    public Regressors Regressors => _design.Regressors;

    /// <inheritdoc cref="RegressionResult.Residuals"/>
    public MatrixView Residuals => _result.Residuals;

    /// <inheritdoc cref="RegressionResult.Deviations"/>
    public ReadOnlySpan<double> Deviations => _result.Deviations;

    /// <inheritdoc cref="RegressionResult.Peaks"/>
    public ReadOnlySpan<double> Peaks => _result.Peaks;

    public long Bytes => _result.Bytes;

    /// <summary>Weighs the days, chooses the assets, and regresses them on the observed factors.</summary>
    public WeightedSample Regress(
        Sample sample, FitOptions options, Range heldOut, List<FitWarning> warnings, WorkerTeam team)
    {
        _weights.Set(sample.Days, options.HalfLife, heldOut);
        _design.Build(sample, _weights, options.Intercept, team.Scratch);
        Universe.Select(sample, _weights, options, heldOut, warnings, team);
        WeightedSample data = new(sample, _weights, Universe);
        Regression.Run(data, _design.Regressors, _result, team);
        return data;
    }

    public void RemoveLatentFactors(WeightedSample data, FitOptions options, WorkerTeam team) =>
        _latentFactors.Run(data, options, _design, _result, team);

    /// <summary>The mean returns as the regression sees them, 0 without an intercept, in the caller's frame.</summary>
    public ReadOnlySpan<double> Means(Workspace scratch)
    {
        Span<double> means = scratch.Take(Universe.Count, 0.0);
        for (int asset = 0; asset < means.Length && Regressors.FirstFactor == 1; asset++)
        {
            means[asset] = _result.Origins[asset] + _result.Coordinates[0, asset];
        }

        return means;
    }

    public bool IsConstant(int asset) =>
        Deviations[asset] == 0 && !_result.Coordinates.Column(asset)[Regressors.FirstFactor..].ContainsAnyExcept(0.0);

    /// <summary>Writes the names, the intercepts, B and the root of F.</summary>
    public void CopyTo(WeightedSample data, ModelState model, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        int first = Regressors.FirstFactor, factors = Regressors.Count - first;
        Span<double> intercepts = model.Intercepts.Resize(data.Assets);
        Span<double> coefficients = scratch.Take<double>(Regressors.Count);
        MatrixSpan loadings = model.Loadings.Resize(data.Assets, factors), coordinates = _result.Coordinates;
        model.Assets.Resize(data.Assets);
        for (int asset = 0; asset < intercepts.Length; asset++)
        {
            model.Assets[asset] = data.Name(asset);
            coordinates.Column(asset).CopyTo(coefficients);
            _design.ToCoefficients(coefficients);
            intercepts[asset] = first == 0 ? 0 : _result.Origins[asset] + coefficients[0];
            for (int k = 0; k < factors; k++)
            {
                loadings.Data[(k * loadings.Stride) + asset] = coefficients[first + k];
            }
        }

        _design.CovarianceRoot(_weights, model.FactorRoot.Resize(factors, factors), scratch);
        model.NameFactors(data.Sample.FactorNames, Regressors.LatentFactors);
    }
}
