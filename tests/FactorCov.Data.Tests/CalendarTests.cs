using System.Globalization;
using System.IO.Compression;
using static System.FormattableString;
using static FactorCov.Testing.TestEnvironment;

namespace FactorCov.Data.Tests;

public sealed class CalendarTests : FileTest
{
    private static readonly DateTime Monday = new(2021, 1, 4);

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void A_coin_costs_no_stock_its_Monday_and_its_own_weekend_is_compounded(bool asReturns, bool withFactors)
    {
        Func<DateTime, bool>[] open = [IsWeekday, IsWeekday, _ => true];
        string? factors = withFactors ? Table(Days(60).Where(IsWeekday), [IsWeekday], asReturns: true) : null;
        string file = Table(Days(60), open, asReturns);

        MarketData data = asReturns ? Returns(file, factors) : Prices(file, factors);

        Assert.Equal(Days(60).Where(IsWeekday).Skip(1), data.Returns.Dates);
        AssertFromCloseToClose(data, open);
        AssertSays(data.Warnings, "16 dates", "compounded");
    }

    [Fact]
    public void The_week_of_the_greater_number_is_kept()
    {
        Func<DateTime, bool> gulf = date => date.DayOfWeek is not (DayOfWeek.Friday or DayOfWeek.Saturday);
        Func<DateTime, bool>[] open = [gulf, gulf, IsWeekday];

        MarketData data = Prices(Table(Days(60).Where(date => date.DayOfWeek != DayOfWeek.Saturday), open));

        Assert.Equal(Days(60).Where(gulf).Skip(1), data.Returns.Dates);
        AssertFromCloseToClose(data, open);
    }

    [Theory]
    [InlineData(TradingWeek.Auto, 59)]
    [InlineData(TradingWeek.MondayToFriday, 43)]
    [InlineData(TradingWeek.MondayToSaturday, 51)]
    [InlineData(TradingWeek.SundayToThursday, 43)]
    [InlineData(TradingWeek.EveryDay, 59)]
    public void One_stock_takes_no_weekend_from_coins_unless_the_user_says_so(TradingWeek week, int days)
    {
        Func<DateTime, bool>[] open = [_ => true, _ => true, IsWeekday];

        MarketData data = MarketData.Load(new() { PricesPath = Write(Table(Days(60), open)), Week = week });

        Assert.Equal(days, data.Returns.Days);
        Assert.Empty(data.Warnings);
        AssertFromCloseToClose(data, open);
    }

    [Fact]
    public void One_Saturday_session_and_a_stock_with_four_prices_cost_no_Friday()
    {
        DateTime saturday = Monday.AddDays(19);
        bool Trades(DateTime date) => IsWeekday(date) || date == saturday;
        Func<DateTime, bool>[] open = [Trades, Trades, Trades, date => (date - saturday).Days is -3 or 0 or 2 or 3];

        Assert.Equal(Days(90).Where(Trades).Skip(1), Prices(Table(Days(90).Where(Trades), open)).Returns.Dates);
    }

    [Fact]
    public void A_daily_column_of_returns_among_monthly_ones_is_compounded()
    {
        MarketData data = Returns(
            "Date,A,B,C\n2024-01-31,0.01,0.02,0.03\n2024-02-14,,,0.1\n2024-02-29,0.02,-0.01,-0.2\n"
            + "2024-03-28,-0.01,0.01,0.01");

        AssertClose([0.03, -0.12, 0.01], data.Returns.Series(2));
        AssertSays(data.Warnings, "most columns are monthly", "'C'");
    }

    [Fact]
    public void A_thin_stock_s_file_neither_stops_a_folder_nor_sets_its_frequency()
    {
        Write(Table(Days(90).Where(date => date.DayOfWeek == DayOfWeek.Monday), [IsWeekday]), "A.csv");
        Array.ForEach(["B.csv", "C.csv"], name => Write(Table(Days(90).Where(IsWeekday), [IsWeekday]), name));

        MarketData data = MarketData.FromPrices(Folder);

        Assert.Equal((252, 64), (data.PeriodsPerYear, data.Returns.Days));
    }

