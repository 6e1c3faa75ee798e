using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Forms G from the bases' Gram matrix, and factors it as L L'.</summary>
internal sealed class DenseNormalEquations(
    LeastSquares fits, ModelState covariance, DenseBackend backend, WorkerTeam team)
    : NormalEquations(fits, covariance, team)
{
    private const int CoefficientsPerTask = 96;

    private readonly Matrix _lower = new();

    public override double[] Variances(int[] coefficients)
    {
        double[] variances = new double[coefficients.Length];
        Team.Run(
            new VarianceJob(Fits, _lower, backend, coefficients, variances),
            WorkerTeam.TasksFor(coefficients.Length, CoefficientsPerTask));
        return variances;
    }

    protected override void Solve(Span<double> x)
    {
        Factor();
        Triangular.SolveBoth(_lower.View, x);
    }

    private void Factor()
    {
        using Workspace.Frame frame = Team.Scratch.Enter();
        MatrixSpan system = _lower.Resize(Fits.Coefficients, Fits.Coefficients);
        MatrixSpan weights = Team.Scratch.TakeMatrix(Fits.Equations, Fits.Equations);
        Covariance.Inverse.CopyTo(weights, Team.Scratch);
        Gram.OfColumns(Fits.AllBases, system, Update.Overwrite, Team);
        int[] owners = Fits.Owners;
        for (int j = 0; j < owners.Length; j++)
        {
            Span<double> column = system.Column(j), weight = weights.Column(owners[j]);
            for (int i = j; i < owners.Length; i++)
            {
                column[i] *= weight[owners[i]];
            }
        }

        // G is no worse conditioned than S, so this fails only where S was definite by a rounding error.
        if (DenseCholesky.Factor(system, backend, Team) is { IsProven: false, FailedPivot: int pivot })
        {
            throw new ArgumentException(
                $"The residual covariance is too near singular to weight equation '{Fits.Names[owners[pivot]]}'. "
                + "Fit with a repair or a higher constant.");
        }
    }

    /// <summary>
    /// A variance is the squared length of r' inv(L'). A readout is zero before its own coefficient, so only the
    /// trailing part of L takes part, which saves two thirds of the work.
    /// </summary>
    private readonly struct VarianceJob(
        LeastSquares fits, Matrix lower, DenseBackend backend, int[] coefficients, double[] variances) : IJob
    {
        public void Run(int task, Workspace scratch)
        {
            int first = task * CoefficientsPerTask, count = Math.Min(CoefficientsPerTask, coefficients.Length - first);
            int start = fits.Terms(fits.Owners[coefficients[first]]).Start.Value, rest = fits.Coefficients - start;
            MatrixSpan rows = scratch.TakeMatrix(count, rest);
            rows.Clear();
            for (int row = 0; row < count; row++)
            {
                int coefficient = coefficients[first + row];
                int column = fits.Terms(fits.Owners[coefficient]).Start.Value - start;
                foreach (double entry in fits.Readout(coefficient))
                {
                    rows[row, column++] = entry;
                }
            }

            backend.DivideByTranspose(rows, lower.View.Block(start, start, rest, rest), scratch);
            Span<double> sums = variances.AsSpan(first, count);
            for (int column = 0; column < rest; column++)
            {
                TensorPrimitives.MultiplyAdd(rows.Column(column), rows.Column(column), sums, sums);
            }
        }
    }
}
