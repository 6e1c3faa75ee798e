using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Turns the factors so that the observed ones come first and mean what they say. Sigma does not change.
/// </summary>
/// <remarks>
/// Regressed on the model's unit factors z, the observed ones are f = A z + noise. An asset's loadings on f are then
/// its regression on f under the forecast, as in the average model. What f leaves of z becomes the latent factors, in
/// order of how much of the assets' variance they explain.
/// </remarks>
internal static class FactorNaming
{
    /// <summary>Writes B, the root of F, the factors' names and zero intercepts into a model that has its S.</summary>
    /// <param name="risk">The unit factors.</param>
    /// <param name="unitLoadings">The assets' loadings on them.</param>
    /// <param name="data">The observed factors, and the days' slow weights.</param>
    /// <param name="model">The result.</param>
    /// <param name="team">The threads.</param>
    public static void Run(
        in FactorRisk risk, MatrixView unitLoadings, WeightedSample data, ModelState model, WorkerTeam team)
    {
        Sample sample = data.Sample;
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        int assets = unitLoadings.Rows, units = unitLoadings.Columns, named = sample.Factors.Columns;

        // Each column is a factor in terms of z and of unit noise. Its QR gives the root of F, and the rest of the
        // space.
        MatrixSpan basis = scratch.TakeMatrix(units + named, named + units);
        MatrixSpan upper = scratch.TakeMatrix(named + units, named + units);
        basis.Clear();
        upper.Clear();
        Explain(risk, sample.Factors, data.Weights, basis.ColumnRange(0, named), scratch);
        basis.Block(0, named, units, units).SetIdentity();
        for (int k = 0; k < basis.Columns; k++)
        {
            GramSchmidt.Extend(basis, k, upper.Column(k), scratch);
        }

        MatrixView latent =
            InOrderOfSize(unitLoadings, model.Residual.Diagonal, basis.Block(0, named, units, units), team);
        int factors = named + latent.Columns;
        MatrixSpan root = model.FactorRoot.Resize(factors, factors), turn = scratch.TakeMatrix(units, factors);
        root.SetIdentity();
        upper.View.Block(0, 0, named, named).TransposeTo(root.Block(0, 0, named, named));
        latent.CopyTo(turn.ColumnRange(named, latent.Columns));
        Span<double> row = scratch.Take<double>(named);
        for (int z = 0; z < units; z++)
        {
            basis.View.Block(z, 0, 1, named).TransposeTo(new MatrixSpan(row, named, 1));
            Triangular.SolveTransposed(root.Block(0, 0, named, named), row);
            new MatrixView(row, named, 1).TransposeTo(turn.Block(z, 0, 1, named));
        }

        MatrixSpan loadings = model.Loadings.Resize(assets, factors);
        KernelSet.Widest.Multiply(unitLoadings, turn, loadings, Update.Overwrite, scratch);
        for (int k = named; k < factors; k++)
        {
            // A latent factor's sign is arbitrary. Choose the one on which the assets load positively on the whole.
            TensorPrimitives.Multiply(
                loadings.Column(k), TensorPrimitives.Sum<double>(loadings.Column(k)) < 0 ? -1 : 1, loadings.Column(k));
        }

        model.Intercepts.Resize(assets).Clear();
        model.NameFactors(sample.FactorNames, latent.Columns);
    }

    /// <summary>Writes A' above a root of the noise's covariance.</summary>
    private static void Explain(
        in FactorRisk risk, MatrixView observed, ReadOnlySpan<double> slow, MatrixSpan result, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        int units = risk.Returns.Columns, named = observed.Columns;
        double fitted = units * TensorPrimitives.SumOfSquares(slow);
        MatrixSpan lower = Gram.Weighted(risk.Returns, slow, scratch), noise = scratch.TakeMatrix(observed.Rows, named);
        for (int k = 0; k < units; k++)
        {
            // Beside returns whose own noise is 1, this matters only where there are more factors than days can tell.
            lower[k, k] = (lower[k, k] * (1 + Tuning.Trace)) + fitted;
        }

        KernelSet.Widest.CholeskyOfDefinite(lower, scratch);
        for (int j = 0; j < named; j++)
        {
            Span<double> slopes = result.Column(j)[..units];
            TensorPrimitives.Multiply(observed.Column(j), slow, noise.Column(j));
            KernelSet.Widest.Project(risk.Returns, noise.Column(j), slopes);
            Triangular.SolveBoth(lower, slopes);
            observed.Column(j).CopyTo(noise.Column(j));
            KernelSet.Widest.Combine(-1, risk.Returns, slopes, noise.Column(j));
            TensorPrimitives.Multiply(slopes, risk.Deviations, slopes);
        }

        MatrixSpan root = Gram.Weighted(noise, risk.FastWeights, scratch);
        for (int j = 0; j < named; j++)
        {
            // No factor is taken to be explained exactly, so that F always has an inverse.
            root[j, j] += Tuning.Trace * (root[j, j] + TensorPrimitives.SumOfSquares<double>(result.Column(j)));
        }

        KernelSet.Widest.CholeskyOfDefinite(root, scratch);
        root.ClearUpper();
        root.View.TransposeTo(result.Block(units, 0, named, named));
    }

    /// <summary>Turns some combinations of the unit factors to their principal directions.</summary>
    private static MatrixView InOrderOfSize(
        MatrixView loadings, ReadOnlySpan<double> specific, MatrixView rest, WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        int units = rest.Columns;
        if (units == 0)
        {
            return rest;
        }

        Span<double> weights = scratch.Take<double>(specific.Length), sizes = scratch.Take<double>(units);
        specific.CopyTo(weights);
        loadings.AddRowSquaresTo(weights);
        foreach (ref double weight in weights)
        {
            weight = weight > 0 ? 1 / weight : 0;
        }

        MatrixSpan whole = Gram.Weighted(loadings, weights, scratch), half = scratch.TakeMatrix(units, units);
        MatrixSpan directions = scratch.TakeMatrix(units, units);
        whole.MirrorLower();
        KernelSet.Widest.Multiply(whole, rest, half, Update.Overwrite, scratch);
        KernelSet.Widest.Multiply(rest.Transposed, half, whole, Update.Overwrite, scratch);
        new SymmetricEigen(whole, scratch).Leading(sizes, directions, team);
        KernelSet.Widest.Multiply(rest, directions, half, Update.Overwrite, scratch);
        return half;
    }
}
