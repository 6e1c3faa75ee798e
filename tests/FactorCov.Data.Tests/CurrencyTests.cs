namespace FactorCov.Data.Tests;

public sealed class CurrencyTests : FileTest
{
    private const string Local = "date,US,JP\n2024-01-29,10,100\n2024-01-30,11,110\n2024-01-31,11,\n2024-02-01,11,121"
        + "\n2024-02-02,11,121";

    [Theory]
    [InlineData("JPY", "0.01,0.008,0.005,,0.01", RateQuote.Auto)]
    [InlineData("JPY", "100,125,200,,100", RateQuote.PerBase)]
    [InlineData("USDJPY=X", "100,125,200,,100", RateQuote.Auto)]
    [InlineData("JPY/USD", "0.01,0.008,0.005,,0.01", RateQuote.PerBase)]
    public void Returns_are_those_of_the_converted_prices_across_holidays(string name, string rates, RateQuote quote)
    {
        MarketData data = MarketData.Load(Options(name, rates) with { Format = new() { RateQuote = quote } });

        Assert.Equal(["US", "JP", "JPY"], data.Returns.Names);
        AssertClose([0.1, 0, 0, 0], data.Returns.Series(0));
        AssertClose([-0.12, double.NaN, (0.605 / 0.88) - 1, 1], data.Returns.Series(1));
        AssertClose([-0.2, -0.375, 0, 1], data.Returns.Series(2));
        Assert.Equal([new AssetLink("JP", "JPY", 1)], data.Links!);
    }

    [Theory]
    [InlineData("JPY", "100,125,200,,100", "RateQuote.PerBase")]
    [InlineData("EUR", "1,1,1,1,1.1", "no rate for 'JPY'")]
    [InlineData("JPY", ",0.01,0.01,0.01,0.01", "no rate for JPY near 2024-01-29")]
    public void Rates_that_cannot_be_right_are_refused(string name, string rates, string cause) =>
        AssertRefused(() => MarketData.Load(Options(name, rates)), cause);

    [Fact]
    public void An_asset_without_a_currency_is_refused() => AssertRefused(
        () => MarketData.Load(Options("JPY", ".01,.01,.01,.01,.01") with { CurrenciesPath = Write("x,y\nJP,JPY") }),
        "no currency for 'US'");

    private DataOptions Options(string name, string rates) => new()
    {
        PricesPath = Write(Local),
        BlankPrices = BlankPrices.Holiday,
        CurrenciesPath = Write("currency,asset\nusd,US\nJPY,JP"),
        BaseCurrency = "USD",
        RatesPath = Write($"date,{name}\n" + string.Join(
            '\n', Local.Split('\n')[1..].Zip(rates.Split(','), (row, rate) => $"{row[..10]},{rate}"))),
    };
}
