using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Writes the current version of the model file. See docs/model-format.md.</summary>
internal static class ModelWriter
{
    public static void Write(string path, ModelState model) => AtomicFile.Write(path, file => Write(file, model));

    private static void Write(Stream file, ModelState model)
    {
        using BinaryWriter writer = new(file, ModelReader.Text, leaveOpen: true);
        file.Position = ModelHeader.Bytes;
        WriteDescription(writer, model);
        long descriptionBytes = file.Position - ModelHeader.Bytes;
        Write(writer, model.Intercepts.Span);
        Write(writer, model.Loadings.View);
        Write(writer, model.FactorRoot.View);
        Write(writer, model.Residual.Diagonal);
        foreach ((int row, int column, double value) in model.Residual.Entries)
        {
            writer.Write(row);
            writer.Write(column);
            writer.Write(value);
        }

        int latent = model.Factors.Count - model.ObservedFactors, pairs = model.Residual.Entries.Length;
        file.Position = 0;
        new ModelHeader(model.Assets.Count, model.ObservedFactors, latent, pairs, descriptionBytes).Write(file);
        writer.Write(ModelHeader.Checksum(file, file.Length));
    }

    private static void WriteDescription(BinaryWriter writer, ModelState model)
    {
        foreach (string name in model.Assets.Concat(model.Factors.Take(model.ObservedFactors)))
        {
            Write(writer, name);
        }

        FitDiagnostics fit = model.Diagnostics;
        writer.Write(fit.Observations);
        writer.Write(fit.EffectiveObservations);
        writer.Write(fit.FirstDate?.Ticks ?? -1);
        writer.Write(fit.LastDate?.Ticks ?? -1);
        writer.Write((byte)fit.Rule);
        writer.Write((byte)fit.Scale);
        writer.Write((byte)fit.Repair);
        Write(
            writer,
            [
                fit.Constant ?? -1,
                fit.OmegaBeforeRepair,
                fit.Omega,
                fit.SmallestEigenvalue,
                fit.EigenvalueFloor,
                fit.Shrinkage,
            ]);
        Write(writer, fit.Backend);
        writer.Write(fit.VectorBits);
        writer.Write(model.MemoryBudget);
        writer.Write(model.Warnings.Count);
        foreach (FitWarning warning in model.Warnings)
        {
            writer.Write((byte)warning.Kind);
            Write(writer, warning.Subject ?? "");
            Write(writer, warning.OtherAsset ?? "");
            writer.Write(warning.Value);
        }
    }

    private static void Write(BinaryWriter writer, string text)
    {
        byte[] bytes = ModelReader.Text.GetBytes(text);
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }

    private static void Write(BinaryWriter writer, MatrixView matrix)
    {
        for (int column = 0; column < matrix.Columns; column++)
        {
            Write(writer, matrix.Column(column));
        }
    }

    private static void Write(BinaryWriter writer, ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            writer.Write(value);
        }
    }
}
