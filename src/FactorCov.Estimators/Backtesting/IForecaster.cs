namespace FactorCov;

/// <summary>A covariance estimator as a backtest sees it.</summary>
internal interface IForecaster
{
    string Name { get; }

    /// <summary>Whether it can cover an asset that has gaps.</summary>
    bool TakesGaps { get; }

    /// <summary>The columns of the data that the last fit covers. Weights follow this order.</summary>
    ReadOnlySpan<int> Columns { get; }

    /// <summary>Fits one window. Returns null, or the reason why the estimate has no inverse.</summary>
    string? Fit(BacktestWindow window);

    /// <summary>The diagonal of Sigma.</summary>
    double[] AssetVariances();

    double Variance(ReadOnlySpan<double> weights);

    /// <summary>x = inv(Sigma) x.</summary>
    void Solve(Span<double> x);
}
