using System.Runtime.CompilerServices;

namespace FactorCov;

/// <summary>The least and the most that a sum over the positions can become. Both ends can really be reached.</summary>
internal struct ExtentSum
{
    private CompensatedSum _low, _high;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Change(Extent before, Extent after)
    {
        _low = _low.Plus(-before.Low).Plus(after.Low);
        _high = _high.Plus(-before.High).Plus(after.High);
    }

    /// <summary>How far it can go up (1) or down (-1) and stay in a range. Past that end, it is negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Room(double side, double minimum, double maximum) =>
        new Extent(minimum, maximum).Towards(side) - new Extent(_low.Value, _high.Value).Towards(side);
}
