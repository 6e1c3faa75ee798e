namespace FactorCov.Kernels;

internal sealed class ManagedBackend : DenseBackend
{
    public override string Name => "managed";

    internal override Definiteness Cholesky(MatrixSpan matrix, Workspace scratch) =>
        KernelSet.Widest.Cholesky(matrix, scratch);

    internal override void DivideByTranspose(MatrixSpan matrix, MatrixView lower, Workspace scratch) =>
        KernelSet.Widest.DivideByTranspose(matrix, lower, scratch);

    internal override void SubtractGram(MatrixView x, MatrixSpan target, Workspace scratch) =>
        KernelSet.Widest.Multiply(
            x, x.Block(0, 0, target.Columns, x.Columns).Transposed, target, Update.Subtract, scratch, lowerOnly: true);
}
