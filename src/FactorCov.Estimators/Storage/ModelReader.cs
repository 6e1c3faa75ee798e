using System.Numerics.Tensors;
using FactorCov.Kernels;
using static FactorCov.FieldReader;

namespace FactorCov;

/// <summary>Reads every version of the model file. See docs/model-format.md.</summary>
internal static class ModelReader
{
    /// <summary>Gives a model that is not yet factored.</summary>
    public static ModelState Read(FieldReader file)
    {
        ModelState model = new();
        Workspace scratch = new();
        int[] counts = file.Header.Counts;
        (int assets, int observed, int latent, int pairs) = (counts[0], counts[1], counts[2], counts[3]);

        Require(assets > 0, "it has no assets");
        model.Assets.Assign(file.ReadNames(assets).Span);
        model.NameFactors(file.ReadNames(observed).Span, latent);
        model.Diagnostics = ReadDiagnostics(file) with { KeptPairs = pairs };
        model.MemoryBudget = file.ReadInt64();
        for (int remaining = file.ReadCount(); remaining > 0; remaining--)
        {
            model.Warnings.Add(ReadWarning(file));
        }

        model.Bases.Resize(assets).Clear();
        if (file.Header.Version >= 2)
        {
            ReadForecast(file, model);
        }

        bool[] cash = [];
        if (file.Header.Version >= 3)
        {
            cash = [.. model.Assets.Select(_ => file.ReadBoolean())];
            StatusFields.Read(file, model.Statuses);
        }

        file.EndDescription();
        file.ReadNumbers(model.Intercepts.Resize(assets));
        file.ReadNumbers(model.Loadings.Resize(assets, observed + latent));
        file.ReadNumbers(model.FactorRoot.Resize(observed + latent, observed + latent));
        ReadResidual(file, pairs, model, scratch);
        model.Derive(scratch);
        model.Cash.Restore(cash);
        Require(TensorPrimitives.IsFiniteAll<double>(model.Variances.Span), "a variance overflows");
        return model;
    }

    private static FitDiagnostics ReadDiagnostics(FieldReader file) => new()
    {
        Observations = file.ReadInt32(),
        EffectiveObservations = file.ReadNumber(),
        FirstDate = file.ReadDate(),
        LastDate = file.ReadDate(),
        Rule = file.ReadCode<ThresholdRule>(),
        Scale = file.ReadCode<ThresholdScale>(),
        Repair = file.ReadCode<RepairMethod>(),
        Constant = file.ReadOptionalNumber(),
        OmegaBeforeRepair = file.ReadNumber(),
        Omega = file.ReadNumber(),
        SmallestEigenvalue = file.ReadNumber(),
        EigenvalueFloor = file.ReadNumber(),
        Shrinkage = file.ReadNumber(),
        Backend = file.ReadText(),
        VectorBits = file.ReadInt32(),
    };

    private static FitWarning ReadWarning(FieldReader file)
    {
        FitWarning warning =
            new(file.ReadCode<FitWarningKind>(), file.ReadOptionalText(), file.ReadOptionalText(), file.ReadNumber());
        return file.Header.Version < 2 ? warning : warning with
        {
            FirstDay = file.ReadOptionalInteger(),
            LastDay = file.ReadOptionalInteger(),
            FirstDate = file.ReadDate(),
            LastDate = file.ReadDate(),
        };
    }

    private static void ReadForecast(FieldReader file, ModelState model)
    {
        model.Diagnostics = model.Diagnostics with
        {
            ForecastHorizon = file.ReadOptionalInteger(),
            TailDegreesOfFreedom = file.ReadOptionalNumber(),
        };
        Require(
            model.Diagnostics is { ForecastHorizon: not 0, TailDegreesOfFreedom: null or > 2 },
            "its horizon or its tail is impossible");
        foreach (ref RiskBasis basis in model.Bases.Span)
        {
            basis = new RiskBasis
            {
                Returns = file.ReadOptionalInteger(),
                PeerShare = file.ReadNumber(),
                IsLinked = file.ReadBoolean(),
                HasStopped = file.ReadBoolean(),
            };
        }
    }

    private static void ReadResidual(FieldReader file, int pairs, ModelState model, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> diagonal = scratch.Take<double>(model.Assets.Count), values = scratch.Take<double>(pairs);
        Span<int> rows = scratch.Take<int>(pairs), columns = scratch.Take<int>(pairs);
        file.ReadNumbers(diagonal);
        Require(TensorPrimitives.Min<double>(diagonal) >= 0, "a variance is negative");
        for (int pair = 0; pair < pairs; pair++)
        {
            (rows[pair], columns[pair], values[pair]) = (file.ReadInt32(), file.ReadInt32(), file.ReadNumber());
        }

        model.Residual.Assign(diagonal, rows, columns, values, scratch);
    }
}
