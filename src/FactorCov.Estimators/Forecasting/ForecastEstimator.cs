using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The steps of the forecast, in order, and the memory that they reuse.</summary>
internal sealed class ForecastEstimator
{
    private readonly ForecastSeries _series = new();
    private readonly DayWeights _weights = new();
    private readonly Universe _everyone = new();
    private readonly Design _design = new();
    private readonly LinkSet _declared = new();
    private readonly LinkSet _found = new();
    private readonly PairList _pairs = new();
    private readonly Matrix _residuals = new();
    private readonly Matrix _room = new();

    /// <summary>The column of the data that each asset of the last model came from.</summary>
    public ReadOnlySpan<int> Columns => _series.Columns;

    public long Bytes => _series.Bytes + _residuals.Bytes + _room.Bytes + _pairs.Bytes;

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
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        StepClock clock = new();

        // 1. Take out the declared baskets, and weigh the days.
        TimeScales times = new(horizon, given.Dates, scratch);
        Sample sample = _series.Load(given, times.Longest, unreliable, options.MinimumHistory, model.Warnings, team);
        ReadOnlySpan<bool> isDeclared = DeclareLinks(sample, options.Links, model, scratch);
        DaySizes days = DaySizes.Of(sample.Returns, rounds: 2, start: [], team);
        Span<double> doubts = scratch.Take(model.Assets.Count, 0.0);
        RiskChanges.Follow(sample, _series.Values, days.Sizes, given.Days - sample.Days, doubts, model.Warnings, team);
        WeightedSample data = Weigh(sample, times, days, team);
        ForecastUniverse universe = ForecastUniverse.Of(data, team);
        RecordBases(data, isDeclared, model);

        ReadOnlySpan<int> moved = Doubt.CountMoves(data, universe.Volatilities, scratch);

        // 2. Synchronise.
        MatrixView moves = MarketMoves.Find(data, universe, days.Attendance, Synchronization.MovesFor(horizon), team);
        Synchronization.Run(data, universe, moves, horizon, _series.Values, team);
        TimeSpan preparing = clock.Lap();

        // 3. Find the factor scores, and regress on them.
        MatrixSpan room = _room.Resize(data.Days, data.Assets);
        Clipping clipping = new(data, days.Sizes, scratch);
        BuildDesign(sample, universe, scratch);
        FactorScores.Find(data, universe, moves.Column(0), clipping, room, _design, team);
        MatrixView scores = _design.Regressors.Basis;
        Peers peers = new(sample.AssetNames, options.Exposures, scratch);
        ScoreFit fit = new(_residuals.Resize(data.Days, data.Assets), scores.Columns, scratch);
        PeerRegression.Run(data, universe, scores, peers, isDeclared, fit, team);
        TimeSpan latent = clock.Lap();

        // 4. Describe the assets, then replace each near-twin by its spread.
        Blocks blocks = new(data.Days);
        Span<double> deviations = scratch.Take<double>(data.Assets);
        MatrixView searched = universe.Established < LinkSearch.FewestForResiduals ? sample.Returns : fit.Residuals;
        clipping.ForSweep(data, searched, universe.IsEstablished, room, deviations, team);
        Characteristics characteristics =
            Characteristics.Of(
                data, universe, deviations, scores.Columns, options.Exposures, peers, blocks, times, team);
        LinkSearch.Run(data, universe.Volatilities, searched, room, _pairs, _found, model.Warnings, team);
        _found.ToSpreads(_series.Values, _series.Floors);
        _everyone.Remeasure(sample, _weights, _found.Children, team);
        PeerRegression.Refit(data, scores, _found.Children, fit, team);
        characteristics.ToSpreads(_found, isDeclared, universe.Volatilities, fit.Variances);

        // 5. Sweep and repair.
        clipping.ForSweep(data, fit.Residuals, universe.IsEstablished, room, deviations, team);
        double omega = ResidualCorrelations.Sweep(data, room, options.MemoryBudget, _pairs, team);
        TimeSpan sweep = clock.Lap();
        Repair repair = Repair.RunLocally(_pairs, ThresholdRule.Soft, omega, options, model, team);
        TimeSpan repairing = clock.Lap();

        // 6. Cross-fit.
        CrossFit crossFit =
            CrossFit.Run(data, universe.IsEstablished, scores, fit, characteristics, blocks, room, team);
        TimeSpan crossFitting = clock.Lap();

        // 7. Forecast the specific variances and the factors' covariance.
        Span<double> specific = scratch.Take<double>(data.Assets), common = scratch.Take(data.Assets, 0.0);
        SpecificVariance.Estimate(
            crossFit, universe, times, days.Sizes[blocks.FirstDay..], _series.Floors, specific, team);
        ReadOnlySpan<double> slow = blocks.Weights(data, scratch);
        ReadOnlySpan<double> fast = times.FastWeights(days.Attendance[blocks.FirstDay..], scratch);
        FactorRisk risk = FactorRisk.Estimate(crossFit, model.Residual, specific, slow, fast, times.PeriodDays, team);
        risk.Loadings.View.AddRowSquaresTo(common);

