namespace FactorCov.Cli.Tests;

public sealed class WarningTests : ToolTest
{
    private const string Fit = "fit --prices prices.csv --factors factors.csv --out m.fcov --json";

    [Fact]
    public void A_bad_tick_is_told_once_by_the_fit_and_again_only_to_those_who_hold_it()
    {
        FaultyMarket market = new(20, 300);
        market.Misprice("S000", 200, 100);
        market.Write(".");

        Outcome outcome = Succeed(Fit);

        string line = Assert.Single(Warnings(outcome));
        Assert.Matches(@"^'S000' has a bad tick: .*% on 2021-10-11, undone on 2021-10-12\. It counts", line);
        Assert.Equal(1, outcome.Errors.Split("S000").Length - 1);
        FactorModel model = FactorModel.Load("m.fcov");
        Assert.Equal([line], WarningLines.About(model, model.BindWeights([new("S000", -1), new("S001", 1)])));
        Assert.Empty(WarningLines.About(model, model.BindWeights([new("S001", 1)])));
    }

    [Fact]
    public void Many_faults_make_one_line_for_each_kind_with_the_gravest_first()
    {
        FaultyMarket market = new(120, 300);
        foreach ((int index, string asset) in market.Returns.Keys.ToArray().Index())
        {
            market.Idle(asset, row => index < 40 ? market.Uniform() < 0.5 : index < 45 && row >= 200);
            market.Returns[asset].AsSpan(index is >= 45 and < 50 ? 250.. : 0..0).Fill(double.NaN);
        }

        market.Returns["S100"][299] = 99;
        Array.Clear(market.Returns["S101"]);
        market.Write(".", withRate: true);

        Assert.Collection(
            Warnings(Succeed(Fit)).Where(line => !line.StartsWith("Repaired", StringComparison.Ordinal)),
            line => Assert.StartsWith("'S100' has an impossible return: +9900.0% on 2022-02-25.", line),
            line => Assert.StartsWith("'S101' is constant", line),
            line => Assert.StartsWith(
                "Prices are frozen for 5 assets: 'S040' (from 2021-10-11 on, so it has stopped", line),
            line => Assert.StartsWith("5 assets have stopped trading: 'S045' (no return from 2021-12-20 on)", line),
            line => Assert.Matches(@"^40 assets are thinly traded: .* and 10 more\.", line));
    }

    [Fact]
    public void Columns_in_decimals_among_percent_are_named()
    {
        FaultyMarket market = new(40, 300);
        string[] odd = [.. market.Returns.Keys.Take(8)];
        Array.ForEach(odd, asset => market.Returns[asset] = [.. market.Returns[asset].Select(value => value / 100)]);
        market.Write(".", unit: 100, withRate: true);

        string line = Assert.Single(Warnings(Succeed(Fit.Replace("prices", "returns"))));

        Assert.StartsWith("8 assets seem to be in another unit", line);
        Assert.All(odd, asset => Assert.Contains($"'{asset}'", line));
    }

    [Fact]
    public void Faults_of_the_factors_concern_every_portfolio()
    {
        FaultyMarket market = new(20, 300);
        market.Factors["Mkt"] = [0, .. market.Factors["Mkt"][..^1]];
        market.Factors["Twin"] = [.. market.Factors["Mkt"].Select(value => Math.Round(value, 3))];
        market.Write(".");

        string[] lines = Warnings(Succeed(Fit));

        Assert.StartsWith("Factors 'Mkt', 'Twin' fit far better when shifted one period earlier.", lines[0]);
        Assert.StartsWith("Factors 'Mkt', 'Twin' are nearly collinear", lines[1]);
        Assert.Equal(lines[..2], WarningLines.About(FactorModel.Load("m.fcov"), new double[20]));
    }

    [Fact]
    public void A_fit_that_is_refused_still_tells_what_was_wrong_with_the_files()
    {
        FaultyMarket market = new(20, 100);
        market.Misprice("S000", 50, 100);
        market.Write(".");

        Outcome outcome = Run($"{Fit} --latent 500");

        Assert.NotEqual(0, outcome.Code);
        Assert.Contains("'S000' has a bad tick", outcome.Errors);
    }

    [Fact]
    public void Every_option_of_the_file_reader_is_shown_as_a_flag_that_exists()
    {
        IEnumerable<string> options =
            from type in new[] { typeof(Data.DataOptions), typeof(Data.FileFormat) }
            from property in type.GetProperties()
            where property.Name is not (nameof(Data.DataOptions.Format) or nameof(Data.FileFormat.Assets))
            select $"{type.Name}.{property.Name}";

        Assert.Subset(
            new FitCommand().Options.Concat(new BacktestCommand().Options).Select(flag => flag.Name).ToHashSet(),
            options.Select(Failures.ShowFlags).ToHashSet());
    }

    [Fact]
    public void Advice_names_the_flag_on_the_terminal_in_JSON_and_on_the_page()
    {
        FaultyMarket market = new(5, 100);
        market.Returns["S000"][50] = double.NaN;
        market.Returns["S000"][51] = 0.3;
        market.Write(".");

        Outcome outcome = Succeed(Fit);
        Succeed("report m.fcov --out page.html");

        Assert.All(
            [outcome.Errors, Warnings(outcome)[0], File.ReadAllText("page.html")],
            text => Assert.Contains("give --blank-prices holiday.", text));
    }

    private static string[] Warnings(Outcome outcome) =>
        [.. outcome.Json.GetProperty("warnings").EnumerateArray().Select(line => line.GetString()!)];
}
