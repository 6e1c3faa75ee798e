using FactorCov.Data;
using FactorCov.Kernels;
using Xunit.Abstractions;
using static FactorCov.FitWarningKind;

namespace FactorCov.Estimators.Tests;

/// <summary>The guard's verdict needs no fit, so it can be asked on every day of every real market.</summary>
public sealed class GuardReplayTests(ITestOutputHelper output)
{
    private const int Window = 250, Trials = 60;

    [MarketDataTheory]
    [InlineData("30_Industry_Portfolios_daily_CSV.zip")]
    [InlineData("49_Industry_Portfolios.CSV")]
    [InlineData("F-F_Research_Data_5_Factors_2x3_daily_CSV.zip")]
    [InlineData("F-F_Research_Data_Factors.CSV")]
    [InlineData("F-F_Research_Data_Factors_daily.CSV")]
    [InlineData("coins_hourly_2021_2022_prices.csv.gz")]
    [InlineData("currencies_2006_2016_prices.csv.gz")]
    [InlineData("funds_2008_2026_prices.csv.gz")]
    [InlineData("futures_2008_2018_prices.csv.gz")]
    [InlineData("india_2011_2017_prices.csv.gz")]
    [InlineData("japan_2008_2018_prices.csv.gz")]
    [InlineData("sp500_2000_2011_prices.csv.gz")]
    [InlineData("sp500_2007_2011_opens.csv.gz")]
    [InlineData("sp500_2010_2011_uncleaned_prices.csv.gz")]
    [InlineData("us_2012_2014_prices.csv.gz")]
    [InlineData("us_2014_2017_prices.csv.gz")]
    [InlineData("us_2016_2019_prices.csv.gz")]
    [InlineData("world_2003_2019_prices.csv.gz")]
    [InlineData("world_stocks_2008_2015_prices.csv.gz")]
    public void No_real_day_is_held_back_and_broken_ones_are(string file)
    {
        Panel returns = Load(file);
        Sample all = Sample.Of(returns, null);
        FeedGuard guard = new();
        SortedSet<string> named = [];
        int held = 0;
        for (int end = 20; end <= all.Days; end++)
        {
            Sample window = all.Slice(Math.Max(0, end - Window), Math.Min(end, Window));
            held += guard.Inspect(window) is null ? 0 : 1;
            foreach (BrokenDays.Run run in guard.Runs)
            {
                named.Add($"{run.Kind} {run.Value} {window.Describe(run.First)} +{run.End - run.First}");
            }
        }

        int percent = Caught(all, DaysInOtherUnit, 1, (today, _) => 100 * today);
        int small = Caught(all, DaysInOtherUnit, 1, (today, _) => today / 100);
        int zeros = Caught(all, ZeroDays, 5, (today, _) => 0 * today);
        int repeated = Caught(all, RepeatedDays, 1, (_, before) => before);
        output.WriteLine(
            $"{file}: {returns.Count} assets, {all.Days - 19} days, {held} held. Of {Trials}: percent {percent}, "
            + $"hundredth {small}, zeros {zeros}, repeated {repeated}. {string.Join("; ", named.Take(12))}");
        Assert.Empty(named);

        // A trial may fall on a holiday. A few factors are no crowd, and show another unit only on some days.
        Close.AtLeast(Trials - 2, Math.Min(zeros, repeated));
        Close.AtLeast(returns.Count >= 10 ? Trials - 2 : Trials / 2, percent);
        Close.AtLeast(returns.Count >= 10 ? Trials - 2 : 0, small);
    }

    [MarketDataTheory]
    [InlineData("30_Industry_Portfolios_daily_CSV.zip", 1929)]
    [InlineData("30_Industry_Portfolios_daily_CSV.zip", 1987)]
    [InlineData("sp500_2000_2011_prices.csv.gz", 2008)]
    public void Every_day_of_a_black_October_goes_into_service(string file, int year)
    {
        Panel returns = Load(file);
        using RollingEstimator estimator = new(returns.Names, [], Window, new() { ForecastHorizon = 1, Threads = 1 });
        int first = returns.DaysBefore(new DateTime(year, 10, 1));
        int end = returns.DaysBefore(new DateTime(year, 11, 1));
        for (int day = first - Window; day < end; day++)
        {
            estimator.Push(returns.Row(day), [], returns.Dates[day]);
            Assert.True(day < first || estimator.TryRefit(out _));
        }

        using ModelLease lease = estimator.Acquire();
        Assert.Equal((end - first, Window), (lease.Version, lease.Model.Diagnostics.Observations));
    }

    private static Panel Load(string file) => (file.EndsWith(".gz", StringComparison.Ordinal)
        ? MarketData.FromPrices(TestEnvironment.MarketFile(file))
        : MarketData.FromReturns(TestEnvironment.MarketFile(file))).Returns;

    /// <summary>Breaks the last days of windows from all through the market, and counts those held back.</summary>
    private static int Caught(Sample all, FitWarningKind kind, int days, Func<double, double, double> broken)
    {
        FeedGuard guard = new();
        MatrixSpan copy = new(new double[Window * all.Returns.Columns], Window, all.Returns.Columns);
        int caught = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            Sample real = all.Slice((all.Days - Window) * trial / (Trials - 1), Window);
            real.Returns.CopyTo(copy);
            for (int asset = 0; asset < copy.Columns; asset++)
            {
                for (int day = Window - days; day < Window; day++)
                {
                    copy[day, asset] = broken(copy[day, asset], copy[day - 1, asset]);
                }
            }

            FitWarning? fault = guard.Inspect(new Sample(copy, real.AssetNames, real.Factors, [], real.Dates));
            caught += fault?.Kind == kind ? 1 : 0;
        }

        return caught;
    }
}
