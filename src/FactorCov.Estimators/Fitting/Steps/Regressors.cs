using FactorCov.Kernels;

namespace FactorCov;

/// <summary>What a step may read of a <see cref="Design"/>: its orthonormal basis Q, days by regressors.</summary>
internal readonly ref struct Regressors(MatrixView basis, int firstFactor, int firstLatent)
{
    public MatrixView Basis { get; } = basis;

    /// <summary>1 with an intercept, else 0.</summary>
    public int FirstFactor => firstFactor;

    public int FirstLatent => firstLatent;

    public int Count => Basis.Columns;

    public int LatentFactors => Count - FirstLatent;

    public MatrixView Scores => Basis.ColumnRange(FirstLatent, LatentFactors);
}
