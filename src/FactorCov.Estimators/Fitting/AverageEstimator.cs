using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The five steps of the average model, in order, and the memory that they reuse.</summary>
internal sealed class AverageEstimator
{
    // With fewer degrees of freedom than this, unrelated residuals line up by chance.
    private const int DaysToTellIdentical = 8;

    private readonly FactorFit _factors = new();
    private readonly PairList _pairs = new();
    private CrossValidation? _crossValidation;

    /// <summary>The assets of the last model.</summary>
    public ReadOnlySpan<Universe.History> Members => _factors.Universe.Members;

    public long Bytes => _factors.Bytes + _pairs.Bytes;

    /// <summary>Fits series that are not a user's returns, and so need none of their checks.</summary>
    public void FitUnchecked(Sample sample, FitOptions options, ModelState model, WorkerTeam team)
    {
        if (options.ForecastHorizon is not null)
        {
            throw new ArgumentException("Only a fit of returns can forecast. Leave out ForecastHorizon here.");
        }

        model.Reset();
        Fit(sample, options, model, team);
        model.IsComplete = true;
    }

    /// <summary>Fits into a model that has been reset, and adds to its warnings.</summary>
    public FitTimings Fit(Sample sample, FitOptions options, ModelState model, WorkerTeam team)
    {
        options.CheckTogether();
        StepClock clock = new();
        WeightedSample data = _factors.Regress(sample, options, heldOut: 0..0, model.Warnings, team);
        TimeSpan regression = clock.Lap();

        _factors.RemoveLatentFactors(data, options, team);
        _factors.CopyTo(data, model, team.Scratch);
        TimeSpan latent = clock.Lap();

        double constant = options.CrossValidate
            ? (_crossValidation ??= new CrossValidation()).ChooseConstant(sample, options, team)
            : options.Constant;
        double omega = options.Omega ?? PairSweep.OmegaFor(constant, data);
        TimeSpan crossValidation = clock.Lap();

        PairSweep.Run(data, _factors.Residuals, omega, options.Scale, options.MemoryBudget, _pairs, team);
        TimeSpan sweep = clock.Lap();

        Repair repair = Repair.Run(_pairs, options.Rule, omega, options, model, team);
        if (options.Scale == ThresholdScale.Adaptive)
        {
            StrongPairs.Warn(data, _factors.Residuals, _factors.Peaks, model.Residual, model.Warnings, team.Scratch);
        }

        TimeSpan repairing = clock.Lap();

        model.Residual.Scale(_factors.Deviations, repair.Shrinkage);
        model.Assemble(repair.EigenvalueAfter, options, team);

        if (data.WeightedDays - _factors.Regressors.Count >= DaysToTellIdentical)
        {
            PairSweep.NameIdenticalPairs(_pairs, model.Assets, model.Warnings, team.Scratch);
        }

        Span<RiskBasis> bases = model.Bases.Resize(data.Assets);
        for (int asset = 0; asset < bases.Length; asset++)
        {
            bases[asset] = new RiskBasis { Returns = data.Histories[asset].Days };
        }

        FitReport.Write(data, options, options.Rule, constant, omega, repair, model);
        return new FitTimings(regression, latent, crossValidation, sweep, repairing, clock.Lap());
    }
}
