namespace FactorCov.Native;

/// <summary>Nanoseconds since 1970. What is below the 100 of a <see cref="DateTime"/>'s tick is dropped.</summary>
internal static class Time
{
    /// <summary>FC_NO_TIME.</summary>
    private const long None = long.MinValue;

    public static DateTime? Read(long time) => time == None
        ? null
        : new DateTime(DateTime.UnixEpoch.Ticks + (time / TimeSpan.NanosecondsPerTick), DateTimeKind.Unspecified);

    public static long Write(DateTime? date) =>
        date is DateTime known ? checked((known - DateTime.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick) : None;
}
