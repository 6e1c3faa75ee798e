using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The steps of docs/forecast-method.md, in order. Each reads the results before it and hands on a read-only one, which
/// lives in the step's own buffers or in this frame of scratch. Only the last writes to the model.
/// </summary>
internal sealed class ForecastEstimator
{
    private readonly Cleaning _cleaning = new();
    private readonly FactorScores _scores = new();
    private readonly Linking _linking = new();
    private readonly ResidualCorrelations _correlations = new();
    private readonly Assembling _assembling = new();

    /// <summary>The column of the data that each asset of the last model came from.</summary>
    public ReadOnlySpan<int> Columns => _cleaning.Columns;

    public long Bytes => _cleaning.Bytes + _linking.Bytes + _correlations.Bytes;

    /// <summary>Fits into a model that has been reset, and adds to its warnings.</summary>
    public FitTimings Fit(
        Sample given,
        ReadOnlySpan<DataChecks.Stretch> unreliable,
        int horizon,
        FitOptions options,
        ModelState model,
        WorkerTeam team)
    {
        options.CheckTogether();
        using Workspace.Frame frame = team.Scratch.Enter();
        StepClock clock = new();

        TimeScales times = TimeScales.Of(horizon, given.Dates);
        ForecastSeries series = _cleaning.Run(given, unreliable, times, options, model.Warnings, team);
        TimeSpan cleaning = clock.Lap();

        MatrixView scores = _scores.Find(series, team);
        Peers peers = new(series, options.Exposures, team.Scratch);
        MatrixView loadings = PeerRegression.Run(series, scores, peers, team);
        TimeSpan regressing = clock.Lap();

        Spreads spreads = _linking.Run(series, scores, loadings, model.Warnings, team);
        PairList pairs = _correlations.Sweep(spreads, options.MemoryBudget, team);
        TimeSpan sweeping = clock.Lap();
        Correlations correlations = _correlations.Shrink(pairs, spreads, options.EigenvalueFloor, team.Scratch);
        TimeSpan repairing = clock.Lap();

        Characteristics characteristics = new(series, spreads, scores.Columns, options.Exposures, peers, team);
        CrossFit crossFit = new(series, spreads, scores, characteristics, team);
        TimeSpan crossFitting = clock.Lap();

        ReadOnlySpan<double> specific = SpecificVariance.Of(series, spreads, crossFit, team.Scratch);
        FactorRisk factors = FactorRisk.Of(series, crossFit, correlations.Matrix, specific, team);
        AssetVariances measured = AssetVariances.Of(factors, specific, team.Scratch);
        AssetVariances listed = NewListings.Blend(series, spreads, peers, measured, team.Scratch);
        AssetVariances variances = OwnVolatility.Follow(series, spreads, listed, team);
        ReadOnlySpan<double> doubts = Doubt.Of(series, spreads, variances, team.Scratch);
        _assembling.Write(series, spreads, correlations, factors, variances, doubts, options, model, team);
        return new FitTimings(cleaning, regressing, crossFitting, sweeping, repairing, clock.Lap());
    }
}
