using System.Text;
using System.Text.RegularExpressions;

namespace FactorCov.Data.Tests;

/// <summary>
/// A vendor is a header and the pattern of a row. In a pattern, {o}, {h}, {l}, {c} and {v} are the fields of the row's
/// asset, {c2} is the second asset's close, {n} is the name and {i} a number for it, and the rest are formats of the
/// date.
/// </summary>
public sealed partial class VendorTests : FileTest
{
    private const string Iso = "{yyyy-MM-dd}", Bar = Iso + ",{o},{h},{l},{c},{v}";

    // Too few days for the numbers to tell anything, so the names must.
    [Theory]
    [InlineData("timestamp,1. open,2. high,3. low,4. close,5. adjusted close", Iso + ",{o},{h},{l},{o},{c}")]
    [InlineData("Open time,Open,High,Low,Close,Volume,Close time", Bar + "," + Iso + " 23:59:59")]
    [InlineData("Dates,PX_BID,PX_ASK,PX_LAST", Iso + ",{l},{h},{c}")]
    [InlineData("datadate,prcod,prchd,prcld,prccd,cshtrd", Bar)]
    [InlineData("DATE,BIDLO,ASKHI,PRC,VOL", "{yyyyMMdd},{l},{h},-{c},{v}")]
    [InlineData("<DATE>\t<TIME>\t<OPEN>\t<CLOSE>\t<TICKVOL>", "{yyyy.MM.dd}\t00:00:00\t{o}\t{c}\t{v}")]
    [InlineData("Timestamp,OPEN_PRC,HIGH_1,LOW_1,TRDPRC_1,ACVOL_UNS", Bar)]
    [InlineData("Date,Price,Vol.,Change %", Iso + ",{c},{v}K,1.5%")]
    [InlineData("Date,Open (USD),High (USD),Low (USD),Close (USD),Volume,Currency", Bar + ",USD")]
    [InlineData("Date,Open,Close,Dividends,Stock Splits", Iso + " 00:00:00-05:00,{o},{c},0,0")]
    [InlineData("日期,开盘,收盘,最高,最低,涨跌幅", Iso + ",{o},{c},{h},{l},-1.5")]
    [InlineData("日付,始値,高値,安値,終値,出来高,調整後終値", "{yyyy年M月d日},{o},{h},{l},{o},{v},{c}")]
    [InlineData("날짜,시가,고가,저가,종가,거래량", Bar)]
    [InlineData("Datum;Erster;Hoch;Tief;Schlusskurs;Stücke", "{dd.MM.yyyy};{o};{h};{l};{c};{v}")]
    [InlineData("Datum,Opening,Hoog,Laag,Slot,Volume", Bar)]
    [InlineData("Date,Ouverture,+ Haut,+ Bas,Clôture,Volume", Bar)]
    [InlineData("Data,Apertura,Massimo,Minimo,Chiusura,Volumi", Bar)]
    [InlineData("Data,Otwarcie,Najwyższy,Najniższy,Zamknięcie,Wolumen", Bar)]
    [InlineData("Дата,Цена,Откр.,Макс.,Мин.,Объём", Iso + ",{c},{o},{h},{l},{v}")]
    [InlineData("Fecha,Último,Apertura,Máximo,Mínimo,Vol.", Iso + ",{c},{o},{h},{l},{v}")]
    [InlineData("Tarih,Açılış,Yüksek,Düşük,Kapanış,Hacim", Bar)]
    public void Names_tell_the_fields_of_one_asset(string header, string row) => AssertRead(header, row, 1, days: 15);

    [Theory]
    [InlineData("Päivä,Avaus,Ylin,Alin,Päätös,Vaihto", Bar)]
    [InlineData("Ngày,Đóng,Mở,Cao,Thấp,Đổi", Iso + ",{c},{o},{h},{l},-0.5%")]
    [InlineData("t,a,b,x,y", Iso + ",{l},{h},{o},{c}")]
    [InlineData("t,hi,lo,cl", Iso + ",{h},{l},{c}")]
    [InlineData("", Bar)]
    [InlineData("", "{yyyy.MM.dd},00:00,{o},{h},{l},{c},{v}")]
    public void Numbers_tell_them_where_names_do_not(string header, string row) => AssertRead(header, row, 1, days: 80);

