using Spectre.Console;

namespace FactorCov.Cli.Tests;

public sealed class NameTests : ModelTest
{
    private static readonly string[] Names =
    [
        "=1+1", "'=1+1", "+x", "-x", "@x", "<b>", "a,b", "5\" nail", "a;b", "[red]x", "\e[2J", "株式", "'plain", "007",
        "# 1", "NA",
    ];

    public NameTests() => FitNames(Names);

    [Fact]
    public void Names_stay_text_in_CSV_and_negative_numbers_stay_numbers()
    {
        Outcome outcome = Succeed("export model.fcov precision");

        Assert.StartsWith("asset,'=1+1,''=1+1,'+x,'-x,'@x,<b>,\"a,b\",\"5\"\" nail\",\"a;b\",", outcome.Lines[0]);
        Assert.StartsWith("'-x,", outcome.Lines[4]);
        Assert.Matches(@",-\d", outcome.Output);
    }

    [Fact]
    public void Minvar_output_is_a_weights_file_whatever_the_names()
    {
        FactorModel model = FactorModel.Load("model.fcov");
        double[] weights = new double[Names.Length];
        model.MinimumVariance(weights);
        Succeed("minvar model.fcov --out weights.csv");

        Outcome risk = Succeed("risk model.fcov --weights weights.csv --json");

        Assert.Equal(model.Variance(weights), risk.Number("variance"), 1e-16);
        Assert.Equal(Names, risk.Json.GetProperty("contributions").EnumerateObject().Select(entry => entry.Name));
    }

    [Fact]
    public void Names_cannot_steer_a_terminal()
    {
        File.WriteAllText("weights.csv", "[red]x,1\n\e[2J,1\n=1+1,1\n");
        using StringWriter screen = new();
        IAnsiConsole console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(screen), Ansi = AnsiSupport.No });
        console.Profile.Width = 100;
        using Terminal terminal = new(Stream.Null, TextWriter.Null, console);

        Assert.Equal(0, Tool.Run(Split("risk model.fcov --weights weights.csv"), terminal, CancellationToken.None));

        Assert.Contains("[red]x", screen.ToString());
        Assert.Contains(@"\u001b[2J", screen.ToString());
        File.WriteAllText("weights.csv", "\e[31m,1\n");
        Assert.DoesNotContain('\e', Fail("risk model.fcov --weights weights.csv"));
    }

    [Fact]
    public void Names_stay_text_in_the_report()
    {
        FitNames("<script>", "\"><img>", "a&b");
        Succeed("minvar model.fcov --out weights.csv");

        Succeed("report model.fcov --weights weights.csv --out page.html");

        string page = File.ReadAllText("page.html");
        Assert.Contains("<title>&lt;script&gt;</title>", page);
        Assert.Contains("<td>a&amp;b</td>", page);
        Assert.DoesNotMatch("<script|<img", page);
    }
}
