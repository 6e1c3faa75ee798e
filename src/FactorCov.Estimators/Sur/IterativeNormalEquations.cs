using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Solves by conjugate gradients. G is never formed, so memory stays of the size of the data.</summary>
/// <remarks>
/// The preconditioner stands in for inv(G) with the blocks S_ij Q_i' Q_j, the covariance of least squares. It is exact
/// where S is diagonal and where the equations share their regressors, as they do the intercept, and it makes the
/// iteration blind to each equation's units.
/// </remarks>
internal sealed class IterativeNormalEquations(LeastSquares fits, ModelState covariance, WorkerTeam team)
    : NormalEquations(fits, covariance, team), ILinearSystem
{
    private const double Tolerance = 1e-12;
    private const int MostSteps = 10_000;

    private readonly Matrix _series = new();

    public override double[] Variances(int[] coefficients)
    {
        double[] x = new double[Fits.Coefficients];
        return Array.ConvertAll(coefficients, coefficient =>
        {
            Array.Clear(x);
            Fits.Readout(coefficient).CopyTo(x.AsSpan(Fits.Terms(Fits.Owners[coefficient])));
            Iterate(x);
            return Fits.Read(coefficient, x);
        });
    }

    public void Multiply(ReadOnlySpan<double> x, Span<double> result) => WeighAndProject(Fitted(x), result);

    public void Precondition(ReadOnlySpan<double> x, Span<double> result) =>
        AssetBatches.Run(new MixJob(Fits, Covariance.Residual, Fitted(x), result), Fits.Equations, Team);

    protected override void Solve(Span<double> x) => Outcome = Iterate(x);

    private Convergence Iterate(Span<double> x)
    {
        Convergence outcome = ConjugateGradient.Solve(this, x, Tolerance, MostSteps, Team.Scratch);
        return outcome.Converged ? outcome : throw new InvalidOperationException(
            FormattableString.Invariant($"Conjugate gradients stalled at a residual of {outcome.Residual:G2}. ")
            + "Use the dense solver, or fit with a repair or a higher constant.");
    }

    private MatrixSpan Fitted(ReadOnlySpan<double> x)
    {
        MatrixSpan series = _series.Resize(Fits.Times, Fits.Equations);
        series.Clear();
        Fits.AddFitted(1, x, series);
        return series;
    }

    /// <summary>result_i = Q_i' sum_j S_ij series_j.</summary>
    private readonly ref struct MixJob(
        LeastSquares fits, SparseSymmetric covariance, MatrixView series, Span<double> result) : IAssetJob
    {
        private readonly MatrixView _series = series;
        private readonly Span<double> _result = result;

        public void Run(int first, int count, Workspace scratch)
        {
            Span<double> sum = scratch.Take<double>(fits.Times);
            for (int i = first; i < first + count; i++)
            {
                ReadOnlySpan<int> partners = covariance.Columns(i);
                ReadOnlySpan<double> values = covariance.Values(i);
                TensorPrimitives.Multiply(_series.Column(i), covariance.Diagonal[i], sum);
                for (int k = 0; k < partners.Length; k++)
                {
                    TensorPrimitives.MultiplyAdd(_series.Column(partners[k]), values[k], sum, sum);
                }

                KernelSet.Widest.Project(fits.Basis(i), sum, _result[fits.Terms(i)]);
            }
        }
    }
}
