using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>Checks <see cref="ModelParts"/> as it copies them into a model.</summary>
internal static class PartsReader
{
    // As correlations: how far an entry may be from its mirror, or from what its root gives back, with nothing said.
    private const double Rounding = 1e-10;

    // A singular matrix that was printed to six digits is indefinite as often as not, but by less than this.
    private const double Printing = 1e-4;

    // A factor with less of its variance left, given the others, is a combination of them.
    private const double Dependent = 1e-13;

    public static ModelState Read(ModelParts parts, DenseBackend backend, int threads)
    {
        ArgumentNullException.ThrowIfNull(parts);
        (ModelState model, Workspace scratch) = (new(), new());
        NameList assets = NameList.Of(parts.Assets, "asset", nameof(parts));
        NameList factors = NameList.Of(parts.Factors, "factor", nameof(parts));
        if (assets.Count == 0)
        {
            throw new ArgumentException("A model needs at least one asset.");
        }

        model.Assets.Assign(assets.Span);
        int observed = CountObserved(factors);
        model.NameFactors(factors.Span[..observed], factors.Count - observed);
        model.Intercepts.Resize(assets.Count).Clear();
        model.Bases.Resize(assets.Count).Clear();
        Copy(parts.Loadings, "loadings", assets, factors, model.Loadings.Resize(assets.Count, factors.Count));
        MatrixSpan covariance = scratch.TakeMatrix(factors.Count, factors.Count);
        Copy(parts.FactorCovariance, "factor covariances", factors, factors, covariance);
        Symmetrize(covariance, factors);
        FindRoot(covariance, model, scratch);
        double smallest = ReadResidual(parts, model, scratch);
        model.Derive(scratch);
        Check.Finite(model.Variances.Span, assets, nameof(parts));
        model.MemoryBudget = FitOptions.Default.MemoryBudget;
        model.Diagnostics = new FitDiagnostics
        {
            TailDegreesOfFreedom = LossTail.Of(parts.TailDegreesOfFreedom, level: 0.99, horizon: 1).DegreesOfFreedom,
            KeptPairs = model.Residual.Entries.Length,
            SmallestEigenvalue = smallest,
            Repair = RepairMethod.None,
            Shrinkage = 1,
            Backend = backend.Name,
            VectorBits = KernelSet.HardwareBits,
        };
        if (model.Complete(backend, threads).Inverse.Obstacle is { Kind: FitWarningKind.NotDefinite } obstacle)
        {
            throw new ArgumentException(
                "The residual covariance is not positive definite: as correlations, its smallest eigenvalue is "
                + FormattableString.Invariant($"{smallest:G3}.")
                + (obstacle.Asset is null ? "" : $" Look first at the pairs of '{obstacle.Asset}'."),
                nameof(parts));
        }

        model.Inverse.AddWarnings(model.Warnings);
        return model;
    }

    private static int CountObserved(NameList factors) =>
        factors.IndexOf("latent1") is >= 0 and int first
        && factors.Skip(first).Index().All(factor => factor.Item == Invariant($"latent{factor.Index + 1}"))
            ? first
            : factors.Count;

    private static void Copy(
        IReadOnlyList<IReadOnlyList<double>> source, string what, NameList rows, NameList columns, MatrixSpan matrix)
    {
        RequireCount(source, rows.Count, $"rows of {what}");
        for (int row = 0; row < rows.Count; row++)
        {
            RequireCount(source[row], columns.Count, $"{what} of '{rows[row]}'");
            for (int column = 0; column < columns.Count; column++)
            {
                matrix[row, column] = double.IsFinite(source[row][column])
                    ? source[row][column]
                    : throw new ArgumentException(
                        $"Among the {what}, that of '{rows[row]}' and '{columns[column]}' is not a finite number.");
            }
        }
    }

    private static void Symmetrize(MatrixSpan covariance, NameList factors)
    {
        for (int j = 0; j < factors.Count; j++)
        {
            RequireVariance(covariance[j, j], $"The variance of factor '{factors[j]}'");
            for (int i = 0; i < j; i++)
            {
                (double above, double below) = (covariance[i, j], covariance[j, i]);
                RequirePair(above, below, covariance[i, i], covariance[j, j], "factor", factors[i], factors[j]);
                covariance[i, j] = covariance[j, i] = 0.5 * (above + below);
            }
        }
    }

