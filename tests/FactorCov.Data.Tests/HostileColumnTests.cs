using static System.FormattableString;

namespace FactorCov.Data.Tests;

/// <summary>One odd column never changes how the others are read.</summary>
public sealed class HostileColumnTests : FileTest
{
    private static readonly DateTime Start = new(2021, 1, 4);

    private static readonly string[] Calendars = ["daily", "gulf", "coins", "weekly", "monthly", "hourly"];

    private static readonly string[] Hostile =
        ["sparse", "constant", "copy", "wild", "every day", "weekends", "weekdays", "own holidays", "one stray"];

    public static IEnumerable<object[]> Cases => Calendars.SelectMany(_ => Hostile, (a, b) => new object[] { a, b });

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_other_assets_keep_their_dates_and_returns(string calendar, string hostile)
    {
        for (int seed = 0; seed < 4; seed++)
        {
            Random random = new(seed);
            TimeSpan tick = TimeSpan.FromDays(calendar == "hourly" ? 1.0 / 48 : 1);
            DateTime[] all = [.. Enumerable.Range(0, 800).Select(step => Start + (step * tick))];
            DateTime[] open = Array.FindAll(all, date => Trades(calendar, date));
            all = Array.FindAll(all, date => date >= open[0] && date <= open[^1]);
            List<Dictionary<DateTime, double>> market =
                [.. Enumerable.Range(0, random.Next(4, 12)).Select(_ => Walk(open, 0.02, random))];
            for (int hole = 0; hole < 3; hole++)
            {
                market[0].Remove(open[(open.Length * (hole + 1) / 4) + random.Next(3)]);
            }

            MarketData clean = Prices(Table(market, market.Count));
            int place = random.Next(market.Count + 1);
            market.Insert(place, hostile switch
            {
                "sparse" => Walk(all.Where(_ => random.Next(30) == 0), 0.02, random),
                "constant" => Walk(all, 0, random),
                "copy" => market[0],
                "wild" => Walk(open, 6, random),
                "every day" => Walk(all, 0.02, random),
                "weekends" => Walk(all.Where(date => !IsWeekday(date)), 0.02, random),
                "weekdays" => Walk(all.Where(IsWeekday), 0.02, random),
                "own holidays" => Walk(open.Where(date => date.Day != 11), 0.02, random),
                _ => Walk(open.Append(all.Except(open).LastOrDefault(open[0])).Distinct(), 0.02, random),
            });

            MarketData data = Prices(Table(market, place));

            Assert.Equal(clean.Returns.Dates, data.Returns.Dates);
            Assert.Equal(clean.PeriodsPerYear, data.PeriodsPerYear);
            Assert.All(clean.Returns.Names.Index(), asset => Assert.Equal(
                clean.Returns.Series(asset.Index).ToArray(),
                data.Returns.Series(data.Returns.IndexOf(asset.Item)).ToArray()));
        }
    }

    private static bool IsWeekday(DateTime date) => date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday);

    private static bool Trades(string calendar, DateTime date) => calendar switch
    {
        "daily" => IsWeekday(date) && date.DayOfYear % 40 != 0,
        "gulf" => IsWeekday(date.AddDays(1)) && date.DayOfYear % 40 != 0,
        "weekly" => date.DayOfWeek == DayOfWeek.Friday,
        "monthly" => date.Day == 25,
        "hourly" => date.Minute == 0,
        _ => true,
    };

    private static Dictionary<DateTime, double> Walk(IEnumerable<DateTime> dates, double size, Random random)
    {
        double price = 20 + (80 * random.NextDouble());
        return dates.ToDictionary(date => date, _ => price *= Math.Exp(size * (random.NextDouble() - 0.5)));
    }

    private static string Table(List<Dictionary<DateTime, double>> columns, int hostile) =>
        $"Date,{string.Join(',', columns.Select((_, i) => i == hostile ? "ODD" : $"S{(i < hostile ? i : i - 1)}"))}"
        + string.Concat(columns.SelectMany(column => column.Keys).Distinct().Order().Select(date =>
            Invariant($"\n{date:yyyy-MM-dd HH:mm},") + string.Join(',', columns.Select(
                column => column.TryGetValue(date, out double price) ? Invariant($"{price}") : ""))));
}
