namespace FactorCov.Data;

/// <summary>The dates of a table in the form in which they are compared, in the order of the file.</summary>
internal sealed record Timeline(DateTime[] Dates, Frequency Frequency, bool IsUtc)
{
    /// <summary>
    /// Daily and slower rows keep the date as written and lose the time, which is only an exporter's habit. Intraday
    /// rows move to UTC if they have offsets.
    /// </summary>
    public static Timeline Of(DateCells column, ReadContext context)
    {
        Stamp[] stamps = column.Parse(context);
        DateTime[] dates = new DateTime[stamps.Length];
        bool timed = false;
        for (int i = 0; i < dates.Length; i++)
        {
            dates[i] = Plain(stamps[i].Clock - stamps[i].Offset.GetValueOrDefault());
            timed |= dates[i] != stamps[i].Clock.Date;
        }

        Frequency frequency = Frequency.Of(dates);
        if (!timed)
        {
            return new Timeline(dates, frequency, IsUtc: false);
        }

        if (frequency.Period != Period.Intraday)
        {
            DateTime[] days = Days(stamps, column, context);
            return new Timeline(days, Frequency.Of(days), IsUtc: false);
        }

        bool zoned = stamps[0].Offset is not null;
        return Array.FindIndex(stamps, stamp => stamp.Offset is not null != zoned) is >= 0 and int odd
            ? throw column.Error(odd, "differs from the first row in having a UTC offset. Give all times one, or none.")
            : new Timeline(dates, frequency, zoned);
    }

    /// <summary>The numbers of the dates, earliest first, and equal ones in the order of the file.</summary>
    public int[] Order()
    {
        int[] order = new int[Dates.Length];
        bool sorted = true;
        for (int i = 0; i < order.Length; i++)
        {
            order[i] = i;
            sorted &= i == 0 || Dates[i - 1] <= Dates[i];
        }

        return sorted ? order : [.. order.OrderBy(index => Dates[index].Ticks)];
    }

    // East of Greenwich, midnight falls on the day before in UTC.
    private static DateTime[] Days(Stamp[] stamps, DateCells column, ReadContext context)
    {
        bool inUtc = stamps.All(stamp => stamp.Offset is null ? column.StoresUtc : stamp.Offset == TimeSpan.Zero);
        if (inUtc && TimeZones.Chosen(context, column.File) is { } zone)
        {
            return Array.ConvertAll(
                stamps, stamp => Plain(TimeZoneInfo.ConvertTimeFromUtc(Plain(stamp.Clock), zone).Date));
        }

        DateTime[] days = Array.ConvertAll(stamps, stamp => Plain(stamp.Clock.Date));
        if (inUtc && stamps.All(stamp => stamp.Clock is { Hour: >= 10, Minute: 0 or 30, Second: 0 }) && SeemEarly(days))
        {
            context.Warnings.Add($"{column.File}: times such as {Wording.Date(stamps[0].Clock)} UTC look like "
                + "midnights further east, which would date every row a day early. If so, give FileFormat.TimeZone, "
                + "such as Europe/Berlin or +09:00.");
        }

        return days;
    }

    // The weeks run from Sunday to Thursday, but for a special session.
    private static bool SeemEarly(DateTime[] days) =>
        days.Count(day => day.DayOfWeek == DayOfWeek.Sunday)
        > 4 * days.Count(day => day.DayOfWeek is DayOfWeek.Friday or DayOfWeek.Saturday);

    private static DateTime Plain(DateTime date) => DateTime.SpecifyKind(date, DateTimeKind.Unspecified);
}
