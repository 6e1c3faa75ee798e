using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Records in a finished model what its fit was given, chose and repaired.</summary>
internal static class FitReport
{
    public static void Write(
        WeightedSample data,
        FitOptions options,
        ThresholdRule rule,
        double constant,
        double omega,
        Repair repair,
        ModelState model)
    {
        ReadOnlySpan<DateTime> dates = data.Sample.Dates;
        model.Diagnostics = new FitDiagnostics
        {
            Observations = data.Days,
            EffectiveObservations = data.EffectiveDays,
            FirstDate = dates.IsEmpty ? null : dates[0],
            LastDate = dates.IsEmpty ? null : dates[^1],
            ForecastHorizon = options.ForecastHorizon,
            TailDegreesOfFreedom = options.TailDegreesOfFreedom,
            Rule = rule,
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

        if (repair.Repaired)
        {
            string? centre = repair.Centre is int asset ? model.Assets[asset] : null;
            model.Warnings.Add(options.Repair == RepairMethod.Shrink
                ? new FitWarning(FitWarningKind.Shrunk, centre, null, repair.Shrinkage)
                : new FitWarning(FitWarningKind.OmegaRaised, null, null, repair.Omega));
        }

        model.Inverse.AddWarnings(model.Warnings);
    }
}
