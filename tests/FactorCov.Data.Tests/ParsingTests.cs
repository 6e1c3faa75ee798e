using System.Globalization;
using System.Numerics;
using System.Text;

namespace FactorCov.Data.Tests;

/// <summary>The short cuts of the text reader give what the plain way gives, on any number of threads.</summary>
public sealed class ParsingTests : FileTest
{
    [Fact]
    public void Plain_numbers_are_correctly_rounded()
    {
        Random random = new(Reading.Seed);
        string[] formats = ["R", "G17", "F2", "F6", "E15", "e18", "G19"];
        int taken = 0;
        for (int trial = 0; trial < 200_000; trial++)
        {
            double number = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-4, 6));
            taken += Agrees(number.ToString(formats[trial % formats.Length], CultureInfo.InvariantCulture)) ? 1 : 0;
        }

        Assert.InRange(taken, 180_000, 200_000);
    }

    [Fact]
    public void So_are_those_at_and_beside_a_tie()
    {
        Random random = new(Reading.Seed);
        for (int trial = 0; trial < 30_000; trial++)
        {
            // Halfway between two doubles is an odd number of 54 bits over a power of two. Its first 19 digits are
            // kept.
            BigInteger odd = (2 * (BigInteger)random.NextInt64(1L << 52, 1L << 53)) + 1;
            int halvings = random.Next(0, 64);
            string digits = (odd * BigInteger.Pow(5, halvings)).ToString(CultureInfo.InvariantCulture);
            int cut = Math.Max(0, digits.Length - 19);
            ulong leading = ulong.Parse(digits[..^cut], CultureInfo.InvariantCulture);
            Assert.All([leading - 1, leading, leading + 1], near => Agrees($"{near}e-{halvings - cut}"));
        }
    }

    [Theory]
    [InlineData(
        true, "0", "-0", "5.", ".5", "-.5e1", "1E-22", "0.0000123456789012345678", "9007199254740992", "12345678")]
    [InlineData(false, "", "-", ".", "e5", "1e", "1e-", "1e400", "1e-23", "18446744073709551617", "1.5.2", "--1", "1é")]
    public void The_edges_are_taken_or_declined(bool taken, params string[] texts) =>
        Assert.All(texts, text => Assert.Equal(taken, Agrees(text)));

    [Fact]
    public void Rows_of_every_kind_give_the_same_table_on_any_number_of_threads()
    {
        string[] spellings = ["1.25", "\"1.25\"", " 1.25 ", "125e-2", "$1.25", "+1.25", "NA", "", "\"\"", "1.25\u00A0"];
        string[][] grid = Large((row, column) => (row * 31) + column is var cell && cell % 997 == 0
            ? spellings[cell / 997 % spellings.Length]
            : ((cell % 9973) + 0.5).ToString(CultureInfo.InvariantCulture));
        double[] expected = [.. grid.Skip(1).SelectMany(row => row.Skip(1)).Select(cell =>
            NumberText.TryParse(cell.Trim('"').Trim(), DecimalMark.Point, out double value) ? value : double.NaN)];
        string text = Forms.Text(grid, ",", cell => cell);
        string[] paths = [Write(text), Write(Gzipped(Utf8(text.ReplaceLineEndings("\r\n"))))];
        Assert.All(
            from path in paths from threads in new[] { 1, 2, 7 } select (path, threads),
            run => Assert.True(
                expected.SequenceEqual(Reading.Of(new() { PricesPath = run.path }, run.threads).Values)));
    }

    [Theory]
    [InlineData("oops", "row 1201, column 'S7': 'oops' is not a finite number")]
    [InlineData("0", "row 1201, column 'S7': the price '0' is not positive")]
    [InlineData("1,5", "row 1201: the row has 202 cells")]
    [InlineData("\"1,5\"", "row 1201, column 'S7': '1,5' has another decimal mark")]
    public void The_first_error_is_the_same_on_any_number_of_threads(string bad, string message)
    {
        string[][] grid = Large((row, column) => row >= 1200 && row % 100 == 0 && column == 7 ? bad : "10.25");
        string path = Write(Forms.Text(grid, ",", cell => cell));
        Assert.All([1, 2, 7], threads =>
            AssertRefused(() => Reading.Of(new() { PricesPath = path }, threads), message));
    }

    [Fact]
    public void A_fault_that_is_read_ahead_waits_for_its_turn()
    {
        byte[] whole =
            Gzipped(Utf8(Forms.Text(Large((row, _) => row == 1200 ? "1,5" : $"{row}.25"), ",", cell => cell)));
        string path = Write(whole[..^9]);
        Assert.All([1, 7], threads =>
            AssertRefused(() => Reading.Of(new() { PricesPath = path }, threads), "row 1201"));
    }

    [Fact]
    public void Rows_keep_their_numbers_wherever_a_block_ends()
    {
        for (int padding = 0; padding < 16; padding++)
        {
            string text = $"\"A\r\ntitle\"{new string(' ', padding)}\r\nDate,A\r\n" + string.Concat(
                Enumerable.Range(0, 3000).Select(day => Day(day) + ",1.5\r\n")) + Day(3000) + ",x";
            AssertRefused(() => Prices(text), "row 3004,");
        }
    }

    [Fact]
    public void A_long_table_takes_little_more_memory_than_its_values()
    {
        const int Assets = 100, Days = 1000;
        Assert.InRange((Allocated(2 * Assets) - Allocated(Assets)) / (double)(Assets * Days), 7, 9);

        long Allocated(int assets)
        {
            string[] days = [.. Enumerable.Range(0, Days).Select(Day)];
            string path = Write("asset,date,price" + string.Concat(
                from asset in Enumerable.Range(100, assets) from day in days select $"\nS{asset},{day},1.5"));
            Assert.Equal(assets, Reading.Of(path).Table.Names.Length);
            return Allocations.Least(3, () => Allocations.During(() => Reading.Of(path)));
        }
    }

    [Fact]
    public void A_panel_large_enough_to_share_out_is_transposed_right()
    {
        const int Assets = 4099, Days = 1027;
        DatedRow[] rows = [.. Enumerable.Range(0, Days).Select(day =>
            new DatedRow(
                DateTime.UnixEpoch.AddDays(day), [.. Enumerable.Range(day * Assets, Assets).Select(x => (double)x)]))];
        int[] columns = [.. Enumerable.Range(0, Assets).Reverse()];
        Panel panel = new DatedTable("", [.. columns.Select(c => $"S{c}")], rows, default).ToPanel(columns, threads: 2);
        Assert.All(columns, series => Assert.True(
            rows.Select(row => row.Values[columns[series]]).SequenceEqual(panel.Series(series).ToArray())));
    }

    private static string Day(int day) =>
        DateTime.UnixEpoch.AddDays(day).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    private static string[][] Large(Func<int, int, string> cell) =>
    [
        ["Date", .. Enumerable.Range(0, 200).Select(column => $"S{column}")],
        .. Enumerable.Range(1, 2000)
            .Select(row => (string[])[Day(row), .. Enumerable.Range(0, 200).Select(c => cell(row, c))]),
    ];

    // Whether the short cut takes the text. If it does, it must give the framework's bits.
    private static bool Agrees(string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        int end = PlainNumber.Read([.. bytes, .. new byte[PlainNumber.Padding]], 0, (byte)'.', out double value);
        if (end != bytes.Length)
        {
            return false;
        }

        double expected = double.Parse(text, CultureInfo.InvariantCulture);
        Assert.True(BitConverter.DoubleToInt64Bits(expected) == BitConverter.DoubleToInt64Bits(value), text);
        return true;
    }
}
