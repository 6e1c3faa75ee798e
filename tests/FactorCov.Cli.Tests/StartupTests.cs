using System.Diagnostics;

namespace FactorCov.Cli.Tests;

public sealed class StartupTests : ModelTest
{
    private static readonly string Folder = Path.Join(AppContext.BaseDirectory, "startup");

    [Fact]
    public void A_run_keeps_its_list_of_methods_only_if_it_succeeds_and_the_list_changes_no_result()
    {
        string list = Path.Join(Folder, "risk"), expected = Succeed("risk model.fcov --weights weights.csv").Output;

        Assert.Equal("", Risk("absent.csv"));
        Assert.False(File.Exists(list));
        string[] others = Directory.GetFiles(Folder);

        Assert.Equal(expected, Risk("weights.csv"));
        Assert.Equal(expected, Risk("weights.csv"));

        // The runtime records nothing on one core.
        Assert.Equal(Environment.ProcessorCount > 1 ? [list] : [], Directory.GetFiles(Folder).Except(others));
    }

    private static string Risk(string weights)
    {
        ProcessStartInfo start = new(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(Tool).Assembly.Location, "risk", "model.fcov", "--weights", weights]);
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        using Process tool = Process.Start(start)!;
        string output = tool.StandardOutput.ReadToEnd();
        tool.WaitForExit();
        return output;
    }
}
