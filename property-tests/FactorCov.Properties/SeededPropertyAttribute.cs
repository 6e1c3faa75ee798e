using FsCheck.Xunit;

namespace FactorCov.Properties;

/// <summary>A property that draws the same cases on every run. Set FACTORCOV_SEED to try others.</summary>
public sealed class SeededPropertyAttribute : PropertyAttribute
{
    public SeededPropertyAttribute()
    {
        Replay = $"{Environment.GetEnvironmentVariable("FACTORCOV_SEED") ?? "2011"},3320001";
        Arbitrary = [typeof(Generators)];
        MaxTest = 60;
        QuietOnSuccess = true;
    }
}
