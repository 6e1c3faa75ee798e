using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Least squares for an asset with gaps. On part of the days the design's basis is no longer orthonormal, but it is
/// still well conditioned, so a Cholesky QR with at most one step of refinement is as accurate as Gram-Schmidt and far
/// quicker.
/// </summary>
internal readonly ref struct OwnDaysRegression
{
    // A squared pivot this small beside its diagonal entry means that the column depends on those before it.
    private const double Dependent = 1e-11;

    // While every squared pivot is at least this share of its diagonal entry, refinement has nothing to mend.
    private const double WellApart = 0.2;

    // Noise in the latent loadings may add this share of the residual variance. Fitting takes about as much out of the
    // residual, so the total stays unbiased. On typical days it allows one latent factor for every eight.
    private const double NoiseBudget = 1.0 / 8;

    // The entries are differences, so even a column that is zero on these days has errors beside this much weight.
    private const double LeastLength = 0.1;

    private readonly MatrixView _lower;

    /// <summary>Chooses the regressors and factors them, in the caller's frame of scratch.</summary>
    public OwnDaysRegression(
        in WeightedSample data, int asset, Regressors regressors, OwnDaysGram ownDays, Workspace scratch)
    {
        Universe.History history = data.Histories[asset];
        int offered = Math.Min(regressors.Count, history.Days - 2);
        MatrixSpan lower = ownDays.Compute(data, asset, scratch).Block(0, 0, offered, offered);
        Span<double> lengths = scratch.Take<double>(offered);
        double distance = 0;
        for (int k = 0; k < offered; k++)
        {
            lengths[k] = Math.Max(lower[k, k], LeastLength * history.Coverage);
            distance += ((1 - lower[k, k]) * (1 - lower[k, k]))
                + (2 * TensorPrimitives.SumOfSquares<double>(lower.Column(k)[(k + 1)..]));
        }

        Definiteness outcome = KernelSet.Widest.Cholesky(lower, scratch);
        int used = 0;
        while (used < offered
            && used != outcome.FailedPivot
            && lower[used, used] * lower[used, used] > Dependent * lengths[used])
        {
            NeedsRefinement |= lower[used, used] * lower[used, used] < WellApart * lengths[used];
            used++;
        }

        if (used < regressors.FirstLatent)
        {
            throw new ArgumentException(
                $"Factor '{data.Sample.FactorNames[used - regressors.FirstFactor]}' is constant or collinear on the "
                + $"days that asset '{data.Name(asset)}' has. Remove one of the two.");
        }

        // An asset that is nearly whole may have a little more noise than a whole one, however much that is.
        double budget = Math.Max(NoiseBudget, 1.25 * regressors.LatentFactors / data.EffectiveDays);
        budget *= history.EffectiveDays / history.Coverage;

        // No eigenvalue is further from 1 than the matrix is from the identity, which mostly settles it at once.
        if (used - regressors.FirstLatent > budget * (1 - Math.Sqrt(distance)))
        {
            used = Supported(lower.Block(0, 0, used, used), regressors.FirstLatent, budget, scratch);
        }

        _lower = lower.Block(0, 0, used, used);
    }

    /// <summary>Whether what a solution leaves of the series should be solved for once more.</summary>
    public bool NeedsRefinement { get; }

    /// <summary>
    /// Turns a series' products with all the regressors into its coordinates. Those along latent factors that are not
    /// used are 0.
    /// </summary>
    public void Solve(Span<double> products)
    {
        products[_lower.Rows..].Clear();
        Triangular.SolveBoth(_lower, products[.._lower.Rows]);
    }

    /// <summary>
    /// The number of leading regressors that fit the budget. The noise in the coordinates is the trace of inv(L L'), to
    /// which regressor k adds the squared length of row k of inv(L). A factor that hardly moved on these days adds a
    /// lot. What the rest would explain stays in the residual variance.
    /// </summary>
    private static int Supported(MatrixView lower, int firstLatent, double budget, Workspace scratch)
    {
        MatrixSpan rows = scratch.TakeMatrix(lower.Rows, lower.Rows);
        rows.SetIdentity();
        KernelSet.Widest.DivideByTranspose(rows, lower, scratch);
        int used = firstLatent;
        while (used < lower.Rows && (budget -= TensorPrimitives.SumOfSquares(rows.Column(used))) >= 0)
        {
            used++;
        }

        return used;
    }
}
