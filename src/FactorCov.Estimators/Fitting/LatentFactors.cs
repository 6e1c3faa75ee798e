using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>Step 2: the residuals' leading principal components over time join the factors and are regressed out.</summary>
internal sealed class LatentFactors(DayWeights weights, Universe universe, Design design, Regression regression)
{
    // The 99th percentile of the Tracy-Widom law, which the largest eigenvalue of pure noise follows.
    private const double NoiseQuantile = 2.02;

    // Eigenvalues below this share of the largest are rounding error.
    private const double Negligible = 1e-13;

    // Components are common factors only if they are few beside the dimensions that the residuals have.
    private const int DimensionsPerFactor = 3;

    private readonly Buffer<double> _lengths = new();

    public void Run(Sample sample, FitOptions options, WorkerTeam team)
    {
        int? count = options.LatentFactors;
        if (count == 0)
        {
            return;
        }

        _lengths.Resize(universe.Count).Fill(1);
        if (count is null && options.LatentBasis == LatentBasis.Covariance)
        {
            // The noise edge is known only for unit variances, so the count always comes from correlations.
            using Workspace.Frame frame = team.Scratch.Enter();
            Rescale(LatentBasis.Correlation);
            count = CountAboveNoise(Decompose(team));
        }

        Rescale(options.LatentBasis);
        FindScores(count, given: options.LatentFactors is not null, team);
        if (universe.HasGaps && design.LatentFactors > 0)
        {
            GapFilling.RefineScores(sample, universe, design, regression.Residuals, team);
        }

        regression.AddLatent(team.Scratch);
        team.Run(new RemoveJob(this, sample), regression.Tasks);
        Orient();
    }

    /// <summary>Gives each series the variance, over its own days, that the basis asks for.</summary>
    private void Rescale(LatentBasis basis)
    {
        double largest = TensorPrimitives.Max(regression.Deviations);
        for (int asset = 0; asset < universe.Count; asset++)
        {
            double deviation = regression.Deviations[asset], length = Math.Sqrt(universe.Members[asset].Coverage);
            length *= basis == LatentBasis.Covariance && deviation > 0 ? deviation / largest : 1;
            if (length != _lengths[asset])
            {
                Span<double> series = regression.Residuals.Column(asset);
                TensorPrimitives.Multiply(series, length / _lengths[asset], series);
                _lengths[asset] = length;
            }
        }
    }

    private SymmetricEigen Decompose(WorkerTeam team) => new(Gram.Smaller(regression.Residuals, team), team.Scratch);

    /// <summary>
    /// The eigenvalues of pure noise end near (1 + sqrt(p / n))^2, for n degrees of freedom. The largest passes that
    /// edge about one time in six, and the margin added here one time in a hundred.
    /// </summary>
    private int CountAboveNoise(SymmetricEigen eigen)
    {
        double p = Math.Max(1, universe.Count - regression.Deviations.Count(0.0));
        double n = Math.Max(1, weights.EffectiveDays - design.FirstLatent), sum = Math.Sqrt(n) + Math.Sqrt(p);
        double edge = sum * (sum + (NoiseQuantile * Math.Cbrt((1 / Math.Sqrt(n)) + (1 / Math.Sqrt(p))))) / n;
        return Math.Min(eigen.CountAbove(edge), Rank(eigen) / DimensionsPerFactor);
    }

    private static int Rank(SymmetricEigen eigen) =>
        eigen.Value(0) is > 0 and double largest ? eigen.CountAbove(Negligible * largest) : 0;

    private void FindScores(int? requested, bool given, WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        SymmetricEigen eigen = Decompose(team);
        int count = requested ?? CountAboveNoise(eigen), most = Math.Max(0, Rank(eigen) - 1);
        if (count > most && given)
        {
            throw new ArgumentException(Invariant(
                $"Too many latent factors: {count} were asked for, but {universe.Count} assets over {weights.Days} days, after {design.FirstLatent} other regressors, leave room for {most}."));
        }

        count = Math.Min(count, most);
        design.AddLatent(count);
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

    /// <summary>A component's sign is arbitrary. Choose the one on which the assets load positively on the whole.</summary>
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

    private void Remove(Sample sample, int first, int count, Workspace scratch)
    {
        MatrixSpan residuals = regression.Residuals.ColumnRange(first, count);
        MatrixSpan loadings = regression.Coordinates.Block(design.FirstLatent, first, design.LatentFactors, count);
        KernelSet.Widest.Multiply(design.Scores.Transposed, residuals, loadings, Update.Overwrite, scratch);
        KernelSet.Widest.Multiply(design.Scores, loadings, residuals, Update.Subtract, scratch);
        for (int asset = first; asset < first + count; asset++)
        {
            if (universe.Members[asset].HasGaps)
            {
                regression.Fit(sample, asset, scratch);
                continue;
            }

            double unit = regression.Deviations[asset] / _lengths[asset];
            TensorPrimitives.Multiply(loadings.Column(asset - first), unit, loadings.Column(asset - first));
            regression.Finish(asset, _lengths[asset], unit);
        }
    }

    private readonly ref struct RemoveJob(LatentFactors step, Sample sample) : IJob
    {
        private readonly Sample _sample = sample;

        public void Run(int task, Workspace scratch)
        {
            int first = task * Regression.AssetsPerTask;
            step.Remove(_sample, first, Math.Min(Regression.AssetsPerTask, step._lengths.Length - first), scratch);
        }
    }
}
