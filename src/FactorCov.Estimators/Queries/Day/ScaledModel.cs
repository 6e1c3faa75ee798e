using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Writes a model under the scales of a day so far. It keeps its shape, so every query serves it.</summary>
internal static class ScaledModel
{
    [ThreadStatic]
    private static WorkerTeam? _team;

    public static void Write(ModelState model, DaySoFar day, ModelState scaled)
    {
        if (day.ModelId != model.Id)
        {
            throw new ArgumentException("The day was measured on another model. Measure it on this one.", nameof(day));
        }

        if (scaled == model)
        {
            throw new ArgumentException("A model cannot be scaled into the storage that it lives in.");
        }

        WorkerTeam team = _team ??= new WorkerTeam(1);
        using (team.Scratch.Enter())
        {
            CopyParts(model, scaled);
            ScaleFactors(model, day.Scale, scaled.FactorRoot.Span, team.Scratch);
            scaled.Residual.Scale(team.Scratch.Take(model.Assets.Count, Math.Sqrt(day.RestScale)), offDiagonal: 1);
            scaled.Derive(team.Scratch);
            scaled.Cash.Restore(model.Cash.Guesses);
            scaled.Complete(model.Backend, team);
        }

        team.Scratch.Reserve(team.Scratch.PeakBytes);
    }

    private static void CopyParts(ModelState model, ModelState copy)
    {
        copy.Reset();
        copy.Assets.Assign(model.Assets.Span);
        copy.NameFactors(model.Factors.Span[..model.ObservedFactors], model.Factors.Count - model.ObservedFactors);
        copy.Intercepts.Assign(model.Intercepts.Span);
        copy.Bases.Assign(model.Bases.Span);
        copy.Loadings.Assign(model.Loadings.View);
        copy.FactorRoot.Assign(model.FactorRoot.View);
        copy.Residual.Assign(model.Residual);
        copy.Warnings.AddRange(model.Warnings);
        (copy.Diagnostics, copy.MemoryBudget, copy.Statuses) = (model.Diagnostics, model.MemoryBudget, model.Statuses);
    }

    /// <summary>G becomes sqrt(Rest) G + (sqrt(Market) - sqrt(Rest)) G v v', for the market's axis v.</summary>
    private static void ScaleFactors(ModelState model, RiskScale scale, MatrixSpan root, Workspace scratch)
    {
        if (root.Columns == 0)
        {
            return;
        }

        Span<double> axis = scratch.Take<double>(root.Columns), along = scratch.Take(root.Rows, 0.0);
        ModelSnapshot snapshot = model.Snapshots.Retain();
        snapshot.Principal.Axes.Column(0).CopyTo(axis);
        snapshot.Release();
        KernelSet.Widest.Combine(Math.Sqrt(scale.Market) - Math.Sqrt(scale.Rest), root, axis, along);
        for (int k = 0; k < root.Columns; k++)
        {
            TensorPrimitives.Multiply(root.Column(k), Math.Sqrt(scale.Rest), root.Column(k));
            TensorPrimitives.MultiplyAdd(along, axis[k], root.Column(k), root.Column(k));
        }
    }
}
