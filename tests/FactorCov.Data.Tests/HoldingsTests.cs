namespace FactorCov.Data.Tests;

/// <summary>Funds' and brokers' exports as files of weights.</summary>
public sealed class HoldingsTests : FileTest
{
    [Theory]
    [InlineData("Ticker,Weight %\nA,75\nB,25", "'Weight %', in percent")]
    [InlineData("Ticker,%\nA,75%\nB,25", "in percent")]
    [InlineData("ticker,weight_pct\nA,75\nB,25", "in percent")]
    [InlineData(
        "Emittententicker;Kurs;Marktwert;Gewichtung (%)\nA;3,5;1.500,00;75,00\nB;4;500,00;25,00", "'Gewichtung (%)'")]
    [InlineData(
        "Symbol,Quantity,Current Value,Percent Of Account\nA,3,$6,75%\nB,1,$2,25%\nPending Activity,,$0,", "cash")]
    [InlineData("Financial Instrument,Position,Last,Market Value\nA,3,0.25,0.75\nB,1,0.25,0.25", "'Market Value'")]
    [InlineData("证券代码,持仓数量,市值\nA,3,0.75\nB,1,0.25\n合计,4,1", "a total")]
    [InlineData("Holding,Ticker,Shares,Index Weight\nAa,A,3,0.75\nBb,B,1,0.25", "'Index Weight'")]
    [InlineData("Ticker,Position,market_value_usd\nA,3,0.75\nB,1,0.25", "'market_value_usd'")]
    [InlineData("Ticker,Shares,Weight\n,units,%\nA,3,75\nB,1,25", "'Weight %', in percent")]
    [InlineData("My fund\nUnits,1000\nasset,weight\nA,0.75\nB,0.25", "for titles, such as 'Units'")]
    [InlineData("A,0.75\nB,0.25\nTotal,1", "row 3 ('Total', a total)")]
    [InlineData("asset,weight\nA,0.75\nB,0.25\n,1", "row 4 (a total)")]
    [InlineData("asset,weight\nTotal,1\nA,0.75\nEquities total,0.75\nB,0.25", "'Equities total'")]
    [InlineData("Fund,X\nShares,1000\n\nTicker,Name,Weight\nA,a,0.75\nB,b,0.25\n\nDisclaimer\nAs of,2024", "a footer")]
    [InlineData("asset,weight\nA,0.75\nB,0.25\n\"Holdings are subject to change, and so on.\"", "a footer")]
    public void What_was_taken_and_passed_over_is_noted(string text, string note)
    {
        List<string> notes = [];
        Assert.Equal([new("A", 0.75), new("B", 0.25)], WeightsFile.Read(Write(text), null, Assert.Fail, notes.Add));
        AssertSays(notes, note);
    }

    [Fact]
    public void The_total_of_a_hedged_book_is_zero() =>
        Assert.Equal([new("A", 1), new("B", -1)], WeightsFile.Read(Write("A,1\nB,-1\nTotal,0")));

    [Fact]
    public void A_workbook_s_percent_is_divided_once() => Assert.Equal(
        [new("A", 0.75), new("B", 0.25)],
        WeightsFile.Read(Write(Archives.Workbook(("Book", "Ticker,Weight (%)\nA,%0.75\nB,25")))));

    [Fact]
    public void Shares_beside_prices_become_amounts_with_a_warning()
    {
        List<string> warnings = [];
        string path = Write("Symbol,Qty,Price\nA,10,1.5\nB,-4,2");
        Assert.Equal([new("A", 15), new("B", -8)], WeightsFile.Read(path, warn: warnings.Add));
        AssertSays(warnings, "'Qty' times 'Price'");
    }

    [Fact]
    public void The_chosen_column_spares_a_benchmark_of_two_columns()
    {
        FileFormat format = new() { WeightColumn = "target" };
        Assert.Equal([new("A", 2)], WeightsFile.Read(Write("asset,weight,Target\nA,1,2"), format));
        Assert.Equal([new("A", 1)], WeightsFile.Read(Write("asset,weight\nA,1"), format));
        AssertRefused(() => WeightsFile.Read(Write("asset,weight,mv\nA,1,2"), format), "one of 'weight', 'mv'");
    }

    [Theory]
    [InlineData("asset,weight\nA,0.5\nTotal,0.2\nTotal Energies,0.1")]
    [InlineData("asset,position\nA,100\nB,-50\nCASH,50")]
    [InlineData("Bonds,30\nGold,20\nTotal Stock Market,50")]
    [InlineData("Shell,0.25\nEni,0.25\nTotal,0.5")]
    [InlineData("W,0.5\nID,0.3\nMV,0.2")]
    public void Assets_that_sound_like_totals_or_headers_stay(string text) =>
        Assert.Equal(3, WeightsFile.Read(Write(text)).Count);

    [Theory]
    [InlineData("asset,weight\nA,0.5\n\nBerkshire Hathaway\nC,0.5", "row 4: 'Berkshire Hathaway' has no weight")]
    [InlineData("asset,weight\nA,0.5\nBerkshire Hathaway,", "row 3: 'Berkshire Hathaway' has no weight")]
    [InlineData("A,0.5\nasset,weight\nB,0.5", "row 2")]
    public void No_holding_is_passed_over_as_a_title_or_a_footer(string text, string message) =>
        AssertRefused(() => WeightsFile.Read(Write(text)), message);
}
