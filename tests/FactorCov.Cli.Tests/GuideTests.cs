using System.Globalization;
using System.Text.RegularExpressions;

namespace FactorCov.Cli.Tests;

/// <summary>
/// Types the guide's commands in order, and compares what they print with what it shows. With FACTORCOV_REWRITE=1 it
/// puts what they print into the guide instead.
/// </summary>
public sealed partial class GuideTests : ToolTest
{
    public const string Page = "docs/guide.md";

    private const string Cut = "...\n";

    [Fact]
    public void The_guide_shows_what_its_commands_print()
    {
        string path = Path.Combine(TestEnvironment.Repository, Page), guide = File.ReadAllText(path);
        List<(string Shown, string Printed)> steps = [];

        string current = Step().Replace(guide, step =>
        {
            string command = step.Groups["command"].Value, shown = step.Groups["shown"].Value;
            steps.Add((shown, CutLike(shown, Type(command))));
            return $"$ {command}\n{steps[^1].Printed}";
        });

        Assert.NotEmpty(steps);
        if (Environment.GetEnvironmentVariable("FACTORCOV_REWRITE") == "1")
        {
            File.WriteAllText(path, current);
            return;
        }

        Assert.All(steps.Select(step => (Shown: Portable(step.Shown), Printed: Portable(step.Printed))), step =>
        {
            Assert.Equal(Numbers.Without(step.Shown), Numbers.Without(step.Printed));
            Assert.Equal(
                Numbers.In(step.Shown), Numbers.In(step.Printed), (x, y) => Math.Abs(x - y) <= 0.01 * Math.Abs(x));
        });
    }

    private static string Type(string command)
    {
        switch (Split(command))
        {
            case ["cd", string folder]:
                Environment.CurrentDirectory = folder;
                return "";
            case ["factorcov", .. string[] arguments]:
                Outcome outcome = Run(arguments, CancellationToken.None);
                return Progress().Replace(outcome.Errors.ReplaceLineEndings("\n"), "") + outcome.Output;
            case ["dotnet", "run", ..]:
                return Capture(() => CodeExampleTests.CompileAndRun(Page));
            default:
                throw new InvalidOperationException($"The guide has a command that cannot be tested: {command}");
        }
    }

    private static string Capture(Action program)
    {
        (TextWriter console, CultureInfo culture) = (Console.Out, CultureInfo.CurrentCulture);
        using StringWriter output = new() { NewLine = "\n" };
        Console.SetOut(output);
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            program();
            return output.ToString();
        }
        finally
        {
            Console.SetOut(console);
            CultureInfo.CurrentCulture = culture;
        }
    }

    /// <summary>Keeps as many paragraphs as the guide shows, if it cuts the rest.</summary>
    private static string CutLike(string shown, string printed) => shown.EndsWith(Cut, StringComparison.Ordinal)
        ? $"{string.Join("\n\n", printed.Split("\n\n").Take(shown.Split("\n\n").Length)).TrimEnd()}\n{Cut}"
        : printed;

    /// <summary>
    /// Leaves out what depends on the machine: its back end, and the widths that a last digit can change.
    /// </summary>
    private static string Portable(string text) => Regex.Replace(text, "Back end .*| +", " ");

    [GeneratedRegex(@"^\$ (?<command>.*)\n(?<shown>((?!\$ |```).*\n)*)", RegexOptions.Multiline)]
    private static partial Regex Step();

    [GeneratedRegex(@"^\w+: \d+%\n", RegexOptions.Multiline)]
    private static partial Regex Progress();
}
