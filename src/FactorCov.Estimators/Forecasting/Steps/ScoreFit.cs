using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Each series regressed on the factor scores, over time. It is a view; a copy writes to the same memory.
/// </summary>
internal readonly ref struct ScoreFit(MatrixSpan residuals, int factors, Workspace scratch)
{
    /// <summary>Days by assets, not weighted, and 0 in the gaps.</summary>
    public MatrixSpan Residuals { get; } = residuals;

    /// <summary>Factors by assets: the loadings on scores of unit mean square.</summary>
    public MatrixSpan Loadings { get; } = scratch.TakeMatrix(factors, residuals.Columns);

    /// <summary>Each series' weighted mean square over its own days.</summary>
    public Span<double> Variances { get; } = scratch.Take<double>(residuals.Columns);

    /// <summary>That of each residual.</summary>
    public Span<double> ResidualVariances { get; } = scratch.Take<double>(residuals.Columns);

    /// <summary>
    /// How far loadings were pulled to the peers'. Beside days that weigh 1 in all, the peers' loading on a factor
    /// weighed the asset's doubt times the factor's <see cref="Likeness"/>.
    /// </summary>
    public Span<double> Doubts { get; } = scratch.Take<double>(residuals.Columns);

    /// <summary>For each factor, the reciprocal variance across the assets of their correlations with it.</summary>
    public Span<double> Likeness { get; } = scratch.Take(factors, 1.0);
}