    [Fact]
    public void One_Saturday_does_not_hide_the_day_from_which_dates_count()
    {
        IEnumerable<DateTime> dates = Days(60).Where(date => IsWeekday(date) || date == Monday.AddDays(19));
        string rows = string.Concat(dates.Select(d => Invariant($"\n{(d - DateTime.UnixEpoch).Days},{Price(d, 0)}")));
        Assert.Equal(Monday.AddDays(1), Prices($"Date,A{rows}").Returns.Dates[0]);
    }

    [Fact]
    public void Coins_alone_keep_their_weekends() =>
        Assert.Equal(59, Prices(Table(Days(60), [_ => true, date => date != Monday.AddDays(12)])).Returns.Days);

    [Theory]
    [InlineData(5, 1)]
    [InlineData(2, 3)]
    public void A_holiday_that_closes_several_assets_loses_no_return(int closed, int holidays)
    {
        Func<DateTime, bool> foreign =
            date => (date - Monday).Days is var day && (day % 28 != 9 || day / 28 >= holidays);
        Func<DateTime, bool>[] open = [.. Enumerable.Repeat(foreign, closed), .. Enumerable.Repeat(IsWeekday, 6)];

        MarketData data = Prices(Table(Days(200).Where(IsWeekday), open));

        AssertFromCloseToClose(data, open);
        AssertSays(data.Notes, $"{closed} assets were taken as holidays", "BlankPrices.Missing");
    }

    [Fact]
    public void Holidays_of_one_asset_show_by_coming_back_each_year()
    {
        Func<DateTime, bool>[] open = [date => date.Day != 11 || date.Month % 2 == 1, IsWeekday];
        AssertFromCloseToClose(Prices(Table(Days(900).Where(IsWeekday), open)), open);
    }

    [Fact]
    public void An_empty_row_is_a_holiday_without_factors_too()
    {
        Func<DateTime, bool>[] open = [date => IsWeekday(date) && date != Monday.AddDays(14)];
        MarketData data = Prices(Table(Days(30), open));
        Assert.Equal(Days(30).Where(open[0]).Skip(1), data.Returns.Dates);
        AssertFromCloseToClose(data, open);
    }

    [Theory]
    [InlineData(3, 0.02)]
    [InlineData(200, 0.001)]
    [InlineData(200, 0.05)]
    public void Scattered_holes_are_no_holidays(int assets, double rate)
    {
        Random random = new(assets);
        string path = Write(Table(
            Days(900).Where(IsWeekday),
            [.. Enumerable.Repeat<Func<DateTime, bool>>(_ => random.NextDouble() > rate, assets)]));

        Panel found = MarketData.FromPrices(path).Returns;

        Panel missing = MarketData.Load(new() { PricesPath = path, BlankPrices = BlankPrices.Missing }).Returns;
        Assert.All(Enumerable.Range(0, assets),
            i => Assert.Equal(missing.Series(i).ToArray(), found.Series(i).ToArray()));
    }

    [Fact]
    public void A_large_move_across_a_hole_is_named_and_the_advice_keeps_it()
    {
        DataOptions options = new() { PricesPath = Write(CleanPrices.Replace("20.5", "").Replace("19.25", "12")) };

        AssertSays(MarketData.Load(options).Warnings, "BBB -40.0% on 2024-01-31", "BlankPrices.Holiday");

        MarketData kept = MarketData.Load(options with { BlankPrices = BlankPrices.Holiday });
        AssertClose([double.NaN, -0.4, 0.75], kept.Returns.Series(1));
        Assert.Empty(kept.Warnings);
    }

    [Fact]
    public void Neither_a_long_suspension_nor_a_seldom_priced_asset_is_on_holiday()
    {
        Func<DateTime, bool>[] open =
        [
            IsWeekday,
            _ => true,
            date => IsWeekday(date) && date.Month != 2,
            date => date.DayOfWeek == DayOfWeek.Wednesday,
        ];

        Panel returns = Prices(Table(Days(90), open)).Returns;

        Assert.Equal(double.NaN, returns[returns.Dates.ToList().IndexOf(new DateTime(2021, 3, 1)), 2]);
        Assert.All(returns.Series(3).ToArray(), value => Assert.Equal(double.NaN, value));
    }

