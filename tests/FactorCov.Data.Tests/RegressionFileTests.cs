namespace FactorCov.Data.Tests;

public sealed class RegressionFileTests : FileTest
{
    private const string Table = """
        y,a,b,firm,t
        2,20,,Z,T2
        5,50,0.5,A,T1
        1,10,,Z,T1
        7,,,N,T1
        6,60,0.6,A,T2
        8,,,N,T2
        """;

    [Theory]
    [InlineData("9", "10")]
    [InlineData("1999", "2000")]
    [InlineData("31.12.2023", "01.01.2024")]
    public void Equations_keep_their_order_and_their_own_regressors(string first, string second)
    {
        IReadOnlyList<SurEquation> equations =
            Read("A title\n" + Table.Replace("T1", first).Replace("T2", second));
        Assert.Equal(["Z", "A", "N"], equations.Select(equation => equation.Name));
        Assert.Equal([1, 2, 5, 6, 7, 8], equations.SelectMany(equation => equation.Response.ToArray()));
        Assert.Equal(["a"], equations[0].Regressors!.Names);
        AssertClose([10, 20], equations[0].Regressors!.Series(0));
        AssertClose([0.5, 0.6], equations[1].Regressors!.Series(1));
        Assert.Null(equations[2].Regressors);
    }

    [Theory]
    [InlineData("0.6", "", "row 6, column 'b': equation 'A' has no value at time 2")]
    [InlineData("7,", ",", "row 5, column 'y': equation 'N' has no value at time 1")]
    [InlineData("A,T2", "A,T1", "row 6: equation 'A' has time 1 twice, here and in row 3")]
    [InlineData("\n8,,,N,T2", "", "equation 'N' lacks times that others have: 2")]
    [InlineData("firm", "company", "no column 'Firm'. Give the argument equation one of")]
    [InlineData("Z,T2", ",T2", "row 2, column 'firm'")]
    public void A_mistake_names_the_equation_or_the_column(string good, string bad, string message) =>
        AssertRefused(() => Read(Table.Replace(good, bad).Replace("T", "")), message);

    [Fact]
    public void The_response_is_no_regressor() =>
        AssertRefused(() => RegressionFile.Read(Write(Table), "firm", "t", "y", ["a", "y"]), "'y' is given twice");

    private IReadOnlyList<SurEquation> Read(string text) =>
        RegressionFile.Read(Write(text), "Firm", "t", "y", ["a", "b"]);
}