    private static void FindRoot(MatrixView covariance, ModelState model, Workspace scratch)
    {
        MatrixSpan root = model.FactorRoot.Resize(covariance.Rows, covariance.Rows);
        if (TryRoot(covariance, Dependent, root, scratch).Error <= Rounding)
        {
            return;
        }

        (double error, int factor) = TryRoot(covariance, Printing, root, scratch);
        if (!(error <= Printing))
        {
            throw new ArgumentException(
                $"The factor covariance is not positive semi-definite: the correlations of '{model.Factors[factor]}' "
                + Invariant($"contradict those of the others, by {error:G2}."));
        }

        string sentence = "The factor covariance is not quite positive semi-definite, as a singular one is once it is "
            + Invariant($"rounded. Its correlations were moved by at most {error:0.0e0} to make it so.");
        model.Warnings.Add(new FitWarning(FitWarningKind.SuspectData, sentence, null, error));
    }

    /// <summary>
    /// An indefinite matrix has no root, so this tells how far the one it finds falls short, and where.
    /// </summary>
    private static (double Error, int Factor) TryRoot(
        MatrixView covariance, double negligible, MatrixSpan root, Workspace scratch)
    {
        int order = covariance.Rows;
        PivotedCholesky.Factor(covariance, negligible, root, scratch.Take<int>(order), scratch);
        MatrixSpan rest = scratch.TakeMatrix(order, order);
        covariance.CopyTo(rest);
        KernelSet.Widest.Multiply(root.View, root.Transposed, rest, Update.Subtract, scratch);
        (double Error, int Factor) worst = (0, 0);
        for (int j = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                double scale = Math.Sqrt(covariance[i, i] * covariance[j, j]);
                double error = scale == 0 ? 0 : Math.Abs(rest[i, j]) / scale;
                worst = error <= worst.Error ? worst : (error, j);
            }
        }

        return worst;
    }

    /// <summary>Fills S, and returns the smallest eigenvalue of its correlations.</summary>
    private static double ReadResidual(ModelParts parts, ModelState model, Workspace scratch)
    {
        NameList assets = model.Assets;
        RequireCount(parts.ResidualVariances, assets.Count, "residual variances");
        double[] variances = [.. parts.ResidualVariances];
        foreach ((int asset, double variance) in variances.Index())
        {
            RequireVariance(variance, $"The residual variance of '{assets[asset]}'");
        }

        ArgumentNullException.ThrowIfNull(parts.ResidualCovariances);
        SortedDictionary<(int Row, int Column), double> pairs = [];
        foreach ((int asset, int other, double covariance) in parts.ResidualCovariances)
        {
            (string name, string otherName) =
                (assets[Check.Index(asset, assets.Count)], assets[Check.Index(other, assets.Count)]);
            if (asset == other)
            {
                throw new ArgumentException($"'{name}' is paired with itself. Give that as its residual variance.");
            }

            (int, int) place = (Math.Min(asset, other), Math.Max(asset, other));
            pairs.TryAdd(place, covariance);
            RequirePair(pairs[place], covariance, variances[asset], variances[other], "residual", name, otherName);
        }

        int[] rows = [.. pairs.Keys.Select(place => place.Row)];
        int[] columns = [.. pairs.Keys.Select(place => place.Column)];
        model.Residual.Assign(variances, rows, columns, [.. pairs.Values], scratch);

        // An asset with no residual has no pairs either, and stands apart with a correlation of 1 with itself.
        double[] deviations = [.. variances.Select(variance => variance > 0 ? Math.Sqrt(variance) : 1)];
        double[] correlations = [.. pairs.Select(p => p.Value / (deviations[p.Key.Row] * deviations[p.Key.Column]))];
        SparseSymmetric correlation = new();
        correlation.Assign(scratch.Take(assets.Count, 1.0), rows, columns, correlations, scratch);
        return Lanczos.SmallestEigenvalue(correlation, critical: 0, scratch);
    }

    private static void RequireCount<T>(IReadOnlyList<T>? items, int expected, string what)
    {
        if (items?.Count != expected)
        {
            throw new ArgumentException(Invariant($"There are {items?.Count ?? 0} {what}, and must be {expected}."));
        }
    }

    private static void RequireVariance(double variance, string what)
    {
        if (!(variance >= 0 && double.IsFinite(variance)))
        {
            throw new ArgumentException(Invariant($"{what} is {variance}, and must be finite and not negative."));
        }
    }

    private static void RequirePair(
        double covariance, double mirror, double variance, double otherVariance, string kind, string name, string other)
    {
        double most = Math.Sqrt(variance * otherVariance);
        if (!(Math.Abs(covariance) <= (1 + Printing) * most))
        {
            throw new ArgumentException(Invariant($"The {kind} covariance of '{name}' and '{other}' is {covariance}, ")
                + Invariant($"but their variances allow at most {most:G6} either way."));
        }

        if (!(Math.Abs(covariance - mirror) <= Rounding * most))
        {
            throw new ArgumentException($"The {kind} covariance is not symmetric: that of '{name}' and '{other}' is "
                + Invariant($"given as {covariance} and as {mirror}."));
        }
    }
}
