using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// The rates at which a Lagrangian rises as each variable leaves x. They differ by more than their sign at its kinks:
/// one at the anchor, from the objective and the distance, and one at zero, from the hinge and the size.
/// </summary>
/// <param name="program">The program.</param>
/// <param name="x">The point.</param>
/// <param name="gradient">That of the smooth part.</param>
/// <param name="multipliers">Those of the rows.</param>
/// <param name="tilt">The weight of the objective's own kinks.</param>
internal readonly ref struct Slopes(
    KinkedProgram program,
    ReadOnlySpan<double> x,
    ReadOnlySpan<double> gradient,
    ReadOnlySpan<double> multipliers,
    double tilt)
{
    private readonly ReadOnlySpan<double> _x = x, _gradient = gradient;
    private readonly ReadOnlySpan<double> _anchor = program.Anchor, _kinks = program.Kinks;
    private readonly ReadOnlySpan<double> _hinges = program.Hinges, _counted = program.Counted;
    private readonly double _size = multipliers[program.SizeRow], _distance = multipliers[program.DistanceRow];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Up(int i) => Between(i, SignAbove(_x[i]), SignAbove(_x[i] - _anchor[i]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Down(int i) => -Between(i, SignBelow(_x[i]), SignBelow(_x[i] - _anchor[i]));

    /// <summary>The derivative where x_i and x_i - a_i have these signs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Between(int i, double sizeSign, double distanceSign) =>
        _gradient[i] + (_size * _counted[i] * sizeSign) + (tilt * _hinges[i] * double.MinNative(sizeSign, 0))
        + (((tilt * _kinks[i]) + (_distance * _counted[i])) * distanceSign);

    /// <summary>The sign of the numbers just above a value. Adding zero turns -0 into 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double SignAbove(double value) => Math.CopySign(1, value + 0.0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double SignBelow(double value) => -SignAbove(-value);
}
