namespace FactorCov.Estimators.Tests;

public class MathNetTests
{
    [Fact]
    public void A_panel_and_its_slices_keep_their_layout()
    {
        Matrix<double> matrix = Matrix<double>.Build.DenseOfRowArrays([1, 2], [3, 4], [5, 6]);
        Panel panel = matrix.ToPanel();
        Assert.Equal(["0", "1"], panel.Names);
        Assert.Equal([2, 4, 6], panel.Series(1).ToArray());
        Assert.Equal(matrix.RemoveRow(0), panel.Slice(1, 2).ToMatrix());
    }

    [Fact]
    public void The_exported_parts_make_up_the_covariance()
    {
        FactorModel model =
            Fixture.Model(new() { Backend = MathNetBackend.Instance, LatentFactors = 2, Intercept = false });
        Matrix<double> loadings = model.ToLoadingMatrix(), residual = model.ToResidualMatrix();
        Assert.False(residual.Storage.IsDense);
        Close.To(
            (loadings * model.ToFactorCovarianceMatrix() * loadings.Transpose()) + residual,
            model.ToCovarianceMatrix(),
            1e-13);
    }
}
