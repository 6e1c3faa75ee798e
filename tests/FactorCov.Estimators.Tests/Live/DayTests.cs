using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public class DayTests
{
    private const double Open = 0.2;

    private static readonly Panel Returns = SimulatedMarket.Sectors(assets: 300, days: 300).Returns;
    private static readonly FactorModel Night = FactorModel.Fit(Returns, null, new() { ForecastHorizon = 1 });

    [Theory]
    [InlineData(1.0, 1.0)]
    [InlineData(5.0, 0.9)]
    [InlineData(5.0, 0.3)]
    [InlineData(0.3, 0.6)]
    [InlineData(3.0, 0.01)]
    public void The_scales_are_those_of_the_plain_formulas(double size, double quoted)
    {
        Random random = new(1);
        double[] soFar = [.. Morning(size).Select(value => random.NextDouble() < quoted ? value : double.NaN)];
        (soFar[0], soFar[1]) = (9, 6 * size * Math.Sqrt(Open * Night.AssetVariances[1]));
        DaySoFar day = Night.MeasureDay(soFar, Open);
        (double market, double rest) = PlainDay.Scales(Night, soFar, Open);
        Close.To(market, day.MarketScale, 1e-9);
        Close.To(rest, day.RestScale, 1e-9);
    }

    [Fact]
    public void Usual_mornings_change_little_and_wild_ones_raise_the_risk_by_their_weight()
    {
        DaySoFar[] Days(double size) =>
            [.. Enumerable.Range(0, 200).Select(seed => Night.MeasureDay(Morning(size, seed), Open))];
        Assert.InRange(Days(1).Average(day => day.MarketScale), 0.95, 1.05);
        Assert.InRange(Days(1).Average(day => day.RestScale), 1, 1.05);
        Assert.InRange(Days(3).Average(day => day.RestScale), 3.7, 0.6 + (0.4 * 9));
        Assert.All(Days(0), day => Assert.True(day is { MarketScale: > 0.6 and < 0.65, RestScale: 1 }));
    }

    [Fact]
    public void A_crash_is_not_taken_for_bad_ticks_and_counts_for_more_than_a_rally()
    {
        double[] fall = [.. Morning(1).Select((value, k) => value - (5 * Math.Sqrt(Night.AssetVariances[k])))];
        DaySoFar crash = Night.MeasureDay(fall, Open), rally = Night.MeasureDay([.. fall.Select(x => -x)], Open);
        Assert.Equal((300, 0), (crash.Quotes, crash.Outliers));
        Assert.True(crash.MarketScale > rally.MarketScale && rally.MarketScale > 10, $"{crash} {rally}");
    }

    [Theory]
    [InlineData(0.5, 99.0)]
    [InlineData(1.0, -0.99)]
    [InlineData(3.0, 1e308)]
    public void A_few_bad_ticks_move_nothing_much(double size, double tick)
    {
        double[] soFar = Morning(size);
        DaySoFar clean = Night.MeasureDay(soFar, Open);
        soFar.AsSpan(10, 6).Fill(tick);
        DaySoFar day = Night.MeasureDay(soFar, Open);
        Assert.Equal(6, day.Outliers);
        Close.To(clean.MarketScale, day.MarketScale, 0.03);
        Close.To(clean.RestScale, day.RestScale, 0.03);
    }

    [Fact]
    public void A_bad_tick_that_is_the_first_quote_changes_nothing()
    {
        double[] soFar = [99, .. Enumerable.Repeat(double.NaN, 299)];
        Assert.True(Night.MeasureDay(soFar, Open) is { MarketScale: 1, RestScale: 1, Quotes: 0, Outliers: 1 });
    }

    [Fact]
    public void An_opening_gap_has_a_bounded_effect_however_little_time_has_passed()
    {
        double soon = Night.MeasureDay(Morning(1), 1e-4).RestScale;
        Assert.InRange(soon, 2, 4);
        Assert.InRange(Night.MeasureDay(Morning(1), 1e-12).RestScale, 1, 1.1 * soon);
        Assert.InRange(Night.MeasureDay(Morning(1), double.Epsilon).RestScale, 1, 1.1 * soon);
    }

    [Fact]
    public void Bad_input_is_refused_by_name()
    {
        Refuses(() => Night.MeasureDay(new double[3], Open), "300");
        Refuses(() => Night.MeasureDay(Morning(1), 20), "from 0 to 1");
        Refuses(() => Night.MeasureDay(Morning(1), double.NaN), "from 0 to 1");
        Refuses(() => Night.MeasureDay([double.PositiveInfinity, .. new double[299]], Open), Night.Assets[0]);
        Refuses(() => Night.ScaleTo(default), "another model");
        ModelStorage storage = new();
        FactorModel stored = Night.ScaleTo(Night.MeasureDay(Morning(2), Open), storage);
        Refuses(() => stored.ScaleTo(stored.MeasureDay(Morning(2), Open), storage), "lives in");
        Assert.True(stored.IsInvertible);
    }

    [Fact]
    public void A_firm_takes_its_accounts_along_until_the_next_model()
    {
        (Book firm, Book account) = (new(Night), new(Night));
        account.Join(firm);
        account.Fill(0, 1);
        DaySoFar day = Night.MeasureDay(Morning(4), Open);
        Assert.True(firm.Follow(day) && firm.Follow(day));
        firm.CarryTo(Night);
        Assert.All([firm, account], book => Close.To(Night.ScaleTo(day).AssetVariances[0], book.Variance, 1e-12));

        FactorModel next = FactorModel.Fit(Returns);
        firm.CarryTo(next);
        Assert.False(firm.Follow(day) || firm.Follow(default));
        Assert.All([firm, account], book => Close.To(next.AssetVariances[0], book.Variance, 1e-12));
    }

    [Fact]
    public void A_book_is_hedged_on_the_model_of_its_day_which_shares_the_statuses()
    {
        FactorModel night = Model();
        DaySoFar day = night.MeasureDay([.. Enumerable.Repeat(-0.2, 30)], Open);
        FactorModel scaled = night.ScaleTo(day);
        Book book = new(night);
        book.Fill(0, 1);
        book.Follow(day);
        Refuses(() => night.Hedge(book, [1], new double[1]), "ScaleTo");
        double[] trade = new double[1];
        Close.To(scaled.Hedge(book, [1], trade).Variance, book.VarianceAfter(1, trade[0]), 1e-10);
        night.Declare("A1", AssetStatus.Halted);
        Assert.Equal(AssetStatus.Halted, scaled.StatusOf(1));
    }

    [Fact]
    public void A_carried_position_is_scaled_with_the_rest()
    {
        Book book = new(Night);
        AssetHandle outside = book.HandleOf("outside");
        book.AssumeRisk(outside, volatility: 0.02, marketCorrelation: 0);
        book.Fill(outside, 1);
        DaySoFar day = Night.MeasureDay(Morning(4), Open);
        book.Follow(day);
        Close.To(day.RestScale * 0.02 * 0.02, book.Variance, 1e-12);
    }

    [Fact]
    public async Task No_order_slips_past_a_limit_while_the_day_changes_under_it()
    {
        FactorModel night = Model();
        DaySoFar[] days =
        [
            new() { ModelId = night.Id, MarketScale = 2, RestScale = 4 },
            new() { ModelId = night.Id, MarketScale = 9, RestScale = 4 },
            new() { ModelId = night.Id, MarketScale = 2, RestScale = 6 },
        ];

        // Every day has at least the risk of the first, which therefore judges whatever any of them let by.
        FactorModel calmest = night.ScaleTo(days[0]);
        double most = 4 * calmest.AssetVariances[0], highest = 0;
        for (int round = 0; round < 100; round++)
        {
            Book[] books = [new(night), new(night), new(night)];
            books[0].SetLimits(new() { ValueAtRisk = night.Tail().ValueAtRisk(Math.Sqrt(most)), Tail = night.Tail() });
            Array.ForEach(books[1..], account => account.SetLimits(new()));
            Array.ForEach(books[1..], account => account.Join(books[0]));
            books[0].Follow(days[0]);
            Task traders = Task.WhenAll(
                books[1..].Select((account, k) => Task.Run(() => Trade(account, new Random((2 * round) + k)))));
            for (int turn = 0; !traders.IsCompleted; turn++)
            {
                Assert.True(books[0].Follow(days[turn % days.Length]));
            }

            await traders;
            books[0].Follow(days[0]);
            double worst = OrderOutcomes.WorstVariance(calmest, books[1..]);
            Close.AtMost(most * (1 + 1e-12), worst);
            Close.AtLeast(worst, books[0].WorstVariance);
            highest = Math.Max(highest, worst);
        }

        Close.AtLeast(0.8 * most, highest);

        static void Trade(Book account, Random random)
        {
            for (int step = 0; step < 200; step++)
            {
                account.CancelOrder(step % 4);
                AssetHandle asset = account.HandleOf(account.Assets[random.Next(30)]);
                if (account.CheckOrder(asset, 4 * (random.NextDouble() - 0.5)).Largest is not 0 and double amount)
                {
                    account.PlaceOrder(step % 4, asset, amount);
                }
            }
        }
    }

    [Fact]
    public void Once_warm_nothing_allocates()
    {
        (double[] soFar, Book book, ModelStorage storage) = (Morning(3), new(Night), new());
        soFar[5] = double.NaN;
        void Update()
        {
            DaySoFar day = Night.MeasureDay(soFar, Open);
            book.Follow(day);
            Night.ScaleTo(day, storage);
        }

        Update();
        Update();
        Assert.Equal(0, Allocations.OnThisThread(Update));
    }

    [Fact]
    public void A_backtest_finds_that_mornings_help_where_they_show_the_days_volatility()
    {
        const int Days = 500, Assets = 300;
        (double[,] days, double[,] opens) = (new double[Days, Assets], new double[Days, Assets]);
        for (int day = 0; day < Days; day++)
        {
            double size = day * 7 % 61 < 6 ? 3 : 1;
            (double[] early, double[] late) = (Morning(size, 2 * day), Morning(2 * size, (2 * day) + 1));
            for (int k = 0; k < Assets; k++)
            {
                (opens[day, k], days[day, k]) = (early[k], ((1 + early[k]) * (1 + late[k])) - 1);
            }
        }

        BacktestOptions options = new() { Window = 200, Step = 100, Rivals = false, Opens = Panel.FromRows(opens) };
        MorningScore score = Backtest.Run(Panel.FromRows(days), null, options).Estimators[0].LongShort.Morning!;
        Assert.Equal(299, score.Days);
        Assert.InRange(score.WildBiasWithout, 1.8, 2.4);
        Assert.InRange(score.WildBias, 1, 1.5);
        Assert.InRange(score.LikelihoodGain, 0.03, 0.2);
        Refuses(() => Backtest.Run(Returns, null, options), "opens");
    }

    [MarketDataTheory]
    [InlineData(12)]
    public void On_hourly_coins_the_wildest_mornings_are_tamed(int hour)
    {
        Panel hours = FactorCov.Data.MarketData.FromPrices(
            TestEnvironment.MarketFile("coins_hourly_2021_2022_prices.csv.gz")).Returns;
        IGrouping<DateTime, int>[] days =
            [.. Enumerable.Range(0, hours.Days).GroupBy(row => hours.Dates[row].AddHours(-1).Date).Skip(1)];
        Panel Until(int last) => new(
            (from asset in Enumerable.Range(0, hours.Count)
             from day in days
             let rows = day.Where(row => hours.Dates[row] <= day.Key.AddHours(last))
             select rows.Aggregate(1.0, (growth, row) => growth * (1 + hours[row, asset])) - 1).ToArray(),
            hours.Names);
        BacktestRecord record = Backtest.Run(Until(24), null, new()
        {
            Window = 180,
            Step = 1,
            Rivals = false,
            Fit = new() { ForecastHorizon = 1 },
            Opens = Until(hour),
            Elapsed = hour / 24.0,
        }).Estimators[0];
        Assert.All([record.EqualWeight, record.MinimumVariance, record.LongShort], score =>
        {
            Assert.InRange(score.Morning!.WildBias, 0.85, 1.4);
            Assert.InRange(score.Morning.CalmBias, 0.85, 1.15);
            Assert.True(score.Morning.LikelihoodGain > 0);
        });
    }

    /// <summary>Returns at the open, so many times as large as the model expects.</summary>
    private static double[] Morning(double size, int seed = 1)
    {
        double[] returns = new double[Night.Assets.Count];
        Night.DrawScenarios(seed, returns);
        return [.. returns.Select(value => size * Math.Sqrt(Open) * value)];
    }
}
