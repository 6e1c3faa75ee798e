using CSparse;
using CSparse.Storage;
using DenseMatrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Rival = CSparse.Double.Factorization.SparseCholesky;

namespace FactorCov.Kernels.Tests;

public sealed class SparseTests : IDisposable
{
    private readonly WorkerTeam _team = Dense.DirtyTeam(2);
    private readonly Random _random = new(3);

    public void Dispose() => _team.Dispose();

    [Theory]
    [InlineData(2, 0)]
    [InlineData(2, 1)]
    [InlineData(60, 8)]
    [InlineData(60, 59)]
    public void Row_operations_equal_the_dense_congruence(int order, int changedRows)
    {
        DenseMatrix matrix = Draw.SparseDefinite(order, 1.5, 1, _random), operations = Dense.Identity(order);
        int[] rows = [.. Enumerable.Range(0, order).OrderBy(_ => _random.Next())];
        List<SparseCongruence.Term> terms = [];
        for (int at = order - changedRows; at < order; at++)
        {
            foreach (int source in _random.GetItems(rows[..at], 3).Distinct())
            {
                terms.Add(new(rows[at], source, _random.NextDouble() - 0.5));
                operations.SetRow(rows[at], operations.Row(rows[at]) + (terms[^1].Weight * operations.Row(source)));
            }
        }

        SparseSymmetric sparse = Dense.Sparse(matrix);
        new SparseCongruence().Apply([.. terms], sparse, _team.Scratch);

        DenseMatrix actual = DenseMatrix.Build.Dense(order, order, (i, j) => sparse[i, j]);
        Close.To(operations * matrix * operations.Transpose(), actual, 1e-13);
    }

    [Theory]
    [InlineData(1, 0, 1)]
    [InlineData(30, 0, 1)]
    [InlineData(50, 50, 1)]
    [InlineData(200, 1.5, 1)]
    [InlineData(300, 6, 1)]
    [InlineData(400, 0.7, 10)]
    [InlineData(640, 0.15, 80)]
    public void The_factor_solves_as_CSparse_does(int order, double degree, int cliqueSize)
    {
        DenseMatrix matrix = Draw.SparseDefinite(order, degree, cliqueSize, _random);
        DenseMatrix sides = Draw.Matrix(order, 11, _random);
        Rival rival = Rival.Create(ForRival(matrix), ColumnOrdering.MinimumDegreeAtPlusA);
        DenseMatrix expected = DenseMatrix.Build.DenseOfColumnArrays(sides.ToColumnArrays().Select(side =>
        {
            double[] solution = new double[order];
            rival.Solve(side, solution);
            return solution;
        }));
        foreach (DenseBackend backend in Backends.Available)
        {
            SparseCholesky cholesky = Factor(matrix, backend, out Definiteness outcome);
            double[] x = sides.Column(0).ToArray();
            cholesky.Solve(x, _team.Scratch);
            Assert.True(outcome.IsProven);
            Close.To(expected.Column(0).ToArray(), x, 1e-12);
            foreach (KernelSet kernels in KernelSet.Supported)
            {
                MatrixSpan columns = Dense.Strided(sides);
                kernels.Solve(cholesky, columns, _team.Scratch);
                Close.To(expected, Dense.FromStrided(columns), 1e-12);
            }
        }
    }

    [Fact]
    public void The_root_and_determinant_are_those_of_the_matrix_on_many_graphs()
    {
        for (int trial = 0; trial < 100; trial++)
        {
            int order = _random.Next(1, 70);
            DenseMatrix matrix = Draw.SparseDefinite(order, 4 * _random.NextDouble(), _random.Next(1, 6), _random);
            SparseCholesky cholesky = Factor(matrix, DenseBackend.Managed, out _);
            double[][] columns = Dense.Identity(order).ToColumnArrays();
            Array.ForEach(columns, column => cholesky.MultiplyByRoot(column, _team.Scratch));
            DenseMatrix root = DenseMatrix.Build.DenseOfColumnArrays(columns);
            Close.To(matrix, root.TransposeAndMultiply(root), 1e-13);
            Close.To(2 * Plain.Cholesky(matrix).Diagonal().Sum(Math.Log), cholesky.LogDeterminant(), 1e-13, order);
        }
    }

    [Fact]
    public void The_ordering_fills_about_as_little_as_that_of_CSparse()
    {
        DenseMatrix matrix = Draw.SparseDefinite(900, 0.8, 10, _random);
        Supernodes shape = Factor(matrix, DenseBackend.Managed, out _).Shape;
        int[] order = shape.Order.ToArray();
        int rival = Rival.Create(ForRival(matrix), ColumnOrdering.MinimumDegreeAtPlusA).NonZerosCount;
        Close.AtMost(1.25 * rival, Rival.Create(ForRival(matrix), order).NonZerosCount);
    }

    [Fact]
    public void A_failure_names_the_row_in_the_original_order()
    {
        DenseMatrix matrix = Draw.SparseDefinite(120, 4, 1, _random);
        foreach (int row in Enumerable.Range(0, 120).Where(row => row % 7 == 0))
        {
            DenseMatrix broken = matrix.Clone();
            broken[row, row] = -1;
            Factor(broken, DenseBackend.Managed, out Definiteness outcome);
            Assert.Equal(row, outcome.FailedPivot);
        }
    }

    [Fact]
    public void Past_the_budget_the_solver_iterates_to_the_same_answer()
    {
        DenseMatrix matrix = Draw.SparseDefinite(300, 8, 1, _random);
        SparseSymmetric sparse = Dense.Sparse(matrix);
        SparseSolver solver = new(sparse);
        solver.Analyze(budgetBytes: 50_000, _team.Scratch);
        solver.Factor(sparse.Diagonal, DenseBackend.Managed, _team);
        double[] side = Draw.Vector(300, _random), x = [.. side];
        solver.Solve(x, _team.Scratch);
        Assert.False(solver.IsDirect);
        Close.To(side, (matrix * Dense.Vector(x)).ToArray(), 1e-11);
    }

    [Fact]
    public void Products_and_quadratic_forms_equal_the_dense_ones()
    {
        for (int order = 1; order < 40; order++)
        {
            DenseMatrix matrix = Draw.SparseDefinite(order, 3, 1, _random);
            double[] x = Draw.Vector(order, _random), product = new double[order];
            Dense.Sparse(matrix).Multiply(x, product);
            Close.To((matrix * Dense.Vector(x)).ToArray(), product, 1e-14);
            Close.To(
                Dense.Vector(x) * matrix * Dense.Vector(x),
                Dense.Sparse(matrix).QuadraticForm(x, _team.Scratch),
                1e-14);
        }
    }

    private static CompressedColumnStorage<double> ForRival(DenseMatrix matrix) =>
        CompressedColumnStorage<double>.OfIndexed(
            matrix.RowCount, matrix.RowCount, matrix.EnumerateIndexed().Where(entry => entry.Item3 != 0));

    private SparseCholesky Factor(DenseMatrix matrix, DenseBackend backend, out Definiteness outcome)
    {
        SparseSymmetric sparse = Dense.Sparse(matrix);
        SparseCholesky cholesky = new();
        Assert.True(cholesky.Shape.TryAnalyze(sparse, long.MaxValue, _team.Scratch));
        outcome = cholesky.Factor(sparse, sparse.Diagonal, backend, _team);
        return cholesky;
    }
}
