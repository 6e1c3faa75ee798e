using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Step 7. The covariance of the factor returns: slow principal directions, and fast sizes along them. The result is
/// a set of uncorrelated factors of unit variance.
/// </summary>
/// <remarks>
/// The work is done in units in which the regression's own noise is 1 in every direction. S holds that noise already.
/// Among many factors only a quarter of it is taken out, since an optimiser would seek out the directions in which too
/// much was. With one factor all of it is.
/// </remarks>
internal readonly ref struct FactorRisk
{
    /// <summary>Assets by factors.</summary>
    public MatrixView Loadings { get; private init; }

    /// <summary>Days by factors, in units of the noise.</summary>
    public MatrixView Returns { get; private init; }

    /// <summary>The forecast of those returns' standard deviations.</summary>
    public ReadOnlySpan<double> Deviations { get; private init; }

    /// <summary>The days' weights in that forecast.</summary>
    public ReadOnlySpan<double> FastWeights { get; private init; }

    /// <summary>The result lives in the caller's frame of the team's scratch.</summary>
    public static FactorRisk Of(
        in ForecastSeries series,
        CrossFit fit,
        SparseSymmetric correlation,
        ReadOnlySpan<double> specific,
        WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        ReadOnlySpan<double> slow = series.All.Weights;
        ReadOnlySpan<double> fast = series.Times.FastWeights(3, series.Days.Attendance, scratch);
        int assets = fit.Design.Rows, days = fit.Returns.Rows, columns = fit.Design.Columns, kept = 0;
        MatrixSpan loadings = scratch.TakeMatrix(assets, columns), returns = scratch.TakeMatrix(days, columns);
        Span<double> deviations = scratch.Take<double>(columns);
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan noise = Noise(fit, correlation, specific, team);
        double removed = double.Lerp(Tuning.LeastRemoved, 1, 1.0 / columns), least = 0;
        for (int k = 0; k < columns; k++)
        {
            least = Math.Max(least, Tuning.Trace * noise[k, k]);
        }

        // Risk over a noisy forecast is above 1 on average: a variance from n returns is short by (kurtosis - 1) / n.
        // Excess kurtosis fades over longer periods.
        double kurtosis = 3 + (Tuning.ExcessKurtosis / Math.Sqrt(series.Times.PeriodDays));
        double caution = 1 + ((kurtosis - 1) * TensorPrimitives.SumOfSquares(fast));
        foreach ((int first, int count) in
            (ReadOnlySpan<(int, int)>)[(0, columns - fit.Styles), (columns - fit.Styles, fit.Styles)])
        {
            if (count == 0)
            {
                continue;
            }

            MatrixSpan root = noise.Block(first, first, count, count), whitened = scratch.TakeMatrix(days, count);
            for (int k = 0; k < count; k++)
            {
                root[k, k] += least;
            }

            KernelSet.Widest.CholeskyOfDefinite(root, scratch);
            root.ClearUpper();
            fit.Returns.ColumnRange(first, count).CopyTo(whitened);
            KernelSet.Widest.DivideByTranspose(whitened, root, scratch);

            Span<double> variances = deviations.Slice(kept, count);
            MatrixView directions = Directions(whitened, slow, fast, variances, team);
            int real = 0;
            for (; real < count && variances[real] > removed; real++)
            {
                variances[real] = Math.Sqrt(caution * (variances[real] - removed));
            }

            MatrixSpan exposures = scratch.TakeMatrix(count, real);
            KernelSet.Widest.Multiply(root, directions.ColumnRange(0, real), exposures, Update.Overwrite, scratch);
            for (int k = 0; k < real; k++)
            {
                TensorPrimitives.Multiply(exposures.Column(k), variances[k], exposures.Column(k));
            }

            KernelSet.Widest.Multiply(
                fit.Design.ColumnRange(first, count),
                exposures,
                loadings.ColumnRange(kept, real),
                Update.Overwrite,
                scratch);
            KernelSet.Widest.Multiply(
                whitened, directions.ColumnRange(0, real), returns.ColumnRange(kept, real), Update.Overwrite, scratch);
            kept += real;
        }

        return new FactorRisk
        {
            Loadings = loadings.ColumnRange(0, kept),
            Returns = returns.ColumnRange(0, kept),
            Deviations = deviations[..kept],
            FastWeights = fast,
        };
    }

    /// <summary>The lower triangle of W' S W, for the portfolios W whose returns the factor returns are.</summary>
    private static MatrixSpan Noise(
        CrossFit fit, SparseSymmetric correlation, ReadOnlySpan<double> specific, WorkerTeam team)
    {
        int columns = fit.Design.Columns;
        MatrixSpan noise = team.Scratch.TakeMatrix(columns, columns);
        using Workspace.Frame frame = team.Scratch.Enter();
        MatrixSpan portfolios = team.Scratch.TakeMatrix(specific.Length, columns);
        Span<double> scales = team.Scratch.Take<double>(specific.Length);
        TensorPrimitives.Sqrt(specific, scales);
        TensorPrimitives.Multiply(scales, fit.Weights, scales);
        fit.Design.CopyTo(portfolios);
        portfolios.ScaleRows(scales);
        team.Run(new NoiseJob(portfolios, correlation, noise), columns);
        return noise;
    }

    /// <summary>The eigenvectors of the forecast covariance of some returns, whose eigenvalues it writes.</summary>
    private static MatrixView Directions(
        MatrixView returns,
        ReadOnlySpan<double> slow,
        ReadOnlySpan<double> fast,
        Span<double> variances,
        WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        int count = returns.Columns;
        MatrixSpan principal = scratch.TakeMatrix(count, count), turn = scratch.TakeMatrix(count, count);
        MatrixSpan result = scratch.TakeMatrix(count, count), rotated = scratch.TakeMatrix(returns.Rows, count);
        new SymmetricEigen(Gram.Weighted(returns, slow, scratch), scratch).Leading(variances, principal, team);
        KernelSet.Widest.Multiply(returns, principal, rotated, Update.Overwrite, scratch);
        MatrixSpan recent = Gram.Weighted(rotated, fast, scratch);
        for (int k = 0; k < count; k++)
        {
            Span<double> covariances = recent.Column(k)[(k + 1)..];
            TensorPrimitives.Multiply(covariances, Tuning.FastCorrelation, covariances);
        }

        new SymmetricEigen(recent, scratch).Leading(variances, turn, team);
        KernelSet.Widest.Multiply(principal, turn, result, Update.Overwrite, scratch);
        return result;
    }

    private readonly ref struct NoiseJob(MatrixView portfolios, SparseSymmetric correlation, MatrixSpan noise) : IJob
    {
        private readonly MatrixView _portfolios = portfolios;
        private readonly MatrixSpan _noise = noise;

        public void Run(int task, Workspace scratch)
        {
            Span<double> product = scratch.Take<double>(_portfolios.Rows);
            correlation.Multiply(_portfolios.Column(task), product);
            KernelSet.Widest.Project(
                _portfolios.ColumnRange(task, _noise.Columns - task), product, _noise.Column(task)[task..]);
        }
    }
}
