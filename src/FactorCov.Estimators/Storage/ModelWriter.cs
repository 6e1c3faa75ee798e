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
        (file => WriteDescription(file, model)) + StatusFields.Writer(model.Statuses),
        file => WriteNumbers(file, model));

    private static void WriteDescription(FieldWriter file, ModelState model)
    {
        file.WriteTexts(model.Assets.Concat(model.Factors.Take(model.ObservedFactors)));
        FitDiagnostics fit = model.Diagnostics;
        file.Write(fit.Observations);
        file.Write(fit.EffectiveObservations);
        file.WriteOptional(fit.FirstDate);
        file.WriteOptional(fit.LastDate);
        file.Write((byte)fit.Rule);
        file.Write((byte)fit.Scale);
        file.Write((byte)fit.Repair);
        file.WriteOptional(fit.Constant);
        file.WriteNumbers(fit.OmegaBeforeRepair, fit.Omega, fit.SmallestEigenvalue, fit.EigenvalueFloor, fit.Shrinkage);
        file.WriteTexts(fit.Backend);
        file.Write(fit.VectorBits);
        file.Write(model.MemoryBudget);
        file.Write(model.Warnings.Count);
        foreach (FitWarning warning in model.Warnings)
        {
            file.Write((byte)warning.Kind);
            file.WriteTexts(warning.Subject, warning.OtherAsset);
            file.Write(warning.Value);
            file.WriteOptional(warning.FirstDay);
            file.WriteOptional(warning.LastDay);
            file.WriteOptional(warning.FirstDate);
            file.WriteOptional(warning.LastDate);
        }

        file.WriteOptional(fit.ForecastHorizon);
        file.WriteOptional(fit.TailDegreesOfFreedom);
        foreach (RiskBasis basis in model.Bases.Span[..model.Assets.Count])
        {
            file.WriteOptional(basis.Returns);
            file.Write(basis.PeerShare);
            file.Write(basis.IsLinked);
            file.Write(basis.HasStopped);
        }

        for (int asset = 0; asset < model.Assets.Count; asset++)
        {
            file.Write(model.Cash[asset]);
        }
    }

    private static void WriteNumbers(FieldWriter file, ModelState model)
    {
        file.WriteNumbers(model.Intercepts.Span);
        file.WriteNumbers(model.Loadings.View);
        file.WriteNumbers(model.FactorRoot.View);
        file.WriteNumbers(model.Residual.Diagonal);
        foreach ((int row, int column, double value) in model.Residual.Entries)
        {
            file.Write(row);
            file.Write(column);
            file.WriteNumbers(value);
        }
    }
}
