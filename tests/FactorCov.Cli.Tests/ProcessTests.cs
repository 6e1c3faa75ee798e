using System.Diagnostics;

namespace FactorCov.Cli.Tests;

/// <summary>What only a real process shows: its streams, its locale, and allocation without a test runner.</summary>
public sealed class ProcessTests : ModelTest
{
    [Fact]
    public void Bench_counts_no_allocation_once_warm()
    {
        using Process tool = Start("bench --returns returns.csv --factors factors.csv --threads 2 --json");

        Outcome outcome = Finish(tool, tool.StandardOutput.ReadToEnd());

        Assert.Equal((0, 0), (outcome.Number("fitBytes"), outcome.Number("queryBytes")));
        Assert.All(
            ["coldFitSeconds", "fitSeconds", "sweepSeconds", "varianceSeconds", "solveSeconds"],
            key => Assert.True(outcome.Number(key) > 0, key));
    }

    [Fact]
    public void Weights_come_from_a_pipe_and_the_locale_changes_nothing()
    {
        using Process tool = Start("risk model.fcov --level 0.975 --weights -");
        tool.StandardInput.Write(File.ReadAllText("weights.csv"));
        tool.StandardInput.Close();

        Outcome outcome = Finish(tool, tool.StandardOutput.ReadToEnd());

        Assert.Equal(Succeed("risk model.fcov --level 0.975 --weights weights.csv"), outcome);
    }

    [Fact]
    public void A_closed_pipe_is_quiet()
    {
        FactorModel.Fit(SimulatedMarket.Sectors(300, 100).Returns).Save("large.fcov");
        using Process tool = Start("export large.fcov covariance");

        Assert.StartsWith("asset,A0000,", tool.StandardOutput.ReadLine());
        tool.StandardOutput.Close();

        Assert.Equal(new Outcome(0, "", ""), Finish(tool, ""));
    }

    private static Process Start(string line)
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        return Process.Start(new ProcessStartInfo(host, [typeof(Tool).Assembly.Location, .. Split(line)])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["LC_ALL"] = "de_DE.UTF-8", ["TZ"] = "Asia/Tokyo" },
        })!;
    }

    private static Outcome Finish(Process tool, string output)
    {
        string errors = tool.StandardError.ReadToEnd();
        tool.WaitForExit();
        return new Outcome(tool.ExitCode, output, errors);
    }
}
