using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>One row of the right sides of a solve: a single number, or one from each of several in a vector.</summary>
internal interface IRow<TSelf>
    where TSelf : unmanaged, IRow<TSelf>
{
    static abstract TSelf Scale(TSelf row, double factor);

    /// <summary>row * factor + sum.</summary>
    static abstract TSelf MultiplyAdd(TSelf row, double factor, TSelf sum);
}

internal readonly record struct ScalarRow(double Value) : IRow<ScalarRow>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarRow Scale(ScalarRow row, double factor) => new(row.Value * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarRow MultiplyAdd(ScalarRow row, double factor, ScalarRow sum) =>
        new(double.MultiplyAddEstimate(row.Value, factor, sum.Value));
}

/// <summary>Substitution through the supernodes of a sparse factor, on right sides already in its order.</summary>
internal static unsafe class HeadSubstitution
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Forward<TRow>(SparseCholesky factor, TRow* x)
        where TRow : unmanaged, IRow<TRow>
    {
        fixed (double* head = factor.Head)
        fixed (int* allRows = factor.Shape.Rows)
        {
            foreach (ref readonly Supernodes.Node node in factor.Shape.Nodes)
            {
                int* rows = allRows + node.FirstRow;
                double* column = head + node.FirstEntry;
                for (nint j = 0, height = node.Height; j < node.Width; j++, column += height)
                {
                    TRow* unknown = x + node.FirstColumn + j;
                    TRow negated = TRow.Scale(*unknown = TRow.Scale(*unknown, 1 / column[j]), -1);
                    for (nint i = j + 1; i < height; i++)
                    {
                        TRow* later = x + (uint)rows[i];
                        *later = TRow.MultiplyAdd(negated, column[i], *later);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Backward<TRow>(SparseCholesky factor, TRow* x)
        where TRow : unmanaged, IRow<TRow>
    {
        ReadOnlySpan<Supernodes.Node> nodes = factor.Shape.Nodes;
        fixed (double* head = factor.Head)
        fixed (int* allRows = factor.Shape.Rows)
        {
            for (int s = nodes.Length - 1; s >= 0; s--)
            {
                ref readonly Supernodes.Node node = ref nodes[s];
                int* rows = allRows + node.FirstRow;
                for (nint j = node.Width - 1, height = node.Height; j >= 0; j--)
                {
                    // From the bottom up, so that the unknown found a moment ago is needed last.
                    double* column = head + node.FirstEntry + (j * height);
                    TRow* unknown = x + node.FirstColumn + j;
                    TRow even = TRow.Scale(*unknown, -1), odd = default;
                    nint i = height - 1;
                    for (; i > j + 1; i -= 2)
                    {
                        even = TRow.MultiplyAdd(x[(uint)rows[i]], column[i], even);
                        odd = TRow.MultiplyAdd(x[(uint)rows[i - 1]], column[i - 1], odd);
                    }

                    even = i > j ? TRow.MultiplyAdd(x[(uint)rows[i]], column[i], even) : even;
                    *unknown = TRow.Scale(TRow.MultiplyAdd(odd, 1, even), -1 / column[j]);
                }
            }
        }
    }
}
