using static System.FormattableString;

namespace FactorCov.Data.Tests;

/// <summary>Columns that change what a book means. In each text, a bar ends a row.</summary>
public sealed class BrokerTests : FileTest
{
    private static readonly FileFormat Model = new() { Assets = ["A", "B", "EUR"] };

    [Theory]
    [InlineData("Symbol,Position Type,Value|A,Long,30|B,Short,10", "A=30 B=-10", "makes shorts of 'B'")]
    [InlineData("Symbol,L/S,Weight|A,L,0.3|B,S,0.1", "A=0.3 B=-0.1", "'L/S'")]
    [InlineData("Longs|Ticker,Value|A,30||Short positions|Ticker,Value|B,10", "A=30 B=-10", "their title")]
    [InlineData("Ticker,Short,Value|A,N,30|B,Y,10", "A=30 B=-10", "'Short' makes")]
    [InlineData("Filters|Symbol,Security type,Sort|,All,Asc||Symbol,Qty,Value $|A,3,30", "A=30", null)]
    [InlineData(
        "P,Header,Currency,Symbol,Value|P,Data,EUR,A,30|P,Total,EUR,,30|P,Total,USD,,33|P,Data,USD,B,10",
        "A=33 B=10",
        "rate from the totals")]
    [InlineData("Symbol,Term,Value|A,Long,30|B,Short,10", "A=30 B=10", null)]
    [InlineData("Symbol,Side,Value|A,Long,30|A,Short,10", "A=20", "added up")]
    [InlineData("Symbol,Value,Weight|A,30,0.3|B,-10,0.1", "A=0.3 B=-0.1", "'Value' makes shorts")]
    [InlineData("Symbol,Value,Weight (%)|A,99999,100.00|B,1,0.00", "A=0.99999 B=1E-05", "is 0 for 'B'")]
    [InlineData("Symbol,Value,Weight|A,30,0.5|B,10,0.5", "A=0.5 B=0.5", "not in proportion")]
    [InlineData("Symbol,Qty,Price,Value|A,3,10,30|B,1,10,70", "A=30 B=70", "does not give 'Value' for 'B'")]
    [InlineData("Symbol,Market Value,Notional Value|A,30,30|B,0,70", "A=30 B=70", "took 'Notional Value'")]
    [InlineData("ISIN,Kürzel,Value|US1,A,30|US2,B,10", "A=30 B=10", "names are in column 'Kürzel'")]
    [InlineData("Papier,Stück,Kurs|A,3,10|B,1,10", "A=30 B=10", "times")]
    [InlineData("Symbol,Value|A,30|CASH,5|B,10|Total,45", "A=30 B=10", "5 of cash")]
    [InlineData("Symbol,Description,Value|SPAXX**,HELD,7|A,Cash Converters,30", "A=30", "7 of cash")]
    [InlineData("Symbol,Price,Value|A**,10,30|B,5,10", "A**=30 B=10", null)]
    [InlineData("Symbol,Value,Weight|A,596,0.60|B,400,0.40|EUR,4,0.00", "A=0.596 B=0.4 EUR=0.004", "is 0 for 'EUR'")]
    [InlineData("Symbol,Shares,Weight|A,\"1,000\",75%|B,5,25%", "A=0.75 B=0.25", null)]
    [InlineData("Symbol,Asset Class,Value|A,Equity,30|EUR,Cash,5|USD,Cash,2", "A=30 EUR=5", "2 of cash")]
    [InlineData("Own|Symbol,Qty,Value|A,3,30||Roth IRA|Symbol,Qty,Value|A,1,10|B,1,5", "A=40 B=5", "added up")]
    [InlineData("Symbol,Shares,Total Value|A,3,30||Trade Date,Symbol,Shares|x,B,1", "A=30", "read only")]
    [InlineData("Account,Symbol,Value,Weight|1,A,30,0.75|2,B,10,0.25", "A=0.75 B=0.25", null)]
    [InlineData("Account,Symbol,Value,Weight|1,A,30,1|2,A,10,0.5|2,B,10,0.5", "A=0.8 B=0.2", "share of each account")]
    [InlineData(
        "Trades,Header,Symbol,Value|Trades,Data,B,1|Long Open Positions,Header,DataDiscriminator,Symbol,Value"
        + "|Long Open Positions,Data,Summary,A,30|Long Open Positions,Data,Lot,A,30"
        + "|Short Open Positions,Header,DataDiscriminator,Symbol,Value|Short Open Positions,Data,Summary,B,-10",
        "A=30 B=-10",
        "a lot")]
    public void A_book_is_read_as_it_is_meant(string text, string amounts, string? remark)
    {
        List<string> said = [];
        Assert.Equal(amounts, Read(text, Model, said));
        if (remark is not null)
        {
            AssertSays(said, remark);
        }
    }

