using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// The regressors as Q R: the intercept if there is one, the observed factors, then the latent ones. Assets are
/// regressed on the orthonormal Q, and R turns their coordinates into loadings at the end.
/// </summary>
internal sealed class Design
{
    /// <summary>A column with less than this share of its length outside the earlier ones depends on them.</summary>
    public const double Dependent = 1e-7;

    private readonly Matrix _basis = new();
    private readonly Matrix _lower = new();
    private readonly Buffer<double> _origins = new();
    private int _firstFactor;

    public Regressors Regressors => new(_basis.View, _firstFactor, FirstLatent);

    /// <summary>The latent factors' columns of Q, to be written.</summary>
    public MatrixSpan Scores => Basis.ColumnRange(FirstLatent, _basis.Columns - FirstLatent);

    private MatrixSpan Basis => _basis.Span;

    private int FirstLatent => _lower.Columns;

    public void Build(Sample sample, DayWeights weights, bool intercept, Workspace scratch)
    {
        _firstFactor = intercept ? 1 : 0;
        int observed = sample.Factors.Columns, regressors = _firstFactor + observed;
        CheckDays(weights, observed, intercept);
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan basis = _basis.Resize(sample.Days, regressors), upper = scratch.TakeMatrix(regressors, regressors);
        Span<double> origins = _origins.Resize(observed);
        upper.SetIdentity();
        if (intercept)
        {
            weights.Roots.CopyTo(basis.Column(0));
        }

        for (int k = 0, column = _firstFactor; k < observed; k++, column++)
        {
            ReadOnlySpan<double> factor = sample.Factors.Column(k);
            CheckFactor(sample, k);
            origins[k] = intercept ? factor[0] : 0;
            TensorPrimitives.AddMultiply(factor, -origins[k], weights.Roots, basis.Column(column));
            if (!(GramSchmidt.Extend(basis, column, upper.Column(column), scratch) >= Dependent))
            {
                throw new ArgumentException(k == 0
                    ? $"Factor '{sample.FactorNames[k]}' is constant on the days that are fitted. Remove it."
                    : $"Factor '{sample.FactorNames[k]}' is collinear with "
                        + $"'{string.Join("', '", sample.FactorNames[..k])}'"
                        + (intercept ? " and the intercept" : "") + ". Remove one of them.");
            }
        }

        upper.View.TransposeTo(_lower.Resize(regressors, regressors));
    }

    /// <summary>Makes room for the latent factors' scores, which are their own columns of Q.</summary>
    public void AddLatent(int count) => _basis.Resize(_basis.Rows, FirstLatent + count);

    public void OrthonormalizeScores(Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> coordinates = scratch.Take<double>(_basis.Columns);
        for (int column = FirstLatent; column < _basis.Columns; column++)
        {
            GramSchmidt.Extend(Basis, column, coordinates, scratch);
        }
    }

    /// <summary>Turns coordinates along Q into coefficients, in place. The intercept, if any, comes first.</summary>
    public void ToCoefficients(Span<double> coordinates)
    {
        Triangular.SolveTransposed(_lower.View, coordinates[..FirstLatent]);
        for (int k = 0; _firstFactor == 1 && k < _origins.Length; k++)
        {
            coordinates[0] -= coordinates[1 + k] * _origins[k];
        }
    }

    /// <summary>
    /// Writes a G with G G' = F, the factors' covariance about their means, without forming F and so without squaring
    /// its condition. If m = Q' sqrt(w), then F = R' (I - m m') R, and I - m m' is the square of I - g m m' with
    /// g = 1 / (1 + sqrt(1 - m' m)). An intercept takes all of m, which leaves G = R'.
    /// </summary>
    public void CovarianceRoot(DayWeights weights, MatrixSpan root, Workspace scratch)
    {
        int observed = FirstLatent - _firstFactor, factors = _basis.Columns - _firstFactor;
        root.SetIdentity();
        _lower.View.Block(_firstFactor, _firstFactor, observed, observed).CopyTo(root.Block(0, 0, observed, observed));
        if (_firstFactor == 1)
        {
            return;
        }

        using Workspace.Frame frame = scratch.Enter();
        Span<double> rest = scratch.Take<double>(Basis.Rows), m = scratch.Take<double>(factors);
        Span<double> means = scratch.Take(factors, 0.0);
        weights.Roots.CopyTo(rest);
        GramSchmidt.Remove(Basis, rest, m);
        KernelSet.Widest.Combine(1, root, m, means);
        double g = 1 / (1 + TensorPrimitives.Norm(rest));
        for (int k = 0; k < factors; k++)
        {
            TensorPrimitives.MultiplyAdd(means, -g * m[k], root.Column(k), root.Column(k));
        }
    }

    private static void CheckDays(DayWeights weights, int observed, bool intercept)
    {
        int needed = Math.Max(2, observed + (intercept ? 1 : 0) + 1);
        if (weights.EffectiveDays < needed - 0.5)
        {
            string have = weights.Days < needed
                ? Invariant($"there are {weights.Days}")
                : Invariant($"the half-life leaves the weight of only {weights.EffectiveDays:0.#}");
            throw new ArgumentException(
                Invariant($"Too few days: {observed} factors{(intercept ? " and an intercept" : "")} need at least ")
                + Invariant($"{needed}, and {have}."));
        }
    }

    private static void CheckFactor(Sample sample, int k)
    {
        ReadOnlySpan<double> factor = sample.Factors.Column(k);
        for (int day = 0; day < factor.Length; day++)
        {
            if (!double.IsFinite(factor[day]))
            {
                throw new ArgumentException(
                    $"Factor '{sample.FactorNames[k]}' is {(double.IsNaN(factor[day]) ? "missing" : "infinite")} on "
                    + $"{sample.Describe(day)}. Factors must be known on every day.");
            }
        }

        double spread = TensorPrimitives.Max(factor) - TensorPrimitives.Min(factor);
        if (RoundingLimits.IsConstant(spread, factor[0]))
        {
            throw new ArgumentException(
                $"Factor '{sample.FactorNames[k]}' is constant. Remove it; the intercept does its job.");
        }

        RoundingLimits.Check(spread, "Factor", sample.FactorNames[k]);
    }
}