    [Theory]
    [InlineData("Date,AAA.Open,AAA.Adjusted,BBB.Open,BBB.Adjusted", Iso + ",{o1},{c1},{o2},{c2}")]
    [InlineData("Date,Adj Close_AAA,Adj Close_BBB,Close_AAA,Close_BBB", Iso + ",{c1},{c2},{o1},{o2}")]
    [InlineData("Date,AAA - PX_LAST,AAA - RSI 14,AAA - PX_VOLUME,BBB", Iso + ",{c1},50,{v1},{c2}")]
    [InlineData("Date,Close (AAA),Close (BBB),Volume (AAA),Volume (BBB)", Iso + ",{c1},{c2},{v1},{v2}")]
    [InlineData("Date;('AAA', 'Low');('AAA', 'Close');('BBB', 'Low');('BBB', 'Close')", Iso + ";{l1};{c1};{l2};{c2}")]
    [InlineData("Price,Adj Close,Close,Close,Open,Open\nTicker,BBB,AAA,BBB,AAA,BBB\nDate,,,,,",
        Iso + ",,{c1},{c2},{o1},{o2}")]
    [InlineData(",AAA,,BBB,\n,Open Price,Last Price,Open Price,Last Price\nDates,PX_OPEN,PX_LAST,PX_OPEN,PX_LAST",
        Iso + ",{o1},{c1},{o2},{c2}")]
    [InlineData("Name,Aaa Inc,Bbb Inc\nCode,AAA,BBB\nCURRENCY,U$,U$", Iso + ",{c1},{c2}")]
    [InlineData(",AAA,BBB\nDate,PX_LAST,NAV", Iso + ",{c1},{c2}")]
    [InlineData("Ticker,AAA,BBB\nCurrency,USD,EUR\nDate,Close,Close", Iso + ",{c1},{c2}")]
    [InlineData("vuosi,kk,pv,AAA,BBB", "{yyyy},{%M},{%d},{c1},{c2}")]
    [InlineData("Date,AAA,BBB", "{yyyyMMdd}.0,{c1},{c2}")]
    [InlineData("Ticker,All\nDate,AAA,BBB\n,USD,USD", Iso + ",{c1},{c2}")]
    [InlineData("AAA,,BBB,", Iso + ",{c1}," + Iso + ",{c2}")]
    [InlineData("AAA,when,BBB,then", "{c1}," + Iso + ",{c2}," + Iso)]
    [InlineData("AAA,,,,BBB,,\nDate,PX_OPEN,PX_LAST,,Date,PX_OPEN,PX_LAST", Iso + ",{o1},{c1},," + Iso + ",{o2},{c2}")]
    [InlineData("Date,Settled,AAA,BBB,Updated", Iso + ",2030-01-01,{c1},{c2},{yyyyMMdd}")]
    [InlineData("Date,Year,Month,AAA,BBB", Iso + ",{yyyy},{%M},{c1},{c2}")]
    [InlineData("Jahr;Monat;Day;AAA;BBB", "{yyyy};{MMM};{%d};{c1};{c2}")]
    [InlineData("\"AAA\" \"BBB\"", "\"" + Iso + "\" {c1} {c2}")]
    [InlineData("Index AAA BBB", Iso + " 16:00:00 {c1} {c2}")]
    [InlineData("ts_code,trade_date,pre_close,close,pct_chg", "{n},{yyyyMMdd},{o},{c},-1")]
    [InlineData("<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>", "{n},D,{yyyyMMdd},000000,{o},{c}")]
    [InlineData("venue,paper,day,open,high,low,close,vol", "NYSE,{n}," + Bar)]
    [InlineData("PERMNO,DlyCalDt,DlyPrc", "{i},{yyyyMMdd},-{c}")]
    [InlineData("Price\nField,Close\ndate,ticker,close", Iso + ",{n},{c}")]
    [InlineData("permno,stamp,close", "{i},{yyyyMMdd},{c}")]
    [InlineData("house,stamp,close", "{i},{yyyyMMdd},{c}")]
    [InlineData("permno,year,month,day,prc", "{i},{yyyy},{%M},{%d},{c}")]
    public void Each_layout_gives_two_assets(string header, string row) =>
        Assert.Equal(
            row.Contains("{i}") ? ["10001", "10002"] : ["AAA", "BBB"], AssertRead(header, row, 2, days: 15).Names);

    [Theory]
    [InlineData("LOW,NAV,BID")]
    [InlineData("OPEN,HIGH,LOW,NAV")]
    [InlineData("DAY,DATA,TIME,ID")]
    [InlineData("Low,Mid,High")]
    [InlineData("Price,LOW,SPY")]
    [InlineData("Value,Last,Gold")]
    [InlineData("Low Vol,High Vol,Small Value,Large Value")]
    [InlineData("AAA_Close,BBB_Close")]
    [InlineData("Close (AAA),Close (BBB)")]
    [InlineData("1801,1802,1803,1804")]
    [InlineData("BRK.A,BRK.B,BF.A,BF.B")]
    [InlineData("A Total Return,B Total Return,B Income")]
    public void Assets_that_sound_like_fields_stay_assets(string header)
    {
        string[] names = header.Split(',');
        string row = Iso + string.Concat(names.Select((_, asset) => $",{{c{asset + 1}}}"));
        Assert.Equal(names, AssertRead("Date," + header, row, names.Length, days: 60).Names);
    }