    [Theory]
    [InlineData("Symbol,Side,Value|A,Long,30|B,Hedge,10", "neither long nor short", "Side", "A=30 B=10")]
    [InlineData("Symbol,Side,Value|A,Long,30|B,Long,-10", "but negative", "Side", "A=30 B=-10")]
    [InlineData("Symbol,Ccy,Value|A,USD,30|B,JPY,10", "cannot be added", "Ccy", "A=30 B=10")]
    [InlineData("Symbol,Qty,Price,Mult,Value|A,3,10,1,30|B,1,10,50,2", "future's profit", "Value", "A=30 B=500")]
    [InlineData("Account,Symbol,Exchange,Value|1,A,Paris,30|2,A,Madrid,10", "another 'Exchange'", "Exchange", "A=40")]
    [InlineData("Symbol,Short Qty,Value|A,0,30|B,5,10", "holds a short apart", "Short Qty", "A=30 B=10")]
    [InlineData("Symbol,Put/Call,Value|A,,30|B,P,10", "an option on 'B'", "Put/Call", "A=30 B=10")]
    public void A_doubt_is_refused_until_its_column_is_ignored(string text, string cause, string column, string amounts)
    {
        AssertRefused(() => Read(text, Model), cause, $"FileFormat.IgnoreColumns '{column}'");
        Assert.Equal(amounts, Read(text, Model with { IgnoreColumns = [column] }));
    }

    [Theory]
    [InlineData("Account,Symbol,Weight|1,A,1|2,B,1", "shares of 2 accounts")]
    [InlineData("Symbol,Qty,Weight|A,5,1|B,-5,1", "has no signs")]
    public void Doubtful_weights_are_refused_until_they_are_declared(string text, string cause)
    {
        AssertRefused(() => Read(text, Model), cause, "FileFormat.WeightColumn 'Weight'");
        Assert.Equal("A=1 B=1", Read(text, Model with { WeightColumn = "Weight" }));
    }

    [Fact]
    public void One_ticker_on_two_exchanges_is_two_assets()
    {
        const string Text = "Ticker,ISIN,Value|SAN,FR1,30|SAN,ES1,10";
        AssertRefused(() => Read(Text, new()), "another 'ISIN'", "FileFormat.NameColumn");
        Assert.Equal("FR1=30 ES1=10", Read(Text, new() { NameColumn = "ISIN" }));
    }

    [Fact]
    public void Signs_of_two_currencies_are_not_added() =>
        AssertRefused(() => Read("Symbol,Value|A,$30|B,¥1000", Model), "'$', '¥'");

    [Fact]
    public void A_table_is_picked_by_its_title()
    {
        const string Text = "Stocks|Symbol,Value|A,30||Funds|Ticker,Value|B,10";
        Assert.Equal("B=10", Read(Text, new() { Table = "funds" }));
        AssertRefused(() => Read(Text, new() { Table = "Bonds" }), "one of 'Stocks', 'Funds'");
    }

    [Fact]
    public void Titles_and_the_order_of_columns_work_in_every_keyed_file()
    {
        Assert.Equal(
            [new AssetBounds("A", 0, 0.1, null)], BoundsFile.Read(Write("As of,today\n\nmin,ticker,max\n0,A,0.1")));
        Assert.Equal([new ExposureLimit("size", 0, 1)], LimitsFile.Read(Write("min,max,exposure\n0,1,size")));
        Assert.Equal(["A", "B"], ExposuresFile.Read(Write("sector,kürzel\nx,A\ny,B"), null, Model).Assets);
    }

    [Fact]
    public void Labels_that_differ_in_case_spacing_or_form_are_one() => Assert.Equal(
        ["kind=AA+", "kind=AA-", "kind=Santé IT", "kind=(none)"],
        ExposuresFile.Read(Write("asset,kind\nA,Santé IT\nB,SANTE\u0301  IT\nC,santéＩＴ\nD,AA+\nE,AA-")).Names);

    private string Read(string text, FileFormat format, List<string>? said = null) => string.Join(
        ' ',
        WeightsFile.Read(Write(text.Replace('|', '\n')), format, line => said?.Add(line))
            .Select(pair => Invariant($"{pair.Key}={pair.Value:G12}")));
}
