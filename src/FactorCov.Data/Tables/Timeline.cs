namespace FactorCov.Data;

/// <summary>The dates of a table in the form in which they are compared, in the order of the file.</summary>
internal sealed record Timeline(DateTime[] Dates, Frequency Frequency, bool IsUtc)
{
    /// <summary>
    /// Daily and slower rows keep the date as written and lose the time, which is only an exporter's habit. Intraday
    /// rows move to UTC if they have offsets.
    /// </summary>
    public static Timeline Of(DateColumn column, DateOrder order)
    {
        Stamp[] stamps = column.Parse(order);
        DateTime[] instants = Array.ConvertAll(stamps, stamp => Plain(stamp.Clock - (stamp.Offset ?? TimeSpan.Zero)));
        Frequency frequency = Frequency.Of(instants);
        if (frequency.Period != Period.Intraday)
        {
            DateTime[] days = Array.ConvertAll(stamps, stamp => Plain(stamp.Clock.Date));
            return new Timeline(days, Frequency.Of(days), IsUtc: false);
        }

        bool zoned = stamps[0].Offset is not null;
        return Array.FindIndex(stamps, stamp => stamp.Offset is not null != zoned) is >= 0 and int odd
            ? throw column.Error(odd, "differs from the first row in having a UTC offset. Give all times one, or none.")
            : new Timeline(instants, frequency, zoned);
    }

    private static DateTime Plain(DateTime date) => DateTime.SpecifyKind(date, DateTimeKind.Unspecified);
}
