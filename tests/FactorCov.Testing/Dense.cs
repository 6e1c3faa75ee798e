using FactorCov.Kernels;
using FactorCov.MathNet;
using MathNet.Numerics.LinearAlgebra;

namespace FactorCov.Testing;

/// <summary>Between Math.NET's dense matrices, which the tests reason in, and the library's own types.</summary>
public static class Dense
{
    public static FactorModel Fit(Matrix<double> returns, Matrix<double>? factors, FitOptions? options = null) =>
        FactorModel.Fit(Assets(returns), Factors(factors), options);

    /// <summary>Names the columns A0, A1 and so on.</summary>
    public static Panel Assets(Matrix<double> returns) => returns.ToPanel(Names("A", returns.ColumnCount));

    /// <summary>Names the columns F0, F1 and so on.</summary>
    public static Panel? Factors(Matrix<double>? factors) =>
        factors is { ColumnCount: > 0 } ? factors.ToPanel(Names("F", factors.ColumnCount)) : null;

    public static Matrix<double> Identity(int order) => Matrix<double>.Build.DenseIdentity(order);

    public static Vector<double> Vector(double[] values) => Vector<double>.Build.Dense(values);

    public static Matrix<double> Residual(FactorModel model) =>
        Matrix<double>.Build.DenseOfMatrix(model.ToResidualMatrix());

    /// <summary>In ascending order.</summary>
    public static double[] Eigenvalues(Matrix<double> symmetric) =>
        [.. symmetric.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).Order()];

    public static Matrix<double> Correlation(Matrix<double> covariance) =>
        covariance.MapIndexed((i, j, value) => value / Math.Sqrt(covariance[i, i]) / Math.Sqrt(covariance[j, j]));

    /// <summary>
    /// A copy whose stride leaves gaps full of NaN, so that a kernel which reads them spoils its result.
    /// </summary>
    internal static MatrixSpan Strided(Matrix<double> matrix)
    {
        int stride = matrix.RowCount + 3;
        MatrixSpan result = new(
            Enumerable.Repeat(double.NaN, stride * matrix.ColumnCount).ToArray(),
            matrix.RowCount,
            matrix.ColumnCount,
            stride);
        new MatrixView(matrix.ToColumnMajorArray(), matrix.RowCount, matrix.ColumnCount).CopyTo(result);
        return result;
    }

    /// <summary>Reads a <see cref="Strided"/> matrix back, and fails if a kernel wrote into its gaps.</summary>
    internal static Matrix<double> FromStrided(MatrixView view)
    {
        for (int at = 0; at < view.Data.Length; at++)
        {
            Assert.True(
                at % view.Stride < view.Rows || double.IsNaN(view.Data[at]), "A kernel wrote between the columns.");
        }

        double[] entries = new double[view.Rows * view.Columns];
        view.CopyTo(new MatrixSpan(entries, view.Rows, view.Columns));
        return Matrix<double>.Build.Dense(view.Rows, view.Columns, entries);
    }

    internal static SparseSymmetric Sparse(Matrix<double> matrix)
    {
        var upper =
            matrix.EnumerateIndexed(Zeros.AllowSkip).Where(e => e.Item1 < e.Item2 && e.Item3 != 0).Order().ToArray();
        SparseSymmetric sparse = new();
        sparse.Assign(
            matrix.Diagonal().ToArray(),
            [.. upper.Select(e => e.Item1)],
            [.. upper.Select(e => e.Item2)],
            [.. upper.Select(e => e.Item3)],
            new Workspace());
        return sparse;
    }

    /// <summary>A team whose scratch holds NaN, so that a kernel which trusts fresh memory spoils its result.</summary>
    internal static WorkerTeam DirtyTeam(int threads = 1)
    {
        WorkerTeam team = new(threads);
        default(Soil).Run(0, team.Scratch);
        team.Run(default(Soil), threads);
        return team;
    }

    private static IEnumerable<string> Names(string prefix, int count) =>
        Enumerable.Range(0, count).Select(i => FormattableString.Invariant($"{prefix}{i}"));

    private readonly struct Soil : IJob
    {
        public void Run(int task, Workspace scratch)
        {
            using Workspace.Frame frame = scratch.Enter();
            scratch.Take(1 << 18, double.NaN);
        }
    }
}
