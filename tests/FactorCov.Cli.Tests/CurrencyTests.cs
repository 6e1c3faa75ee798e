using System.Text.Json.Nodes;

namespace FactorCov.Cli.Tests;

/// <summary>Six stocks, of which E0 to E2 are priced in euros.</summary>
public sealed class CurrencyTests : ToolTest
{
    private const string Named = "--exposures currencies.csv --json";

    public CurrencyTests()
    {
        Random random = new(5);
        double[] levels = [1, 1, 1, 1, 1, 1, 1];
        List<string> prices = ["date,E0,E1,E2,U0,U1,U2"], rates = ["date,EUR"];
        for (int day = 0; day < 300; day++)
        {
            double market = random.NextDouble() - 0.5;
            double Move(int series) => 0.02 * (random.NextDouble() - 0.5 + (series < 6 ? market : 0));
            levels = [.. levels.Select((level, series) => level * (1 + Move(series)))];
            string date = Invariant($"{new DateTime(2023, 1, 1).AddDays(day):yyyy-MM-dd}");
            prices.Add($"{date},{string.Join(',', levels[..6].Select(level => Invariant($"{level}")))}");
            rates.Add(Invariant($"{date},{levels[6]}"));
        }

        File.WriteAllLines("local.csv", prices);
        File.WriteAllLines("rates.csv", rates);
        File.WriteAllText("currencies.csv", "asset,currency\nE0,EUR\nE1,EUR\nE2,EUR\nU0,USD\nU1,USD\nU2,USD");
        File.WriteAllText("open.csv", "E0,100\nE1,100\nE2,100");
        File.WriteAllText("hedged.csv", "E0,100\nE1,100\nE2,100\nEUR,-300");
        Succeed("fit --prices local.csv --currencies currencies.csv --rates rates.csv --base USD"
            + " --forecast 21 --out m");
    }

    [Fact]
    public void A_hedge_leaves_the_local_risk_and_the_rest_is_shown_as_the_currency_s()
    {
        Succeed("fit --prices local.csv --forecast 21 --out local");
        JsonNode open = Parse($"risk m --weights open.csv {Named}")["currencies"]!;
        JsonNode hedged = Parse($"risk m --weights hedged.csv {Named}");
        double local = (double)Parse("risk local --weights open.csv --json")["volatility"]!;

        Assert.InRange((double)hedged["volatility"]! / local, 0.97, 1.03);
        Assert.Equal((double)hedged["volatility"]!, (double)open["hedgedVolatility"]!, 1e-9);
        Assert.Equal(300, (double)open["exposures"]!["EUR"]!);
        Assert.InRange((double)open["contributions"]!["EUR"]! / local, 0.3, 0.9);
        Assert.Equal(0, (double)hedged["currencies"]!["contributions"]!["EUR"]!);
        Succeed("report m --weights open.csv --exposures currencies.csv --out page.html");
        Assert.Contains("Risk from currencies", File.ReadAllText("page.html"));
    }

    [Theory]
    [InlineData("open.csv", -30)]
    [InlineData("hedged.csv", 0)]
    public void A_shock_to_a_currency_moves_what_is_priced_in_it(string book, double profit) => Assert.Equal(
        profit, (double)Parse($"stress m --weights {book} --shock EUR=-10% {Named}")["isolated"]!["profit"]!, 1e-9);

    [Fact]
    public void A_limit_on_a_currency_counts_its_hedge()
    {
        File.WriteAllText("limits.csv", "exposure,minimum,maximum\ncurrency=EUR,0,0");
        File.WriteAllText("bounds.csv", "asset,minimum,maximum\nE0,1,1\nE1,0,0\nE2,0,0");

        Succeed("optimize m --exposures currencies.csv --limits limits.csv --bounds bounds.csv --out best.csv");

        Assert.Equal(-1, Data.WeightsFile.Read("best.csv").Single(row => row.Key == "EUR").Value, 1e-6);
    }

    private static JsonNode Parse(string line) => JsonNode.Parse(Succeed(line).Output)!;
}
