using System.Runtime.CompilerServices;

namespace FactorCov;

/// <summary>The least and the most that a position can become, as its working orders fill.</summary>
internal readonly record struct Extent(double Low, double High)
{
    public double Centre => 0.5 * (High + Low);

    public double HalfWidth => 0.5 * (High - Low);

    /// <summary>The largest size, long or short.</summary>
    public double Reach => double.MaxNative(High, -Low);

    /// <summary>The end that a buy (1) or a sale (-1) would push further, measured in that direction.</summary>
    /// <remarks>It has no branch: an order's side is a coin toss, which the processor cannot predict.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Towards(double side) => double.MaxNative(side * High, side * Low);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Extent Times(double size) =>
        new(double.MinNative(Low * size, High * size), double.MaxNative(Low * size, High * size));
}
