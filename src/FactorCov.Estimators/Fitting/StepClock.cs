using System.Diagnostics;

namespace FactorCov;

/// <summary>Times one step after another.</summary>
internal struct StepClock()
{
    private long _start = Stopwatch.GetTimestamp();

    public TimeSpan Lap()
    {
        long previous = _start;
        _start = Stopwatch.GetTimestamp();
        return Stopwatch.GetElapsedTime(previous, _start);
    }
}