        // 8. Move each asset towards its peers if it is new, or else towards its own recent volatility.
        NewListings.Apply(
            data,
            universe,
            peers,
            blocks.FirstDay,
            isDeclared,
            fit.Variances,
            common,
            risk.Loadings,
            specific,
            model.Bases.Span,
            scratch);
        OwnVolatility.Apply(data, universe, times, days, common, risk.Loadings, specific, team);
        Span<bool> isSpread = scratch.Take<bool>(data.Assets);
        isDeclared.CopyTo(isSpread);
        foreach (int child in _found.Children)
        {
            isSpread[child] = true;
        }

        SpecificVariance.Moderate(specific, universe, isSpread, scratch);
        specific.CopyTo(common);
        risk.Loadings.View.AddRowSquaresTo(common);
        Doubt.Add(data, universe, _found.Children, moved, common, doubts);
        foreach ((int child, double volatility) in _declared.KnownSpreads)
        {
            specific[child] = volatility * volatility;
            model.Bases[child] = model.Bases[child] with { PeerShare = 0 };
        }

        TensorPrimitives.Sqrt(specific, deviations);
        model.Residual.Scale(deviations, offDiagonal: 1);
        model.Residual.AddToDiagonal(doubts);

        // 9. Undo the links, name the factors, and assemble.
        UndoLinks(risk.Loadings, options.MemoryBudget, model, scratch);
        FactorNaming.Run(risk, sample.Slice(blocks.FirstDay, blocks.Days), slow, fast, model, team);
        model.Assemble(repair.EigenvalueAfter, options, team);
        FitReport.Write(data, options, ThresholdRule.Soft, ResidualCorrelations.Constant, omega, repair, model);
        return new FitTimings(preparing, latent, crossFitting, sweep, repairing, clock.Lap());
    }

    private static void RecordBases(WeightedSample data, ReadOnlySpan<bool> isDeclared, ModelState model)
    {
        Span<RiskBasis> bases = model.Bases.Resize(data.Assets);
        for (int asset = 0; asset < bases.Length; asset++)
        {
            bases[asset] = new RiskBasis { Returns = data.Histories[asset].Days, IsLinked = isDeclared[asset] };
        }
    }

    private void UndoLinks(MatrixSpan loadings, long memoryBudget, ModelState model, Workspace scratch)
    {
        _found.Undo(loadings, model.Residual, scratch);
        _declared.Undo(loadings, model.Residual, scratch);

        // An exact hedge keeps a trace of risk, so that the matrix still inverts.
        Span<double> variances = scratch.Take<double>(loadings.Rows), traces = scratch.Take(loadings.Rows, 0.0);
        model.Residual.Diagonal.CopyTo(variances);
        loadings.View.AddRowSquaresTo(variances);
        foreach ((int child, _) in _declared.KnownSpreads)
        {
            traces[child] = ForecastSeries.LeastShare * variances[child];
        }

        model.Residual.AddToDiagonal(traces);
        if (_found.Children.Length + _declared.Children.Length > 0)
        {
            model.Inverse.Analyze(memoryBudget, scratch);
        }
    }

    /// <summary>Names the model's assets, turns the linked ones into spreads, and returns which those are.</summary>
    private ReadOnlySpan<bool> DeclareLinks(Sample sample, AssetLinks? links, ModelState model, Workspace scratch)
    {
        model.Assets.Resize(sample.AssetNames.Length);
        for (int asset = 0; asset < model.Assets.Count; asset++)
        {
            model.Assets[asset] = sample.AssetNames[asset];
        }

        model.Assets.BuildIndex();
        _declared.Assign(links, model.Assets);
        _declared.ToSpreads(_series.Values, _series.Floors);
        Span<bool> isDeclared = scratch.Take(model.Assets.Count, false);
        foreach (int child in _declared.Children)
        {
            isDeclared[child] = true;
        }

        return isDeclared;
    }

    /// <summary>A wild day says more about loadings than a calm one, but not as much more as its size.</summary>
    private WeightedSample Weigh(Sample sample, TimeScales times, DaySizes days, WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        Span<double> deviations = team.Scratch.Take<double>(sample.Days);
        TensorPrimitives.Sqrt(days.Sizes, deviations);
        _weights.Set(times.Slow, deviations);
        _everyone.IncludeAll(sample, _weights, team);
        return new WeightedSample(sample, _weights, _everyone);
    }

    /// <summary>
    /// Observed factors are always checked and named, but give loadings only where there is room for them.
    /// </summary>
    private void BuildDesign(Sample sample, ForecastUniverse universe, Workspace scratch)
    {
        _design.Build(sample, _weights, intercept: false, scratch);
        if (sample.Factors.Columns >= universe.Room)
        {
            Sample plain = new(sample.Returns, sample.AssetNames, sample.Factors.ColumnRange(0, 0), [], sample.Dates);
            _design.Build(plain, _weights, intercept: false, scratch);
        }
    }
}
