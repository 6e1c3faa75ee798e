namespace FactorCov.Kernels.Tests;

public class LocalShrinkageTests
{
    [Theory]
    [InlineData(0.02)]
    [InlineData(0.3)]
    public void Only_the_rows_that_break_the_floor_are_shrunk(double floor)
    {
        // A weak chain through all, and two stars whose arms are too strong to be unrelated.
        Matrix<double> upper = Matrix<double>.Build.Dense(60, 60, (i, j) =>
            (i == 0 && j is > 0 and < 6) || (i == 10 && j is > 10 and < 14) ? 0.6 : j == i + 1 ? 0.1 : 0);
        Matrix<double> before = upper + upper.Transpose() + Dense.Identity(60);
        (Matrix<double> after, double[] scales) = Repair(before, floor);
        Assert.InRange(Dense.Eigenvalues(after)[0], floor, floor + 0.06);
        Assert.All(scales[17..], scale => Assert.Equal(1, scale));
        Close.To(before.MapIndexed((i, j, x) => i == j ? 1 : x * scales[i] * scales[j]), after, 1e-14);
    }

    [Fact]
    public void A_matrix_that_is_wrong_all_over_is_still_repaired()
    {
        Matrix<double> noise = 0.1 * Draw.Matrix(300, 300, new Random(1)).StrictlyUpperTriangle();
        Close.AtLeast(0.9, Dense.Eigenvalues(Repair(noise + noise.Transpose() + Dense.Identity(300), 0.9).After)[0]);
    }

    private static (Matrix<double> After, double[] Scales) Repair(Matrix<double> matrix, double floor)
    {
        SparseSymmetric sparse = Dense.Sparse(matrix);
        double[] scales = new double[sparse.Order];
        Close.To(Dense.Eigenvalues(matrix)[0], LocalShrinkage.Repair(sparse, floor, scales, new Workspace()), 1e-8);
        return (matrix.MapIndexed((i, j, _) => sparse[i, j]), scales);
    }
}
