namespace FactorCov.Data.Tests;

public sealed class ExposuresFileTests : FileTest
{
    [Theory]
    [InlineData("asset,sector,size\nAAA,Oil,1.5\nBBB,,-2\nCCC,Banks,\n")]
    [InlineData("Our universe\n# as of today\nTicker;sector;size\nAAA;Oil;1,5\nBBB;n/a;-2\nCCC;Banks;NA\n")]
    [InlineData(",sector,symbol,size\n0,Oil,AAA,150%\n1,#N/A,BBB,(2)\n2,Banks,CCC,#N/A\n")]
    [InlineData(",sector,size\nAAA,Oil,1.5\nBBB,,-2\nCCC,Banks,\n")]
    public void Every_form_gives_the_same_exposures(string text)
    {
        Exposures exposures = ExposuresFile.Read(Write(Gzipped(Utf8(text))));

        Assert.Equal(["AAA", "BBB", "CCC"], exposures.Assets);
        Assert.Equal(["sector=Banks", "sector=Oil", "sector=(none)", "size"], exposures.Names);
        Assert.Equal(
            [0, 1, 0, 1.5, 0, 0, 1, -2, 1, 0, 0, double.NaN],
            exposures.Assets.SelectMany(asset => exposures.Names.Select((_, k) => exposures.ValueOf(asset, k))));
    }

    [Fact]
    public void Ratings_regions_and_marked_codes_are_labels()
    {
        string path = Write("asset,rating,region,gics=\nAAA,A,NA,10\nBBB,B,EU,45\n");

        Assert.Equal(
            ["rating=A", "rating=B", "region=EU", "region=NA", "gics=10", "gics=45"],
            ExposuresFile.Read(path).Names.Where(name => !name.EndsWith(')')));
        Assert.Equal(["gics", "rating"], ExposuresFile.Read(path, ["gics", "Rating"]).Columns);
    }

    [Fact]
    public void Codes_read_as_numbers_and_names_read_as_labels_are_warned_of()
    {
        List<string> warnings = [];
        string rows = string.Concat(Enumerable.Range(0, 30).Select(i => $"A{i},{10 + (i % 3)},Firm {i},{i}\n"));

        ExposuresFile.Read(Write($"asset,GICS sector,name,rank\n{rows}"), warn: warnings.Add);

        Assert.Equal(2, warnings.Count);
        AssertSays(warnings, "'GICS sector='");
        AssertSays(warnings, "'name'", "the argument columns");
    }

    [Theory]
    [InlineData("asset,size\nA,1\nB,2\nC,1.2x\n", "row 4", "'1.2x'", "'size='")]
    [InlineData("asset,sector\nA,x\nA,y\n", "row 3", "duplicate of row 2")]
    [InlineData("asset,sector\nA,x\n,y\n", "row 3", "name is missing")]
    [InlineData("asset,sector\nA,x,y\n", "row 2", "3 cells, not 2")]
    [InlineData("asset,sector,sector\nA,x,y\n", "'sector' is duplicated")]
    [InlineData("A,x,1.5\nB,y,2\n", "is not a header")]
    [InlineData("A,Oil\nB,Banks\nC,Oil\n", "is not a header")]
    [InlineData("asset\nA\n", "no column beside")]
    [InlineData("asset,sector\n", "no rows")]
    public void A_bad_file_is_refused_at_its_place(string text, params string[] parts) =>
        AssertRefused(() => ExposuresFile.Read(Write(text)), parts);
}