    [Theory]
    [InlineData(52)]
    [InlineData(12)]
    public void Markets_that_end_a_period_on_different_dates_share_its_row(int perYear)
    {
        bool Ends(DateTime date) => perYear == 52 ? date.DayOfWeek == DayOfWeek.Sunday : date.AddDays(1).Day == 1;
        bool EndsTrading(DateTime date) => IsWeekday(date) && (Ends(date)
            || (date.DayOfWeek == DayOfWeek.Friday && (Ends(date.AddDays(1)) || Ends(date.AddDays(2)))));

        MarketData data = Prices(Table(Days(728).Where(date => Ends(date) || EndsTrading(date)), [EndsTrading, Ends]));

        Assert.Equal((perYear, (2 * perYear) - 1), (data.PeriodsPerYear, data.Returns.Days));
        Assert.DoesNotContain(double.NaN, (double[])[.. data.Returns.Series(0), .. data.Returns.Series(1)]);
    }

    [MarketDataTheory]
    [InlineData(null)]
    [InlineData("F-F_Research_Data_Factors_daily.CSV")]
    public void The_world_s_indices_compound_to_their_prices(string? factors)
    {
        string path = MarketFile("world_2003_2019_prices.csv.gz");
        using StreamReader text = new(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        Dictionary<string, string> nikkei = text.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(',')).ToDictionary(cells => cells[0], cells => cells[3]);
        double Close(string date) => double.Parse(nikkei[date], CultureInfo.InvariantCulture);

        MarketData data = MarketData.Load(new()
        {
            PricesPath = path,
            FactorsPath = factors is null ? null : MarketFile(factors),
            From = new(2013, 1, 10),
            To = new(2014, 12, 10),
        });

        // Bills paid nothing in these years, so RF changes no return.
        double growth = data.Returns.Series(2).ToArray().Where(double.IsFinite).Aggregate(1.0, (g, r) => g * (1 + r));
        Assert.Equal(Close("2014-12-10") / Close("2013-01-09"), growth, 1e-10);
    }

    private static bool IsWeekday(DateTime date) => date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday);

    private static IEnumerable<DateTime> Days(int count) =>
        Enumerable.Range(0, count).Select(day => Monday.AddDays(day));

    private static double Price(DateTime date, int asset) => 100 + (2 * Math.Sin((date - Monday).Days * (asset + 1.3)));

    private static double Since(DateTime date, int asset, Func<DateTime, bool> isClose)
    {
        DateTime before = Enumerable.Range(1, 30).Select(days => date.AddDays(-days)).First(isClose);
        return (Price(date, asset) / Price(before, asset)) - 1;
    }

    private static string Table(IEnumerable<DateTime> dates, Func<DateTime, bool>[] open, bool asReturns = false) =>
        $"Date,{string.Join(',', open.Select((_, asset) => $"S{asset}"))}"
        + string.Concat(dates.Skip(asReturns ? 1 : 0).Select(date => Invariant($"\n{date:yyyy-MM-dd},")
            + string.Join(',', open.Select((isOpen, asset) => !isOpen(date) ? ""
                : Invariant($"{(asReturns ? Since(date, asset, isOpen) : Price(date, asset))}")))));

    private static void AssertFromCloseToClose(MarketData data, Func<DateTime, bool>[] open)
    {
        HashSet<DateTime> rows = [Monday, .. data.Returns.Dates];
        foreach ((int asset, Func<DateTime, bool> isOpen) in open.Index())
        {
            double Expected(DateTime date) =>
                isOpen(date) ? Since(date, asset, day => isOpen(day) && rows.Contains(day)) : double.NaN;
            AssertClose([.. data.Returns.Dates.Select(Expected)], data.Returns.Series(asset));
        }

        Assert.All(data.Warnings, warning => Assert.Contains("compounded into the next day", warning));
    }
}
