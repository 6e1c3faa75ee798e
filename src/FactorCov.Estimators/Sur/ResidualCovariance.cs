using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The main estimator with no factors and no intercept: only the sweep, the repair and the factor.</summary>
internal sealed class ResidualCovariance(LeastSquares fits, FitOptions options, WorkerTeam team)
{
    private readonly FitOptions _options = options with { Intercept = false, LatentFactors = 0 };
    private readonly AverageEstimator _estimator = new();
    private readonly Matrix _residuals = new();

    public FactorModel Model { get; } = new(isReusable: false);

    /// <summary>Fits the model to the residuals that are left after a correction to least squares.</summary>
    public void Estimate(ReadOnlySpan<double> correction)
    {
        _residuals.Assign(fits.Residuals);
        fits.AddFitted(-1, correction, _residuals.Span);
        Sample sample = new(_residuals.View, fits.Names, new MatrixView([], fits.Times, 0), [], []);
        _estimator.FitUnchecked(sample, _options, Model.UncheckedState, team);
        if (Model.State.Inverse.Obstacle is FitWarning obstacle)
        {
            throw new ArgumentException(
                $"The residual covariance is not positive definite at equation '{obstacle.Asset ?? MostEntangled()}' "
                + FormattableString.Invariant($"(smallest correlation eigenvalue {obstacle.Value:G3}), ")
                + "so it cannot weight the equations. Fit with a repair or a higher constant.");
        }
    }

    /// <summary>The equation with the largest sum of squared correlations, for when no pivot is to blame.</summary>
    private string MostEntangled()
    {
        SparseSymmetric covariance = Model.State.Residual;
        double[] sums = new double[fits.Equations];
        foreach ((int row, int column, double value) in covariance.Entries)
        {
            double square = value / covariance.Diagonal[row] * (value / covariance.Diagonal[column]);
            sums[row] += square;
            sums[column] += square;
        }

        return fits.Names[Array.IndexOf(sums, sums.Max())];
    }
}
