namespace FactorCov;

/// <summary>Writes the current version of the model file. See docs/model-format.md.</summary>
internal static class ModelWriter
{
    public static void Write(Stream stream, ModelState model) => SavedFile.Write(
        stream,
        FileKind.Model,
        [
            model.Assets.Count,
            model.ObservedFactors,
            model.Factors.Count - model.ObservedFactors,
            model.Residual.Entries.Length,
        ],
        file => WriteDescription(file, model),
        file => WriteNumbers(file, model));

    private static void WriteDescription(FieldWriter file, ModelState model)
    {
        file.WriteNames(model.Assets.Concat(model.Factors.Take(model.ObservedFactors)));
        FitDiagnostics fit = model.Diagnostics;
        file.Write(fit.Observations);
        file.Write(fit.EffectiveObservations);
        file.Write(fit.FirstDate);
        file.Write(fit.LastDate);
        file.Write((byte)fit.Rule);
        file.Write((byte)fit.Scale);
        file.Write((byte)fit.Repair);
        file.Write(fit.Constant);
        file.Write([fit.OmegaBeforeRepair, fit.Omega, fit.SmallestEigenvalue, fit.EigenvalueFloor, fit.Shrinkage]);
        file.Write(fit.Backend);
        file.Write(fit.VectorBits);
        file.Write(model.MemoryBudget);
        file.Write(model.Warnings.Count);
        foreach (FitWarning warning in model.Warnings)
        {
            file.Write((byte)warning.Kind);
            file.Write(warning.Subject);
            file.Write(warning.OtherAsset);
            file.Write(warning.Value);
            file.Write(warning.FirstDay);
            file.Write(warning.LastDay);
            file.Write(warning.FirstDate);
            file.Write(warning.LastDate);
        }

        file.Write(fit.ForecastHorizon);
        file.Write(fit.TailDegreesOfFreedom);
        for (int asset = 0; asset < model.Assets.Count; asset++)
        {
            RiskBasis basis = model.Bases[asset];
            file.Write(basis.Returns);
            file.Write(basis.PeerShare);
            file.Write(basis.IsLinked);
            file.Write(basis.HasStopped);
        }
    }

    private static void WriteNumbers(FieldWriter file, ModelState model)
    {
        file.Write(model.Intercepts.Span);
        file.Write(model.Loadings.View);
        file.Write(model.FactorRoot.View);
        file.Write(model.Residual.Diagonal);
        foreach ((int row, int column, double value) in model.Residual.Entries)
        {
            file.Write(row);
            file.Write(column);
            file.Write(value);
        }
    }
}
