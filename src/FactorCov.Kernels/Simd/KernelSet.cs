using System.Runtime.Intrinsics;

namespace FactorCov.Kernels;

/// <summary>
/// The kernels that are compiled once for each vector width. This is the only place where a width is chosen.
/// None allocates once its scratch is warm, and no output may overlap an input.
/// </summary>
internal abstract class KernelSet
{
    /// <summary>The widths that this machine can run, widest first.</summary>
    public static IReadOnlyList<KernelSet> Supported { get; } =
        Vector512.IsHardwareAccelerated ? [new Of<Lanes512>(), new Of<Lanes256>(), new Of<Lanes128>()]
        : Vector256.IsHardwareAccelerated ? [new Of<Lanes256>(), new Of<Lanes128>()]
        : [new Of<Lanes128>()];

    public static KernelSet Widest { get; } = Supported[0];

    /// <summary>The width of the registers in use, or 0 where the runtime only emulates vectors.</summary>
    public static int HardwareBits => Vector128.IsHardwareAccelerated ? Widest.Lanes * 64 : 0;

    /// <summary>The doubles in one vector.</summary>
    public abstract int Lanes { get; }

    /// <summary>Whether this machine has the integer instructions that the screened sweep needs.</summary>
    public abstract bool CanScreen { get; }

    /// <inheritdoc cref="MatrixProduct{TLanes}.Multiply"/>
    public abstract void Multiply(
        Operand left, Operand right, MatrixSpan result, Update update, Workspace scratch, bool lowerOnly = false);

    /// <inheritdoc cref="MatrixVector{TLanes}.Project"/>
    public abstract void Project(MatrixView matrix, ReadOnlySpan<double> vector, Span<double> result);

    /// <inheritdoc cref="MatrixVector{TLanes}.Combine"/>
    public abstract void Combine(double scale, MatrixView matrix, ReadOnlySpan<double> weights, Span<double> result);

    /// <inheritdoc cref="MatrixVector{TLanes}.MultiplySymmetric"/>
    public abstract void MultiplySymmetric(MatrixView strip, ReadOnlySpan<double> vector, Span<double> result);

    /// <inheritdoc cref="PanelCholesky{TLanes}.Factor"/>
    public abstract Definiteness Cholesky(MatrixSpan matrix, Workspace scratch);

    /// <summary>The same for a matrix that is definite by construction.</summary>
    public void CholeskyOfDefinite(MatrixSpan matrix, Workspace scratch) =>
        Guard.That(Cholesky(matrix, scratch).IsProven);

    /// <inheritdoc cref="PanelCholesky{TLanes}.DivideByTranspose"/>
    public abstract void DivideByTranspose(MatrixSpan matrix, MatrixView lower, Workspace scratch);

    /// <inheritdoc cref="Householder{TLanes}.Tridiagonalize"/>
    public abstract void Tridiagonalize(
        MatrixSpan matrix, Span<double> diagonal, Span<double> offDiagonal, Workspace scratch);

    /// <inheritdoc cref="Multisection{TLanes}.Eigenvalue"/>
    public abstract double Eigenvalue(Tridiagonal matrix, int rank);

    /// <inheritdoc cref="SparseSubstitution{TLanes}.Solve"/>
    public abstract void Solve(SparseCholesky factor, MatrixSpan columns, Workspace scratch);

    /// <inheritdoc cref="Sweep{TLanes}.Run"/>
    public abstract void Sweep(SweepInput input, PairList pairs, WorkerTeam team, bool screen = true);

    /// <inheritdoc cref="Sweep{TLanes}.ScratchBytes"/>
    public abstract (long Shared, long EachThread) SweepScratchBytes(int length, int count);

    private sealed class Of<TLanes> : KernelSet
        where TLanes : unmanaged, ILanes<TLanes>
    {
        public override int Lanes => TLanes.Count;

        public override bool CanScreen => TLanes.HasFastIntegers;

        public override void Multiply(
            Operand left, Operand right, MatrixSpan result, Update update, Workspace scratch, bool lowerOnly) =>
            MatrixProduct<TLanes>.Multiply(left, right, result, update, scratch, lowerOnly);

        public override void Project(MatrixView matrix, ReadOnlySpan<double> vector, Span<double> result) =>
            MatrixVector<TLanes>.Project(matrix, vector, result);

        public override void Combine(
            double scale, MatrixView matrix, ReadOnlySpan<double> weights, Span<double> result) =>
            MatrixVector<TLanes>.Combine(scale, matrix, weights, result);

        public override void MultiplySymmetric(MatrixView strip, ReadOnlySpan<double> vector, Span<double> result) =>
            MatrixVector<TLanes>.MultiplySymmetric(strip, vector, result);

        public override Definiteness Cholesky(MatrixSpan matrix, Workspace scratch) =>
            PanelCholesky<TLanes>.Factor(matrix, scratch);

        public override void DivideByTranspose(MatrixSpan matrix, MatrixView lower, Workspace scratch) =>
            PanelCholesky<TLanes>.DivideByTranspose(matrix, lower, scratch);

        public override void Tridiagonalize(
            MatrixSpan matrix, Span<double> diagonal, Span<double> offDiagonal, Workspace scratch) =>
            Householder<TLanes>.Tridiagonalize(matrix, diagonal, offDiagonal, scratch);

        public override double Eigenvalue(Tridiagonal matrix, int rank) =>
            Multisection<TLanes>.Eigenvalue(matrix, rank);

        public override void Solve(SparseCholesky factor, MatrixSpan columns, Workspace scratch) =>
            SparseSubstitution<TLanes>.Solve(factor, columns, scratch);

        public override void Sweep(SweepInput input, PairList pairs, WorkerTeam team, bool screen) =>
            Sweep<TLanes>.Run(input, pairs, team, screen);

        public override (long Shared, long EachThread) SweepScratchBytes(int length, int count) =>
            Sweep<TLanes>.ScratchBytes(length, count);
    }
}
