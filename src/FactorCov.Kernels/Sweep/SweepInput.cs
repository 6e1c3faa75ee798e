namespace FactorCov.Kernels;

/// <summary>
/// What a sweep looks at. For columns i and j, with x_t = z_ti z_tj, the product is s = sum(x_t). The adaptive spread
/// is sqrt(sum(x_t^2 / w_t) - s^2), and the plain one is 1. A pair is kept if s is not 0 and |s| &gt;= level * spread.
/// </summary>
/// <param name="series">The columns z, each of unit length or zero, with sqrt(w_t) already multiplied in.</param>
/// <param name="gains">1 / sqrt(w_t), for weights w that sum to 1.</param>
/// <param name="level">The cut, as a multiple of the spread.</param>
/// <param name="adaptive">Whether the spread is the adaptive one.</param>
internal readonly ref struct SweepInput(MatrixView series, ReadOnlySpan<double> gains, double level, bool adaptive)
{
    public MatrixView Series { get; } = series;

    public ReadOnlySpan<double> Gains { get; } = gains;

    public double Level { get; } = level;

    public bool Adaptive { get; } = adaptive;

    /// <summary>The length of each series.</summary>
    public int Length => Series.Rows;

    /// <summary>The number of series.</summary>
    public int Count => Series.Columns;

    /// <summary>
    /// The test with the square root cleared: a pair is kept only if s^2 &gt;= Slope * q, where q = sum(x_t^2 / w_t)
    /// for the adaptive spread and 1 for the plain one.
    /// </summary>
    public double Slope => Adaptive ? 1 / (1 + (1 / (Level * Level))) : Level * Level;
}
