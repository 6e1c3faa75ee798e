using System.Diagnostics;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The five steps of a fit, in order, and the memory that they reuse.</summary>
internal sealed class Estimator
{
    // With fewer degrees of freedom than this, unrelated residuals line up by chance.
    private const int DaysToTellIdentical = 8;

    private readonly DayWeights _weights = new();
    private readonly DataChecks _checks = new();
    private readonly Design _design = new();
    private readonly Regression _regression;
    private readonly LatentFactors _latentFactors;
    private CrossValidation? _crossValidation;
    private long _lapStart;

    public Estimator()
    {
        _regression = new Regression(_weights, Universe, _design);
        _latentFactors = new LatentFactors(_weights, Universe, _design, _regression);
        Sweep = new PairSweep(_weights, Universe, _regression);
    }

    public Universe Universe { get; } = new();

    /// <summary>The column of the data that an asset of the last model came from.</summary>
    public int ColumnOf(int asset) => Universe.Members[asset].Column;

    public PairSweep Sweep { get; }

    public FitTimings Timings { get; private set; }

    public long Bytes => _regression.Bytes + Sweep.Bytes;

    public void Fit(Sample sample, FitOptions options, ModelState model, WorkerTeam team)
    {
        if (options.CrossValidate && options.Omega is not null)
        {
            throw new ArgumentException("Omega cannot be both given and chosen by cross-validation.");
        }

        Lap();
        Regress(sample, options, heldOut: 0..0, model, team);
        TimeSpan regression = Lap();
        _latentFactors.Run(sample, options, team);
        TimeSpan latent = Lap();
        double constant = options.CrossValidate
            ? (_crossValidation ??= new CrossValidation()).ChooseConstant(sample, options, team)
            : options.Constant;
        double omega = options.Omega ?? Sweep.OmegaFor(constant);
        TimeSpan crossValidation = Lap();
        Sweep.Run(sample, omega, options, team);
        TimeSpan sweep = Lap();
        Repair repair = Repair.Run(Sweep, omega, options, model, team);
        TimeSpan repairing = Lap();
        SetFactorPart(model, team.Scratch);
        Assemble(repair, options, model, team);
        Report(sample, options, constant, omega, repair, model, team.Scratch);
        model.IsComplete = true;
        Timings = new FitTimings(regression, latent, crossValidation, sweep, repairing, Lap());
    }

    /// <summary>
    /// Steps 1 and 2 with some days held out. Assets that are constant on the rest get unit variance.
    /// </summary>
    public void FitFactors(Sample sample, FitOptions options, Range heldOut, ModelState model, WorkerTeam team)
    {
        Regress(sample, options, heldOut, model, team);
        _latentFactors.Run(sample, options, team);
        SetFactorPart(model, team.Scratch);
        for (int asset = 0; asset < Universe.Count; asset++)
        {
            // Such an asset stands alone and scores the same at every cut, so it need only keep the model invertible.
            if (_regression.Deviations[asset] == 0
                && !_regression.Coordinates.Column(asset)[_design.FirstFactor..].ContainsAnyExcept(0.0))
            {
                _regression.Deviations[asset] = 1;
            }
        }
    }

    /// <summary>An asset's mean return as the regression sees it: 0 without an intercept.</summary>
    public double Mean(int asset) =>
        _design.FirstFactor == 0 ? 0 : _regression.Origins[asset] + _regression.Coordinates[0, asset];

    /// <summary>Step 5: turns correlations into covariances and factors the model for solving.</summary>
    public void Assemble(Repair repair, FitOptions options, ModelState model, WorkerTeam team)
    {
        model.Residual.Scale(_regression.Deviations, repair.Shrinkage);
        model.MemoryBudget = options.MemoryBudget;
        model.Derive(team.Scratch);
        model.Inverse.Factor(
            repair.Repaired ? options.EigenvalueFloor : repair.SmallestEigenvalue,
            options.Backend ?? DenseBackend.Auto,
            team);
    }

