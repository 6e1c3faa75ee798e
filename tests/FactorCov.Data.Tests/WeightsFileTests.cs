using System.Text;

namespace FactorCov.Data.Tests;

public sealed class WeightsFileTests : FileTest
{
    private static readonly KeyValuePair<string, double>[] Clean = [new("Z Co", 1.25), new("NA", -0.25)];

    [Theory]
    [InlineData("asset,weight\nZ Co,1.25\nNA,-0.25")]
    [InlineData("Z Co,1.25\nNA,-0.25\n")]
    [InlineData("Z\u00A0Co;1,25\nNA;-0,25")]
    [InlineData("\uFEFFTICKER\tWEIGHT\r\n Z Co \t125%\r\n\r\nNA\t-25%\r\n")]
    [InlineData("My book\n\nSector,Weight,Name,Symbol\nx,1.25,y,Z Co\nx,-0.25,y,NA\nSource: the desk")]
    [InlineData("sep=;\nZ Co;1,25\nNA;-0,25")]
    [InlineData(",weight\nZ Co,1.25\nNA,-0.25")]
    public void Each_form_gives_the_pairs_in_file_order(string text) =>
        Assert.Equal(Clean, WeightsFile.Read(Write(text)));

    [Theory]
    [InlineData("SUM,0.0005\nX,0.5\nY,0.4995")]
    [InlineData("X,0\nY,0\nSUM,0")]
    public void The_ticker_SUM_is_an_asset(string text) => Assert.Equal(3, WeightsFile.Read(Write(text)).Count);

    [Fact]
    public void What_was_assumed_is_reported()
    {
        List<string> warnings = [];
        string workbook = Write(Archives.Workbook(("Book", "Z Co,1.25\nNA,-0.25"), ("Other", "Q,1")));
        Assert.Equal(Clean, WeightsFile.Read(workbook, warn: warnings.Add));
        Assert.Equal("Café", WeightsFile.Read(Write(Encoding.Latin1.GetBytes("Café,1")), warn: warnings.Add)[0].Key);
        AssertSays(warnings, "only 'Book'");
        AssertSays(warnings, "Windows-1252");
    }

    [Theory]
    [InlineData("X,0.5\nY,0.2\nX,0.3", "row 3: the asset 'X' is a duplicate of row 1")]
    [InlineData("asset,weight\nX,\nY,1", "row 2: 'X' has no weight")]
    [InlineData("X,0.5\nY", "row 2: 'Y' has no weight")]
    [InlineData("X,half\nY,0.5", "row 1: 'X', 'half' is neither")]
    [InlineData("X,0.5\nY,inf", "row 2, column 'weight'")]
    [InlineData("asset,weight\nX,0,5", "row 2: the row has 3 cells")]
    [InlineData("X,0.5\nY,0.25\nSUM,0.75", "row 3: 'SUM' is the sum")]
    [InlineData("asset,weight\n", "no weights")]
    public void A_mistake_is_refused_with_its_place(string text, string message) =>
        AssertRefused(() => WeightsFile.Read(Write(text)), "file1.csv", message);
}
