using FactorCov.Kernels;

namespace FactorCov;

/// <summary>What a guarded refit asks of its window before it fits. It costs one reading of the returns.</summary>
internal sealed class FeedGuard
{
    private readonly Buffer<Profile> _profiles = new();
    private readonly BrokenDays _broken = new();

    /// <summary>The broken days of the last window.</summary>
    public ReadOnlySpan<BrokenDays.Run> Runs => _broken.Runs;

    /// <summary>What is wrong with the latest day, if the feed is broken now.</summary>
    public FitWarning? Inspect(Sample window)
    {
        Span<Profile> profiles = _profiles.Resize(window.Returns.Columns);
        for (int column = 0; column < profiles.Length; column++)
        {
            profiles[column] = Profile.Of(window.Returns.Column(column));
        }

        _broken.Find(window, profiles);
        return Runs is [.., BrokenDays.Run last] && last.End == window.Days ? last.ToWarning(window) : null;
    }
}
