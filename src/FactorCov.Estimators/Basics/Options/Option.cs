using System.Runtime.CompilerServices;

namespace FactorCov;

internal static class Option
{
    /// <summary>Passes on a valid value of the calling property, and refuses another by that property's name.</summary>
    public static T Require<T>(T value, bool valid, string expected, [CallerMemberName] string option = "") => valid
        ? value
        : throw new ArgumentOutOfRangeException(
            option, FormattableString.Invariant($"{option} must be {expected}, not {value}."));
}
