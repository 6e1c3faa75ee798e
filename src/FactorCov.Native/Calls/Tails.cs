namespace FactorCov.Native;

/// <summary>
/// The last few tails that were asked for. C names one by its numbers each time, and a Student-t quantile costs as much
/// as dozens of variances.
/// </summary>
internal static class Tails
{
    private static readonly LossTail?[] Recent = new LossTail?[16];
    private static uint _made;

    public static LossTail Of(double? degreesOfFreedom, double level, double horizon)
    {
        foreach (LossTail? tail in Recent)
        {
            if (tail?.Level == level && tail.Horizon == horizon && tail.DegreesOfFreedom == degreesOfFreedom)
            {
                return tail;
            }
        }

        return Recent[Interlocked.Increment(ref _made) % Recent.Length] = LossTail.Of(degreesOfFreedom, level, horizon);
    }
}