    [Fact]
    public void Blocks_may_end_early_hold_remarks_and_count_their_days()
    {
        int[] days = [.. Enumerable.Range(45320, 12)];
        Reading reading = Reading.Of(Write("x,A,y,B,Remark,z,C" + string.Concat(days.Select((day, row) =>
            $"\n{(row < 9 ? $"{day + 3},1" : ",")},{day},2,fine{(row < 8 ? $",{day + 1},3" : "")}"))));
        Assert.Equal(["A", "B", "C"], reading.Table.Names);
        Assert.Equal(
            days.SelectMany((_, row) => new[] { row < 3 ? double.NaN : 1, 2, row is < 1 or > 8 ? double.NaN : 3 }),
            reading.Values);
        AssertSays(reading.Warnings, "'Remark'");
    }

    [Fact]
    public void Columns_of_fixed_width_may_have_titles_sections_and_a_footer()
    {
        const string Names = "        Food   Toys\n";
        string text = $"Made up in 2024, in percent.\n\n{Names}202401  1.50  -99.99\n202402  -2.00  3.25\n\n"
            + $"Annual Factors: January-December\n{Names}2023  4.00  1.00\n2024  5.00  2.00\n\nCopyright 2024 Us";
        Assert.Equal([1.5, double.NaN, -2, 3.25], Reading.Of(new DataOptions { ReturnsPath = Write(text) }).Values);
        Assert.Equal([4, 1, 5, 2], Reading.Of(new DataOptions { ReturnsPath = Write(text), Section = "2" }).Values);
    }

    [Fact]
    public void One_asset_under_two_spellings_is_warned_of()
    {
        const string Text = "date,asset,price\n2024-01-30,BRK.B,1\n2024-01-31,brk-b,2";
        AssertSays(Reading.Of(Write(Text)).Warnings, "'BRK.B' and 'brk-b'", "spell them alike");
        Assert.Empty(Reading.Of(Write(Text.Replace("-31", "-30"))).Warnings);
    }

    [Fact]
    public void Assets_that_move_together_are_not_taken_for_a_high_and_a_low()
    {
        Random random = new(Reading.Seed);
        for (int trial = 0; trial < 200; trial++)
        {
            double[] prices =
                [.. Enumerable.Range(0, 4 + (trial % 5)).Select(asset => 100 + (0.1 * asset * (trial % 7)))];
            StringBuilder text = new("Date" + string.Concat(prices.Select((_, asset) => $",S{asset}")));
            for (int day = 0; day < 30 + (trial % 4 * 30); day++)
            {
                double market = random.NextDouble() - 0.5;
                prices = Array.ConvertAll(prices, price =>
                    price + market + ((random.NextDouble() - 0.5) / (1 + (trial % 11))));
                text.Append(FormattableString.Invariant($"\n{new DateTime(2024, 1, 1).AddDays(day):yyyy-MM-dd},"))
                    .AppendJoin(',', prices.Select(price => FormattableString.Invariant($"{price:0.00}")));
            }

            Assert.Equal(prices.Length, Reading.Of(Write(text.ToString(), "curve.csv")).Table.Names.Length);
        }
    }

    [Theory]
    [InlineData(936, "日期,开盘,收盘")]
    [InlineData(950, "日期,開盤價,收盤價")]
    [InlineData(932, "日付,始値,終値")]
    [InlineData(949, "날짜,시가,종가")]
    [InlineData(1251, "Дата,Открытие,Закрытие")]
    [InlineData(1250, "Data,Najwyższy,Zamknięcie")]
    public void A_header_shows_its_code_page(int page, string header)
    {
        Quotes quotes = new(1, 1, 15);
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(page)!;
        Reading reading = Reading.Of(Write(encoding.GetBytes(Fill(quotes, header, Iso + ",{o},{c}"))));
        quotes.AssertCloses(reading.Table);
        AssertSays(reading.Notes, header.Split(',')[^1]);
        AssertSays(reading.Warnings, "not UTF-8", "FileFormat.Encoding");
    }

    private static string Fill(Quotes quotes, string header, string row) => string.Join('\n', [
        header,
        .. from asset in row.Contains("{c}") ? quotes.Assets : [0]
           from day in quotes.Days
           select Place().Replace(row, place => place.Groups[1].Value switch
           {
               "n" => quotes.Names[asset],
               "i" => $"{10001 + asset}",
               [char field] => quotes.Cell(asset, day, field),
               [char field, >= '1' and <= '9' and var number] => quotes.Cell(number - '1', day, field),
               var format => quotes.Date(day, format),
           })]);

    [GeneratedRegex("{(.+?)}")]
    private static partial Regex Place();

    private DatedTable AssertRead(string header, string row, int assets, int days)
    {
        Quotes quotes = new(1, assets, days);
        Reading reading = Reading.Of(Write(Fill(quotes, header, row)));
        quotes.AssertCloses(reading.Table);
        Assert.Empty(reading.Warnings);
        return reading.Table;
    }
}
