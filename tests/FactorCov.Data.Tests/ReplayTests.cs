using static System.FormattableString;

namespace FactorCov.Data.Tests;

/// <summary>A replay of a file gives the last price over the first, whatever a fit leaves out in between.</summary>
public sealed class ReplayTests : FileTest
{
    private const int Days = 120;

    private static readonly DateTime[] Dates = [.. Enumerable.Range(0, 200)
        .Select(day => new DateTime(2024, 1, 1).AddDays(day))
        .Where(date => date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)).Take(Days)];

    [Theory]
    [InlineData(15, BlankPrices.Auto, false, -1)]
    [InlineData(2, BlankPrices.Missing, true, -1)]
    [InlineData(2, BlankPrices.Holiday, true, -1)]
    [InlineData(0, BlankPrices.Auto, true, 60)]
    public void It_gives_the_money_that_was_made(int halt, BlankPrices blanks, bool hasRate, int lostRow)
    {
        Random random = new(3);
        double[][] prices = [[100, 100, 100, 100]];
        for (int day = 1; day < Days; day++)
        {
            double market = 0.03 * (random.NextDouble() - 0.5);
            prices = [.. prices, [.. prices[^1].Select(price => price * (1 + market + (0.02 * random.NextDouble())))]];
            prices[day][0] *= day == 60 ? 0.4 : 1;
        }

        string Row(int day) => Invariant($"{Dates[day]:yyyy-MM-dd},") + string.Join(',', prices[day].Select(
            (price, asset) => asset == 0 && day < 60 && day >= 60 - halt ? "" : Invariant($"{price}")));
        IEnumerable<string> rows = Enumerable.Range(0, Days).Except([lostRow]).Select(Row);
        IEnumerable<string> rates = Dates.Select(date => Invariant($"{date:yyyy-MM-dd},0.001"));
        MarketData data = MarketData.Load(new()
        {
            PricesPath = Write("date,A,B,C,D\n" + string.Join('\n', rows)),
            FactorsPath = hasRate ? Write("date,RF\n" + string.Join('\n', rates)) : null,
            FactorsUnit = ReturnUnit.Decimal,
            BlankPrices = blanks,
        });
        (double[] moves, int[] estimated) = (new double[4], new int[4]);

        FactorModel.Fit(data.Returns).Replay(data.Returns.Slice(10, data.Returns.Days - 10), null, moves, estimated);

        Assert.All(moves.Index(), move =>
            Assert.Equal((prices[^1][move.Index] / prices[10][move.Index]) - 1, move.Item, 1e-12));
        Assert.Equal([0, 0, 0, 0], estimated);
        Assert.Equal(
            blanks != BlankPrices.Holiday,
            data.Warnings.Any(line => line.Contains("missing price or date: A -", StringComparison.Ordinal)));
    }
}
