using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The steps of the forecast, in order, and the memory that they reuse.</summary>
internal sealed class ForecastEstimator
{
    // An exact twin keeps a spread with this share of its variance, so that the matrix always inverts.
    private const double LeastSpecificShare = 1e-8;

    // Hedge ratios are fitted on the days that score them, and they drift.
    private const double SpreadCaution = 1.2;

    private readonly ForecastSeries _series = new();
    private readonly DayWeights _weights = new();
    private readonly Universe _everyone = new();
    private readonly Design _design = new();
    private readonly LinkSet _declared = new();
    private readonly LinkSet _found = new();
    private readonly LinkSearch _linkSearch = new();
    private readonly PairList _pairs = new();
    private readonly Matrix _residuals = new();
    private readonly Matrix _room = new();

    /// <summary>The column of the data that each asset of the last model came from.</summary>
    public ReadOnlySpan<int> Columns => _series.Columns;

    public long Bytes => _series.Bytes + _residuals.Bytes + _room.Bytes + _pairs.Bytes;

    /// <summary>Fits into a model that has been reset, and adds to its warnings.</summary>
    public FitTimings Fit(
        Sample given, ReadOnlySpan<DataChecks.Stretch> unreliable, int horizon, FitOptions options, ModelState model, WorkerTeam team)
    {
        options.CheckTogether();
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        StepClock clock = new();

        // 1. Weigh the days, and take out the declared baskets.
        TimeScales times = new(horizon, given.Dates, scratch);
        Sample sample = _series.Load(given, times.Longest, unreliable, options.MinimumHistory, model.Warnings, team);
        ReadOnlySpan<bool> isDeclared = DeclareLinks(sample, options.Links, model, scratch);
        DaySizes days = DaySizes.Of(sample.Returns, rounds: 2, start: [], team);
        WeightedSample data = Weigh(sample, times, days, team);
        ForecastUniverse universe = ForecastUniverse.Of(data, team);
        Span<RiskBasis> bases = model.Bases.Resize(data.Assets);
        for (int asset = 0; asset < bases.Length; asset++)
        {
            bases[asset] = new RiskBasis { Returns = data.Histories[asset].Days, IsLinked = isDeclared[asset] };
        }

        // 2. Synchronise.
        MatrixView moves = MarketMoves.Find(data, universe, days.Attendance, horizon > 1 ? Synchronization.Moves : 1, team);
        if (horizon > 1)
        {
            Synchronization.Run(data, universe, moves, horizon, _series.Values, team);
        }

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

        // 4. Link the near-twins.
        Span<double> deviations = scratch.Take<double>(data.Assets);
        MatrixView searched = universe.Established < LinkSearch.FewestForResiduals ? sample.Returns : fit.Residuals;
        clipping.ForSweep(data, searched, universe.IsEstablished, room, deviations, team);
        _linkSearch.Run(data, universe.Volatilities, searched, room, options.MemoryBudget, _pairs, _found, model.Warnings, team);
        Blocks blocks = new(data.Days);
        Characteristics characteristics =
            Characteristics.Of(data, universe, deviations, scores.Columns, options.Exposures, blocks, times.PeriodDays, team);
        _found.ToSpreads(_series.Values);
        _everyone.Remeasure(sample, _weights, _found.Children);
        PeerRegression.Refit(data, scores, _found.Children, fit, team);
        characteristics.ToSpreads(_found, isDeclared, universe.Volatilities, fit.Variances);

        // 5. Sweep.
        clipping.ForSweep(data, fit.Residuals, universe.IsEstablished, room, deviations, team);
        double omega = ResidualCorrelations.Sweep(data, room, options.MemoryBudget, _pairs, team);
        TimeSpan sweep = clock.Lap();
        Repair repair = Repair.Run(_pairs, ThresholdRule.Soft, omega, options, model, team);
        TimeSpan repairing = clock.Lap();

        // 6. Cross-fit.
        CrossFit crossFit = CrossFit.Run(data, universe.IsEstablished, scores, fit, characteristics, blocks, room, team);
        TimeSpan crossFitting = clock.Lap();

        // 7. Specific variances.
        Span<double> specific = scratch.Take<double>(data.Assets);
        SpecificVariance.Estimate(crossFit, universe, times, days.Sizes[blocks.FirstDay..], specific, team);
        foreach (int child in _found.Children)
        {
            specific[child] *= SpreadCaution;
        }

        for (int asset = 0; asset < specific.Length; asset++)
        {
            specific[asset] = Math.Max(specific[asset], LeastSpecificShare * _series.MeanSquares[asset]);
        }

        TensorPrimitives.Sqrt(specific, deviations);
        _correlation.Assign(model.Residual);
        _correlation.Scale(deviations, repair.Shrinkage);

        // 8. The factors' covariance, then each asset's own volatility and its peers.
        Span<double> slow = scratch.Take<double>(blocks.Days);
        TensorPrimitives.Multiply(data.Roots[blocks.FirstDay..], data.Roots[blocks.FirstDay..], slow);
        ReadOnlySpan<double> fast = times.FastWeights(days.Attendance[blocks.FirstDay..], scratch);
        FactorRisk risk = FactorRisk.Estimate(crossFit, _correlation, slow, fast, team);
        Span<double> common = scratch.Take(data.Assets, 0.0), scales = scratch.Take<double>(data.Assets);
        risk.Loadings.View.AddRowSquaresTo(common);
        OwnVolatility.Scales(data, universe, times, days, common, specific, scales, team);
        NewListings.Apply(data, universe, peers, isDeclared, common, specific, bases, scratch);
        for (int k = 0; k < risk.Loadings.Columns; k++)
        {
            TensorPrimitives.Multiply(risk.Loadings.Column(k), scales, risk.Loadings.Column(k));
        }

        TensorPrimitives.Sqrt(specific, deviations);
        TensorPrimitives.Multiply(deviations, scales, deviations);
        model.Residual.Scale(deviations, repair.Shrinkage);

        // 9. Undo the links, name the factors, and factor the model.
        _found.Undo(risk.Loadings, model.Residual, scratch);
        _declared.Undo(risk.Loadings, model.Residual, scratch);
        if (_found.Children.Length + _declared.Children.Length > 0)
        {
            model.Inverse.Analyze(options.MemoryBudget, scratch);
        }

        FactorNaming.Run(risk, sample.Slice(blocks.FirstDay, blocks.Days).Factors, sample.FactorNames, slow, fast, model, team);
        model.Intercepts.Resize(data.Assets).Clear();
        model.Assemble(repair.EigenvalueAfter, options, team);
        FitReport.Write(data, options, ThresholdRule.Soft, ResidualCorrelations.Constant, omega, repair, model);
        return new FitTimings(preparing, latent, crossFitting, sweep, repairing, clock.Lap());
    }

    private readonly SparseSymmetric _correlation = new();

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
        _declared.ToSpreads(_series.Values);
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

    /// <summary>Observed factors are always checked and named, but give loadings only where there is room for them.</summary>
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
