using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// The register kernel under every matrix product and both sweeps: a block of sums, two or four vectors high and six
/// wide, that stays in registers for the whole of the summed dimension.
/// </summary>
internal static unsafe class Tile<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    public const int Columns = 6;

    /// <summary>24 sums of 32 registers, or 12 of 16. The rest hold operands.</summary>
    public static int Vectors
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TLanes.HasManyRegisters ? 4 : 2;
    }

    /// <summary>The tile's height in words.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Rows<TWord>()
        where TWord : unmanaged => Vectors * sizeof(TLanes) / sizeof(TWord);

    /// <summary>Forms sum_k panel[i, k] * right[k, j], in order of k, and updates the whole tile with it.</summary>
    /// <param name="depth">The number of steps k.</param>
    /// <param name="panel">The left operand, as <see cref="Pack"/> leaves it.</param>
    /// <param name="right">The right operand, read in place. Its last column stands in for any that it lacks.</param>
    /// <param name="result">A column-major tile, written in full.</param>
    /// <param name="resultStride">The words from one of its columns to the next.</param>
    /// <param name="update">Integer arithmetic allows <see cref="Update.Overwrite"/> only.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Multiply<TArithmetic, TWord>(
        int depth, TWord* panel, in Strip<TWord> right, TWord* result, nint resultStride, Update update)
        where TArithmetic : IArithmetic<TLanes, TWord>
        where TWord : unmanaged
    {
        TWord* b0 = right.Series(0), b1 = right.Series(1), b2 = right.Series(2);
        TWord* b3 = right.Series(3), b4 = right.Series(4), b5 = right.Series(5);
        TLanes s00 = default, s01 = default, s02 = default, s03 = default;
        TLanes s10 = default, s11 = default, s12 = default, s13 = default;
        TLanes s20 = default, s21 = default, s22 = default, s23 = default;
        TLanes s30 = default, s31 = default, s32 = default, s33 = default;
        TLanes s40 = default, s41 = default, s42 = default, s43 = default;
        TLanes s50 = default, s51 = default, s52 = default, s53 = default;

        TLanes* left = (TLanes*)panel;
        for (nint offset = 0, step = right.Step, end = depth * step; offset < end; offset += step, left += Vectors)
        {
            TLanes a0 = TLanes.Load(left), a1 = TLanes.Load(left + 1);
            TLanes a2 = TLanes.HasManyRegisters ? TLanes.Load(left + 2) : default;
            TLanes a3 = TLanes.HasManyRegisters ? TLanes.Load(left + 3) : default;
            Step<TArithmetic, TWord>(a0, a1, a2, a3, b0[offset], ref s00, ref s01, ref s02, ref s03);
            Step<TArithmetic, TWord>(a0, a1, a2, a3, b1[offset], ref s10, ref s11, ref s12, ref s13);
            Step<TArithmetic, TWord>(a0, a1, a2, a3, b2[offset], ref s20, ref s21, ref s22, ref s23);
            Step<TArithmetic, TWord>(a0, a1, a2, a3, b3[offset], ref s30, ref s31, ref s32, ref s33);
            Step<TArithmetic, TWord>(a0, a1, a2, a3, b4[offset], ref s40, ref s41, ref s42, ref s43);
            Step<TArithmetic, TWord>(a0, a1, a2, a3, b5[offset], ref s50, ref s51, ref s52, ref s53);
        }

        Write(s00, s01, s02, s03, result, update);
        Write(s10, s11, s12, s13, result + resultStride, update);
        Write(s20, s21, s22, s23, result + (2 * resultStride), update);
        Write(s30, s31, s32, s33, result + (3 * resultStride), update);
        Write(s40, s41, s42, s43, result + (4 * resultStride), update);
        Write(s50, s51, s52, s53, result + (5 * resultStride), update);
    }

    /// <summary>
    /// The same sums in doubles for one vector of a panel's rows, written over one vector of a tile's. A product with
    /// a few dozen rows would otherwise spend up to half its time on the zeros that pad them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void MultiplyOneVector(int depth, TLanes* left, in Strip<double> right, TLanes* result)
    {
        double* b0 = right.Series(0), b1 = right.Series(1), b2 = right.Series(2);
        double* b3 = right.Series(3), b4 = right.Series(4), b5 = right.Series(5);
        TLanes s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default;
        for (nint offset = 0, step = right.Step, end = depth * step; offset < end; offset += step, left += Vectors)
        {
            TLanes a = TLanes.Load(left);
            s0 = TLanes.MultiplyAdd(a, TLanes.Broadcast(b0[offset]), s0);
            s1 = TLanes.MultiplyAdd(a, TLanes.Broadcast(b1[offset]), s1);
            s2 = TLanes.MultiplyAdd(a, TLanes.Broadcast(b2[offset]), s2);
            s3 = TLanes.MultiplyAdd(a, TLanes.Broadcast(b3[offset]), s3);
            s4 = TLanes.MultiplyAdd(a, TLanes.Broadcast(b4[offset]), s4);
            s5 = TLanes.MultiplyAdd(a, TLanes.Broadcast(b5[offset]), s5);
        }

        (result[0], result[Vectors], result[2 * Vectors]) = (s0, s1, s2);
        (result[3 * Vectors], result[4 * Vectors], result[5 * Vectors]) = (s3, s4, s5);
    }

    /// <summary>
    /// Interleaves up to <see cref="Rows"/> series step by step, with zeros for any that are lacking.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack<TWord>(int depth, in Strip<TWord> source, TWord* panel)
        where TWord : unmanaged
    {
        int rows = Rows<TWord>(), count = Math.Min(source.Count, rows);
        nint step = source.Step;
        if (count == rows && source.Spacing == 1)
        {
            for (TWord* from = source.First, end = panel + (depth * rows); panel < end; panel += rows, from += step)
            {
                Unsafe.CopyBlockUnaligned(panel, from, (uint)(Rows<TWord>() * sizeof(TWord)));
            }

            return;
        }

        if (count < rows)
        {
            new Span<TWord>(panel, depth * rows).Clear();
        }

        int row = 0;
        for (; row + 4 <= count; row += 4)
        {
            TWord* a = source.Series(row), b = a + source.Spacing, c = b + source.Spacing, d = c + source.Spacing;
            TWord* to = panel + row;
            for (nint offset = 0, end = depth * step; offset < end; offset += step, to += rows)
            {
                (to[0], to[1], to[2], to[3]) = (a[offset], b[offset], c[offset], d[offset]);
            }
        }

        for (; row < count; row++)
        {
            TWord* from = source.Series(row);
            for (int k = 0; k < depth; k++)
            {
                panel[(k * rows) + row] = from[k * step];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step<TArithmetic, TWord>(
        TLanes a0,
        TLanes a1,
        TLanes a2,
        TLanes a3,
        TWord word,
        ref TLanes s0,
        ref TLanes s1,
        ref TLanes s2,
        ref TLanes s3)
        where TArithmetic : IArithmetic<TLanes, TWord>
    {
        TLanes b = TArithmetic.Broadcast(word);
        s0 = TArithmetic.MultiplyAdd(a0, b, s0);
        s1 = TArithmetic.MultiplyAdd(a1, b, s1);
        if (TLanes.HasManyRegisters)
        {
            s2 = TArithmetic.MultiplyAdd(a2, b, s2);
            s3 = TArithmetic.MultiplyAdd(a3, b, s3);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(TLanes s0, TLanes s1, TLanes s2, TLanes s3, void* column, Update update)
    {
        TLanes* target = (TLanes*)column;
        if (update != Update.Overwrite)
        {
            TLanes sign = TLanes.Broadcast((int)update);
            s0 = TLanes.MultiplyAdd(s0, sign, TLanes.Load(target));
            s1 = TLanes.MultiplyAdd(s1, sign, TLanes.Load(target + 1));
            if (TLanes.HasManyRegisters)
            {
                s2 = TLanes.MultiplyAdd(s2, sign, TLanes.Load(target + 2));
                s3 = TLanes.MultiplyAdd(s3, sign, TLanes.Load(target + 3));
            }
        }

        TLanes.Store(s0, target);
        TLanes.Store(s1, target + 1);
        if (TLanes.HasManyRegisters)
        {
            TLanes.Store(s2, target + 2);
            TLanes.Store(s3, target + 3);
        }
    }
}
