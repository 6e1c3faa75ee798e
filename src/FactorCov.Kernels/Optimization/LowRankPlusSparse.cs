namespace FactorCov.Kernels;

/// <summary>H = A A' + S, over someone else's memory. It is positive definite but for any rows of zeros.</summary>
/// <param name="Columns">A, which has few columns.</param>
/// <param name="Sparse">S. A row of it may be all zeros.</param>
/// <param name="Diagonal">The diagonal of H.</param>
/// <param name="BudgetBytes">The most that a Cholesky factor of S may take.</param>
internal readonly record struct LowRankPlusSparse(
    Matrix Columns, SparseSymmetric Sparse, Buffer<double> Diagonal, long BudgetBytes)
{
    /// <summary>result = H x.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> result, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> projected = scratch.Take<double>(Columns.Columns);
        KernelSet.Widest.Project(Columns.View, x, projected);
        Sparse.Multiply(x, result);
        KernelSet.Widest.Combine(1, Columns.View, projected, result);
    }
}
