using FactorCov.Kernels;

namespace FactorCov;

/// <summary>FactorCov's own estimator, under any options.</summary>
internal sealed class FactorForecaster(string name, FitOptions options, WorkerTeam team) : IForecaster
{
    private readonly Estimator _estimator = new();
    private readonly ModelState _model = new() { IsReusable = true };
    private readonly Buffer<int> _columns = new();

    public string Name => name;

    public ModelState Model => _model;

    public bool TakesGaps => true;

    public ReadOnlySpan<int> Columns => _columns.Span;

    /// <summary>An asset that takes the inverse away cannot be optimised on, so it is left out of the window.</summary>
    public string? Fit(BacktestWindow window)
    {
        _estimator.Fit(window.Sample, options with { Links = LinksWithin(window) }, _model, team);
        Span<int> columns = _columns.Resize(_model.Assets.Count);
        for (int asset = 0; asset < columns.Length; asset++)
        {
            columns[asset] = window.Columns[_estimator.ColumnOf(asset)];
        }

        if (_model.Inverse.Obstacle is { Kind: FitWarningKind.ConstantAsset or FitWarningKind.RedundantAsset } obstacle
            && columns.Length > 1)
        {
            window.Drop(columns[_model.Assets.IndexOf(obstacle.Asset)]);
            return Fit(window);
        }

        return _model.Inverse.Obstacle?.ToString();
    }

    public double[] AssetVariances() => [.. _model.Variances.Span];

    public double Variance(ReadOnlySpan<double> weights) => _model.QuadraticForm(weights, team.Scratch);

    public void Solve(Span<double> x) => _model.Inverse.Solve(x, team.Scratch);

    /// <summary>A basket counts only in the windows that have all of it.</summary>
    private AssetLinks? LinksWithin(BacktestWindow window)
    {
        if (options.Links is null)
        {
            return null;
        }

        HashSet<string> absent = window.LeftOut();
        return new AssetLinks(
            options.Links
                .GroupBy(link => link.Asset)
                .Where(basket => !absent.Contains(basket.Key) && !basket.Any(link => absent.Contains(link.Parent)))
                .SelectMany(basket => basket));
    }
}