    private void Regress(Sample sample, FitOptions options, Range heldOut, ModelState model, WorkerTeam team)
    {
        model.IsComplete = false;
        model.Warnings.Clear();
        _checks.Run(sample, options, model.Warnings, team);
        _weights.Set(sample.Days, options.HalfLife, heldOut);
        _design.Build(sample, _weights, options.Intercept, team.Scratch);
        Universe.Select(sample, _weights, options, heldOut, model.Warnings, team);
        model.Assets.Resize(Universe.Count);
        for (int asset = 0; asset < Universe.Count; asset++)
        {
            model.Assets[asset] = sample.AssetNames[Universe.Members[asset].Column];
        }

        _regression.Run(sample, team);
    }

    private void SetFactorPart(ModelState model, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> intercepts = model.Intercepts.Resize(Universe.Count);
        Span<double> coefficients = scratch.Take<double>(_design.Regressors);
        MatrixSpan loadings = model.Loadings.Resize(Universe.Count, _design.Factors);
        MatrixSpan coordinates = _regression.Coordinates;
        for (int asset = 0; asset < intercepts.Length; asset++)
        {
            coordinates.Column(asset).CopyTo(coefficients);
            _design.ToCoefficients(coefficients);
            intercepts[asset] = _design.FirstFactor == 0 ? 0 : _regression.Origins[asset] + coefficients[0];
            for (int k = 0; k < loadings.Columns; k++)
            {
                loadings.Data[(k * loadings.Stride) + asset] = coefficients[_design.FirstFactor + k];
            }
        }

        _design.CovarianceRoot(_weights, model.FactorRoot.Resize(_design.Factors, _design.Factors), scratch);
    }

    private void Report(
        Sample sample,
        FitOptions options,
        double constant,
        double omega,
        Repair repair,
        ModelState model,
        Workspace scratch)
    {
        Span<RiskBasis> bases = model.Bases.Resize(Universe.Count);
        for (int asset = 0; asset < bases.Length; asset++)
        {
            Universe.History history = Universe.Members[asset];
            bases[asset] = new RiskBasis { Returns = history.Days, HasStopped = _checks.Stopped[history.Column] };
        }

        model.NameFactors(sample.FactorNames, _design.LatentFactors);
        model.Diagnostics = new FitDiagnostics
        {
            Observations = sample.Days,
            EffectiveObservations = _weights.EffectiveDays,
            FirstDate = sample.Dates.IsEmpty ? null : sample.Dates[0],
            LastDate = sample.Dates.IsEmpty ? null : sample.Dates[^1],
            Rule = options.Rule,
            Scale = options.Scale,
            Constant = options.Omega is null ? constant : null,
            OmegaBeforeRepair = omega,
            Omega = repair.Omega,
            KeptPairs = model.Residual.Entries.Length,
            SmallestEigenvalue = repair.SmallestEigenvalue,
            EigenvalueFloor = options.EigenvalueFloor,
            Repair = repair.Repaired ? options.Repair : RepairMethod.None,
            Shrinkage = repair.Shrinkage,
            Backend = (options.Backend ?? DenseBackend.Auto).Name,
            VectorBits = KernelSet.HardwareBits,
        };

        if (_weights.Days - _design.Regressors >= DaysToTellIdentical)
        {
            Sweep.NameIdenticalPairs(model.Assets, model.Warnings, scratch);
        }

        if (repair.Repaired)
        {
            model.Warnings.Add(options.Repair == RepairMethod.Shrink
                ? new FitWarning(FitWarningKind.Shrunk, null, null, repair.Shrinkage)
                : new FitWarning(FitWarningKind.OmegaRaised, null, null, repair.Omega));
        }

        model.Inverse.AddWarnings(model.Warnings);
    }

    private TimeSpan Lap()
    {
        long previous = _lapStart;
        _lapStart = Stopwatch.GetTimestamp();
        return Stopwatch.GetElapsedTime(previous, _lapStart);
    }
}
