using System.Numerics.Tensors;
using System.Text;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Reads a model file. Its sizes and checksum are verified before any memory is set aside for its contents.
/// </summary>
internal static class ModelReader
{
    public static readonly UTF8Encoding Text = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    public static void Read(string path, ModelState model, DenseBackend backend, WorkerTeam team)
    {
        using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        try
        {
            ReadVerified(file, model, team.Scratch);
        }
        catch (InvalidDataException problem)
        {
            throw new InvalidDataException($"'{path}' {problem.Message}.", problem);
        }
        catch (Exception problem) when (problem is ArgumentException or EndOfStreamException or OverflowException)
        {
            throw new InvalidDataException(
                $"'{path}' is damaged: its contents do not make a model. {problem.Message}", problem);
        }

        FitDiagnostics fit = model.Diagnostics;
        model.Inverse.Analyze(model.MemoryBudget, team.Scratch);
        model.Inverse.Factor(fit.Repaired ? fit.EigenvalueFloor : fit.SmallestEigenvalue, backend, team);
        model.IsComplete = true;
    }

    private static void ReadVerified(FileStream file, ModelState model, Workspace scratch)
    {
        if (!file.CanSeek)
        {
            throw new InvalidDataException("is a pipe, and a model must be read from a file");
        }

        ModelHeader header = ModelHeader.Read(file);
        using BinaryReader reader = new(file, Text, leaveOpen: true);
        if (ModelHeader.Checksum(file, file.Length - ModelHeader.ChecksumBytes) != reader.ReadUInt64())
        {
            throw new InvalidDataException("is damaged: its checksum does not match");
        }

        file.Position = ModelHeader.Bytes;
        ReadDescription(reader, header, model);
        Require(file.Position == ModelHeader.Bytes + header.DescriptionBytes, "its description has the wrong length");
        Read(reader, model.Intercepts.Resize(header.Assets));
        Read(reader, model.Loadings.Resize(header.Assets, header.Factors));
        Read(reader, model.FactorRoot.Resize(header.Factors, header.Factors));
        ReadResidual(reader, header, model, scratch);
        model.Derive(scratch);
        Require(TensorPrimitives.IsFiniteAll<double>(model.Variances.Span), "a variance overflows");
    }

    private static void ReadDescription(BinaryReader reader, ModelHeader header, ModelState model)
    {
        string[] assets = Panel.CheckNames(ReadNames(reader, header.Assets));
        model.Assets.Resize(assets.Length);
        for (int asset = 0; asset < assets.Length; asset++)
        {
            model.Assets[asset] = assets[asset];
        }

        model.Bases.Resize(assets.Length).Clear();
        model.NameFactors(ReadNames(reader, header.ObservedFactors), header.LatentFactors);
        model.Diagnostics = new FitDiagnostics
        {
            Observations = reader.ReadInt32(),
            EffectiveObservations = ReadNumber(reader),
            FirstDate = ReadDate(reader),
            LastDate = ReadDate(reader),
            Rule = Named((ThresholdRule)reader.ReadByte()),
            Scale = Named((ThresholdScale)reader.ReadByte()),
            Repair = Named((RepairMethod)reader.ReadByte()),
            Constant = ReadNumber(reader) is >= 0 and double constant ? constant : null,
            OmegaBeforeRepair = ReadNumber(reader),
            Omega = ReadNumber(reader),
            SmallestEigenvalue = ReadNumber(reader),
            EigenvalueFloor = ReadNumber(reader),
            Shrinkage = ReadNumber(reader),
            Backend = ReadText(reader),
            VectorBits = reader.ReadInt32(),
            KeptPairs = header.Pairs,
        };
        model.MemoryBudget = reader.ReadInt64();
        for (int remaining = reader.ReadInt32(); remaining > 0; remaining--)
        {
            model.Warnings.Add(new FitWarning(
                Named((FitWarningKind)reader.ReadByte()),
                ReadOptionalText(reader),
                ReadOptionalText(reader),
                ReadNumber(reader)));
        }
    }

    private static void ReadResidual(BinaryReader reader, ModelHeader header, ModelState model, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> diagonal = scratch.Take<double>(header.Assets), values = scratch.Take<double>(header.Pairs);
        Span<int> rows = scratch.Take<int>(header.Pairs), columns = scratch.Take<int>(header.Pairs);
        Read(reader, diagonal);
        Require(TensorPrimitives.Min<double>(diagonal) >= 0, "a variance is negative");
        for (int pair = 0; pair < header.Pairs; pair++)
        {
            (rows[pair], columns[pair], values[pair]) = (reader.ReadInt32(), reader.ReadInt32(), ReadNumber(reader));
        }

        model.Residual.Assign(diagonal, rows, columns, values, scratch);
    }

    private static void Read(BinaryReader reader, MatrixSpan matrix)
    {
        for (int column = 0; column < matrix.Columns; column++)
        {
            Read(reader, matrix.Column(column));
        }
    }

    private static void Read(BinaryReader reader, Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = ReadNumber(reader);
        }
    }

    private static double ReadNumber(BinaryReader reader)
    {
        double value = reader.ReadDouble();
        Require(double.IsFinite(value), "a number is not finite");
        return value;
    }

    private static DateTime? ReadDate(BinaryReader reader) =>
        reader.ReadInt64() is not -1 and long ticks ? new DateTime(ticks) : null;

    private static string[] ReadNames(BinaryReader reader, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => ReadText(reader))];

    private static string? ReadOptionalText(BinaryReader reader) =>
        ReadText(reader) is { Length: > 0 } text ? text : null;

    private static string ReadText(BinaryReader reader)
    {
        int length = reader.ReadInt32();
        Require(
            length >= 0 && length <= reader.BaseStream.Length - reader.BaseStream.Position, "a name runs past its end");
        return Text.GetString(reader.ReadBytes(length));
    }

    private static T Named<T>(T value)
        where T : struct, Enum
    {
        Require(Enum.IsDefined(value), "a code is unknown");
        return value;
    }

    private static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new InvalidDataException($"is damaged: {otherwise}");
        }
    }
}
