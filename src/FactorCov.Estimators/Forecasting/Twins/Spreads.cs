using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The series once each near-twin has become its spread, and their regression on the scores.</summary>
internal readonly ref struct Spreads
{
    public required Links Found { get; init; }

    /// <inheritdoc cref="ForecastSeries.All"/>
    public required WeightedSample All { get; init; }

    /// <inheritdoc cref="ForecastSeries.Established"/>
    public required WeightedSample Established { get; init; }

    /// <summary>Each series' weighted mean square over its own days.</summary>
    public required ReadOnlySpan<double> Variances { get; init; }

    /// <summary>Factors by assets.</summary>
    public required MatrixView Loadings { get; init; }

    /// <summary>Days by established series: residuals that are weighted, clipped and of unit length.</summary>
    public required MatrixView Residuals { get; init; }

    /// <summary>Each residual's standard deviation, or 0 unless its series is established.</summary>
    public required ReadOnlySpan<double> Deviations { get; init; }

    /// <summary>The same of each asset as it was before it was linked, without its jumps.</summary>
    public required ReadOnlySpan<double> AssetDeviations { get; init; }
}
