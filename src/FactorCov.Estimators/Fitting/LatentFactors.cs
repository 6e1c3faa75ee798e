using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// Step 2: the residuals' leading principal components over time join the factors and are regressed out.
/// </summary>
internal sealed class LatentFactors(DayWeights weights, Universe universe, Design design, Regression regression)
{
    // Eigenvalues below this share of the largest are rounding error.
    private const double Negligible = 1e-13;

    private readonly ScaledResiduals _series = new(weights, universe, design, regression);

    public void Run(Sample sample, FitOptions options, WorkerTeam team)
    {
        int? count = options.LatentFactors;
        if (count == 0)
        {
            return;
        }

        _series.Standardize();
        if (options.LatentBasis == LatentBasis.Covariance)
        {
            // The noise edge is known only for unit variances, so the count always comes from correlations.
            count ??= FindScores(sample, count: null, team);
            _series.RestoreVariances();
        }

        if (FindScores(sample, count, team) is int found && found < options.LatentFactors)
        {
            throw new ArgumentException(
                Invariant($"Too many latent factors: {count} were asked for, but {universe.Count} assets over ")
                + Invariant($"{weights.Days} days, after {design.FirstLatent} other regressors, ")
                + Invariant($"leave room for {found}."));
        }

        _series.RemoveScores(sample, team);
        Orient();
    }

    /// <summary>
    /// Puts the components in the design, and returns how many there are: the count, if there is room.
    /// </summary>
    /// <remarks>
    /// Gaps give a strong factor an echo: a second component, that factor on the days which the short histories have.
    /// It is no risk, and would take their exposure away from the real one. So components are accepted in stages, only
    /// down to the size that an echo could have. Filling the gaps from those removes their echoes before the next
    /// stage.
    /// </remarks>
    private int FindScores(Sample sample, int? count, WorkerTeam team)
    {
        double echo = Math.Min(1.0 / 3, 2 * universe.MissingShare);
        int varying = universe.Count - regression.Deviations.Count(0.0);
        for (int accepted = 0; ;)
        {
            using Workspace.Frame frame = team.Scratch.Enter();
            SymmetricEigen eigen = new(Gram.Smaller(regression.Residuals, team), team.Scratch);
            int rank = eigen.Value(0) is > 0 and double largest ? eigen.CountAbove(Negligible * largest) : 0;
            int wanted = count ?? FactorCount.Of(eigen, rank, varying, weights.EffectiveDays, design.FirstLatent, team);
            int target = Math.Min(wanted, Math.Max(0, rank - 1));
            accepted = universe.HasGaps && accepted < target
                ? Math.Clamp(eigen.CountAbove(echo * eigen.Value(accepted)), accepted + 1, target)
                : target;
            SetScores(eigen, accepted, team);
            if (universe.HasGaps && accepted > 0)
            {
                _series.FillGaps(sample, team);
            }

            if (accepted == target)
            {
                return accepted;
            }
        }
    }

    private void SetScores(SymmetricEigen eigen, int count, WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        design.AddLatent(count);
        regression.AddLatent(scratch);
        Span<double> values = scratch.Take<double>(count);
        if (eigen.Order == design.Basis.Rows)
        {
            eigen.Leading(values, design.Scores, team);
        }
        else
        {
            MatrixSpan directions = scratch.TakeMatrix(eigen.Order, count);
            eigen.Leading(values, directions, team);
            KernelSet.Widest.Multiply(regression.Residuals, directions, design.Scores, Update.Overwrite, scratch);
        }

        design.OrthonormalizeScores(scratch);
    }

    /// <summary>
    /// A component's sign is arbitrary. Choose the one on which the assets load positively on the whole.
    /// </summary>
    private void Orient()
    {
        MatrixSpan coordinates = regression.Coordinates;
        Span<double> entries = coordinates.Data;
        for (int k = design.FirstLatent; k < design.Regressors; k++)
        {
            double sum = 0;
            for (int at = k; at < entries.Length; at += coordinates.Stride)
            {
                sum += entries[at];
            }

            if (sum < 0)
            {
                TensorPrimitives.Negate(design.Basis.Column(k), design.Basis.Column(k));
                for (int at = k; at < entries.Length; at += coordinates.Stride)
                {
                    entries[at] = -entries[at];
                }
            }
        }
    }
}
