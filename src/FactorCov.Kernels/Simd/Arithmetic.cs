using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>The number format that a <see cref="Tile{TLanes}"/> multiplies in.</summary>
/// <typeparam name="TLanes">The vector register.</typeparam>
/// <typeparam name="TWord">What one series contributes to one step of the sum.</typeparam>
internal interface IArithmetic<TLanes, TWord>
{
    static abstract TLanes Broadcast(TWord word);

    static abstract TLanes MultiplyAdd(TLanes left, TLanes right, TLanes sum);
}

/// <summary>A word is one double.</summary>
internal readonly struct Doubles<TLanes> : IArithmetic<TLanes, double>
    where TLanes : unmanaged, ILanes<TLanes>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Broadcast(double word) => TLanes.Broadcast(word);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes MultiplyAdd(TLanes left, TLanes right, TLanes sum) => TLanes.MultiplyAdd(left, right, sum);
}

/// <summary>A word is two 16-bit integers: four times the products of <see cref="Doubles{TLanes}"/> a step.</summary>
internal readonly struct Shorts<TLanes> : IArithmetic<TLanes, int>
    where TLanes : unmanaged, ILanes<TLanes>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Broadcast(int word) => TLanes.BroadcastWord(word);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes MultiplyAdd(TLanes left, TLanes right, TLanes sum) =>
        TLanes.MultiplyAddShorts(left, right, sum);
}

/// <summary>A word is four 7-bit integers: eight times the products of <see cref="Doubles{TLanes}"/> a step.</summary>
internal readonly struct Bytes<TLanes> : IArithmetic<TLanes, int>
    where TLanes : unmanaged, ILanes<TLanes>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Broadcast(int word) => TLanes.BroadcastWord(word);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes MultiplyAdd(TLanes left, TLanes right, TLanes sum) =>
        TLanes.MultiplyAddBytes(left, right, sum);
}
