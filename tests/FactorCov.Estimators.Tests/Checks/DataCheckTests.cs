using FactorCov.Data;
using FactorCov.Kernels;
using static FactorCov.FitWarningKind;

namespace FactorCov.Estimators.Tests;

public sealed class DataCheckTests
{
    private static readonly FitOptions Forecast = new() { ForecastHorizon = 1 };

    public static TheoryData<string> Names => [.. Faults.All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fault_is_found_at_any_frequency_and_unit_with_or_without_dates_and_a_rate(string fault)
    {
        foreach ((int daysPerRow, int rows) in new[] { (1, 300), (5, 200), (21, 120) })
        {
            FaultyMarket market = new(12, rows, daysPerRow);
            Faults.Finding[] due = Faults.All[fault](market);
            for (int form = 0; form < 8; form++)
            {
                Panel returns =
                    market.ReturnPanel(form % 2 == 0 ? 1 : 100, dated: form / 2 % 2 == 0, lessRate: form >= 4);
                FitWarning[] found = Faults.Found(FactorModel.Fit(returns, market.FactorPanel()));
                Assert.True(
                    found.Length == due.Length && due.All(finding => found.Any(finding.Matches)),
                    $"Rows of {daysPerRow} days, form {form}: {string.Join(' ', found)}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_file_arrays_a_slice_and_a_rolling_window_draw_the_same_warnings(string fault)
    {
        const int Before = 7;
        FaultyMarket market = new(12, 250);
        int due = Faults.All[fault](market).Length;
        (Panel returns, Panel factors) = (market.ReturnPanel(), market.FactorPanel());
        FactorModel fromArrays = FactorModel.Fit(returns, factors);
        Assert.Equal(due, Faults.Found(fromArrays).Length);

        using TemporaryFolder folder = new();
        market.Write(folder.Path);
        MarketData data = MarketData.FromReturns(folder.File("returns.csv"), folder.File("factors.csv"));
        Assert.Equal(fromArrays.Warnings, FactorModel.Fit(data.Returns, data.Factors).Warnings);

        // Wild days stand before those of the market, and must leave no trace.
        DateTime[] dates =
            [.. Enumerable.Range(-Before, Before).Select(day => market.Dates[0].AddDays(day)), .. market.Dates];
        Panel Longer(Panel panel) => new(
            Enumerable.Range(0, panel.Count)
                .SelectMany(i => (double[])[.. Enumerable.Repeat(77.0, Before), .. panel.Series(i)])
                .ToArray(),
            panel.Names,
            dates);
        (returns, factors) = (Longer(returns), Longer(factors));
        Assert.Equal(
            fromArrays.Warnings,
            FactorModel.Fit(returns.Slice(Before, market.Rows), factors.Slice(Before, market.Rows)).Warnings);

        using RollingEstimator rolling = new(returns.Names, factors.Names, market.Rows);
        foreach ((int day, DateTime date) in dates.Index())
        {
            double[] Row(Panel panel) => [.. Enumerable.Range(0, panel.Count).Select(i => panel[day, i])];
            rolling.Push(Row(returns), Row(factors), date);
        }

        rolling.Refit();
        using ModelLease lease = rolling.Acquire();
        Assert.Equal(fromArrays.Warnings, lease.Model.Warnings);
    }

    [Fact]
    public void Ticks_and_frozen_stretches_with_the_move_that_ends_them_are_unreliable()
    {
        FaultyMarket market = new(6, 200);
        market.Misprice("S001", 50, 10);
        market.Idle("S001", row => row is >= 20 and < 40);
        market.Idle("S002", row => row >= 150);
        market.Returns["S004"][70] = 99;

        (DataChecks checks, List<FitWarning> warnings) = Run(market.ReturnPanel(), options: Forecast);

        Assert.Equal([new(1, 50, 2), new(1, 20, 21), new DataChecks.Stretch(2, 150, 50)], checks.Unreliable.ToArray());
        Assert.Equal([false, false, true, false, false, false], checks.Stopped.ToArray());
        Assert.Equal(
            [BadTickLeftOut, FrozenPriceLeftOut, FrozenPriceLeftOut, ImpossibleReturn],
            warnings.Select(each => each.Kind));
        Assert.Equal(
            "The price of 'S001' is frozen from 2021-02-01 to 2021-02-26. The forecast left those days out.",
            warnings[1].ToString());
    }

    [Theory]
    [InlineData(1, 1, 0, false)]
    [InlineData(1, 2, 0, false)]
    [InlineData(1, 3, 0, true)]
    [InlineData(1, 6, 5, false)]
    [InlineData(1, 10, 7, true)]
    [InlineData(5, 1, 0, false)]
    [InlineData(5, 2, 0, true)]
    [InlineData(21, 1, 0, true)]
    public void A_holiday_is_not_a_stop(int daysPerRow, int missing, int longestHoliday, bool hasStopped)
    {
        FaultyMarket market = new(5, 150, daysPerRow);
        market.Returns["S002"].AsSpan(^missing).Fill(double.NaN);
        market.Returns["S002"].AsSpan(40, longestHoliday).Fill(double.NaN);
        Assert.Equal(hasStopped, FactorModel.Fit(market.ReturnPanel()).BasisOf(2).HasStopped);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_flat_price_has_stopped_and_cash_that_earns_interest_has_not(bool lessRate)
    {
        FaultyMarket market = new(5, 150);
        Array.Clear(market.Returns["S001"]);
        market.Returns["S002"] = [.. market.Rate().Select(rate => 2.5 * rate)];

        FactorModel model = FactorModel.Fit(market.ReturnPanel(lessRate: lessRate));

        Assert.Equal((true, false), (model.BasisOf(1).HasStopped, model.BasisOf(2).HasStopped));
        Assert.StartsWith("'S001' is constant", Assert.Single(Faults.Found(model)).ToString());
    }

    [Theory]
    [InlineData(1, 2, 1, false, true)]
    [InlineData(1, 0.25, 1, false, true)]
    [InlineData(5, 3, 1, false, true)]
    [InlineData(1, 2, 5, false, false)]
    [InlineData(1, 2, 1, true, false)]
    [InlineData(21, 2, 1, false, false)]
    public void A_crash_is_not_a_split(int daysPerRow, double ratio, double aftermath, bool marketToo, bool isSplit)
    {
        FaultyMarket market = new(12, 200, daysPerRow);
        foreach (double[] returns in market.Returns.Values.Take(marketToo ? 12 : 1))
        {
            returns[100] = ((1 + returns[100]) / ratio) - 1;
            Array.ForEach([101, 102, 103, 104, 105], day => returns[day] *= aftermath);
        }

        Assert.Equal(isSplit ? [UnadjustedSplit] : [], Run(market.ReturnPanel()).Warnings.Select(each => each.Kind));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(0)]
    public void A_tick_is_found_in_a_stock_that_trades_once_a_fortnight(double between)
    {
        FaultyMarket market = new(12, 200);
        double[] thin = market.Returns["S003"] = [.. market.Noise(0.03).Select((r, i) => i % 10 == 9 ? r : between)];
        (thin[59], thin[69]) = (99, -0.99);

        FitWarning tick = Assert.Single(Run(market.ReturnPanel()).Warnings, each => each.Kind != ThinTrading);
        Assert.Equal((BadTick, 59, 69), (tick.Kind, tick.FirstDay, tick.LastDay));
    }

    [Fact]
    public void A_warrant_is_in_no_other_unit_and_a_thin_stock_s_usual_pause_is_no_stop()
    {
        FaultyMarket market = new(12, 200);
        market.Returns["S003"] = [.. market.Noise(0.45).Select(move => Math.Exp(move) - 1)];
        market.Returns["S004"] = [.. market.Noise(0.02).Select((move, day) => day % 20 < 3 ? move : double.NaN)];

        Assert.DoesNotContain(Run(market.ReturnPanel()).Warnings, each => each.Kind is OtherUnit or StoppedTrading);
    }

    [Fact]
    public void Groups_on_alternate_days_have_none_in_common()
    {
        FaultyMarket market = new(10, 200);
        foreach ((int asset, double[] returns) in market.Returns.Values.Index())
        {
            Enumerable.Range(0, 100).ToList().ForEach(pair => returns[(2 * pair) + (asset % 2)] = double.NaN);
        }

        FitWarning warning = Assert.Single(Run(market.ReturnPanel()).Warnings);
        Assert.Equal(
            (NoCommonDays, "S000", "S001", 10), (warning.Kind, warning.Asset, warning.OtherAsset, warning.Value));
    }

    [Fact]
    public void One_shifted_factor_among_others_is_named_with_its_direction()
    {
        FaultyMarket market = new(20, 300);
        double[] style = market.Noise(0.01);
        foreach ((int asset, string name) in market.Returns.Keys.ToArray().Index())
        {
            market.Returns[name] = [.. market.Returns[name].Zip(style, (r, s) => r + (asset % 2 == 0 ? s : -s))];
        }

        market.Factors["Style"] = [.. style[1..], 0];

        FitWarning warning = Assert.Single(Run(market.ReturnPanel(), market.FactorPanel()).Warnings);
        Assert.Equal((ShiftedFactor, "Style", null, -1), (warning.Kind, warning.Factor, warning.Asset, warning.Value));
    }

    [Fact]
    public void The_first_faults_allocate_nothing_and_threads_change_nothing()
    {
        FaultyMarket market = new(300, 120);
        (Panel clean, Panel factors) = (market.ReturnPanel(), market.FactorPanel());
        Array.ForEach(["bad row", "frozen to the end"], fault => Faults.All[fault](market));
        market.Returns["S250"] = [.. clean.Series(250).ToArray().Select(value => value / 100)];
        market.Idle("S200", row => row % 2 == 0);
        market.Returns["S201"].AsSpan(50).Fill(double.NaN);
        Panel faulty = market.ReturnPanel();
        List<FitWarning> expected = Run(faulty, factors).Warnings;
        using WorkerTeam team = new(3);

        long bytes = Allocations.Least(3, () =>
        {
            (DataChecks checks, List<FitWarning> warnings) = (new(), []);
            checks.Run(Sample.Of(clean, factors), FitOptions.Default, warnings, team);
            long during =
                Allocations.During(() => checks.Run(Sample.Of(faulty, factors), FitOptions.Default, warnings, team));
            Assert.Equal(expected, warnings);
            return during;
        });

        Assert.Equal((303, 5), (expected.Count, expected.DistinctBy(each => each.Kind).Count()));
        Assert.Equal(0, bytes);
    }

    [Fact]
    public void Any_values_give_stretches_and_days_within_the_sample()
    {
        Random random = new(5);
        double[] odd =
            [double.NaN, double.PositiveInfinity, double.NegativeInfinity, 0, -1, 99, -0.99, 1e308, 1e-200, -1e-4];
        for (int trial = 0; trial < 1000; trial++)
        {
            (int days, double share, double last) = (random.Next(40), random.NextDouble(), 0);
            double Draw() => last = random.NextDouble() > share ? (random.NextDouble() - 0.5) / 20
                : random.Next(3) == 0 ? odd[random.Next(odd.Length)] : last;
            Panel Any(int count) => new(
                Enumerable.Range(0, count * days).Select(_ => Draw()).ToArray(),
                Enumerable.Range(0, count).Select(i => $"S{i}"));

            (DataChecks checks, List<FitWarning> warnings) = Run(Any(random.Next(1, 7)), Any(random.Next(1, 3)));

            Assert.All(checks.Unreliable.ToArray(), each => Assert.InRange(each.Days, 2, days - each.FirstDay));
            Assert.All(warnings, each => Assert.True(double.IsFinite(each.Value) && !(each.FirstDay > each.LastDay)));
        }
    }

    [Fact]
    public void The_profile_is_that_of_plain_loops_at_every_length()
    {
        Random random = new(3);
        for (int length = 3; length < 130; length++)
        {
            double[] x = [.. Enumerable.Range(0, length).Select(day =>
                day % (length - 1) == 0 ? 0.01
                : random.Next(9) switch { 0 => double.NaN, < 5 => 0, _ => random.NextDouble() - 0.5 })];
            double[] moves = [.. x.Where(value => Math.Abs(value) > 0).Select(Math.Abs).Order()];

            Profile profile = Profile.Of([double.NaN, .. x, double.NaN]);

            Assert.Equal((1, length + 1, x.Count(double.IsFinite)), (profile.First, profile.End, profile.Known));
            Assert.Equal((x.Count(value => value == 0), moves[^1]), (profile.Zeros, profile.Largest));
            Assert.Equal(moves[..^1].Average(), profile.Size, 1e-14);
            double[] steps = [.. x.Zip(x[1..], (a, b) => Math.Abs(a - b))];
            Assert.Equal(steps.Where(double.IsFinite).Sum() / (moves.Length - 1), profile.Step, 1e-13);
            (double small, double nothing) = (Profile.HighestRate * profile.Reach, Profile.LowestRate * profile.Reach);
            Assert.Equal(x[1..].Count(value => value >= -small && value <= nothing), profile.SmallLosses);
            Assert.Equal(x[1..].Count(value => value > nothing && value <= small), profile.SmallGains);
            int longest = string.Concat(steps.Select(step => step > Profile.QuietStep * profile.Reach ? ' ' : 'q'))
                .Split(' ').Max(run => run.Length);
            Assert.InRange(profile.LongestQuiet, longest < 3 ? 0 : longest, longest + 4);
        }
    }

    [MarketDataTheory]
    [InlineData("funds_2008_2026", "")]
    [InlineData("world_2003_2019", "StoppedTrading STOXX50E")]
    [InlineData("sp500_2000_2011", "UnadjustedSplit KSU, FrozenPrice TTWO")]
    [InlineData("japan_2008_2018", "FrozenPrice 6103.T")]
    [InlineData("us_2012_2014", "UnadjustedSplit DVA, UnadjustedSplit SCL, UnadjustedSplit UAA")]
    public void Real_crashes_and_quiet_funds_draw_no_warning(string file, string expected)
    {
        List<FitWarning> warnings =
            Run(MarketData.FromPrices(TestEnvironment.MarketFile($"{file}_prices.csv.gz")).Returns).Warnings;

        IEnumerable<string> found =
            warnings.Where(each => each.Kind != ThinTrading).Select(each => $"{each.Kind} {each.Asset}");
        Assert.Equal(expected.Split(", ", StringSplitOptions.RemoveEmptyEntries).Order(), found.Distinct().Order());
        Assert.InRange(warnings.Count(each => each.Kind == ThinTrading), 0, 11);
    }

    private static (DataChecks Checks, List<FitWarning> Warnings) Run(
        Panel returns, Panel? factors = null, FitOptions? options = null)
    {
        using WorkerTeam team = new(1);
        (DataChecks checks, List<FitWarning> warnings) = (new(), []);
        checks.Run(Sample.Of(returns, factors), options ?? FitOptions.Default, warnings, team);
        return (checks, warnings);
    }
}
