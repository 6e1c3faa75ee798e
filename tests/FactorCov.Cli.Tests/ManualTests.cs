using System.Text.RegularExpressions;

namespace FactorCov.Cli.Tests;

public sealed class ManualTests : ModelTest
{
    private static readonly string Manual =
        File.ReadAllText(Path.Combine(TestEnvironment.Repository, "docs", "command-line.md"));

    /// <summary>The help's examples, and each line of the manual's <c>sh</c> blocks.</summary>
    public static TheoryData<string> Examples =>
    [
        .. Regex.Matches(Manual, "```sh\n(.*?)\n```", RegexOptions.Singleline)
            .SelectMany(block => block.Groups[1].Value.Split('\n'))
            .Union(Tool.Commands().SelectMany(command => command.Examples))
            .Except(["factorcov demo"]), // It has a test of its own.
    ];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_runs_and_gives_a_result(string example)
    {
        string[] words = Split(example);

        Outcome outcome = Succeed("", words[1..]);

        Assert.Equal("factorcov", words[0]);
        Assert.True(words.Contains("--out") ? Path.Exists(words[words.IndexOf("--out") + 1]) : outcome.Output != "");
    }

    [Fact]
    public void Every_command_can_be_made_alone() => Assert.All(
        Tool.Commands(), command => Assert.Equal(command.Name, Assert.Single(Tool.Commands(command.Name)).Name));

    [Fact]
    public void Every_command_has_help_with_an_example() => Assert.All(Tool.Commands(), command =>
    {
        Assert.Contains($"Examples:\n  factorcov {command.Name}", Succeed($"{command.Name} --help").Output);
        Assert.Contains(command.Examples[0], Succeed("").Output);
    });

    [Fact]
    public void The_manual_names_every_flag()
    {
        string pages = string.Concat(
            Directory.GetFiles(Path.Combine(TestEnvironment.Repository, "docs"), "*.md").Select(File.ReadAllText));

        Assert.All(
            Tool.Commands().SelectMany(command => command.Options),
            flag => Assert.Matches($"{flag.Name}(?![a-z-])", pages));
    }

    [Theory]
    [InlineData("fitt", "fitt")]
    [InlineData("fit --returns returns.csv", "--out")]
    [InlineData("risk model.fcov", "--weights")]
    [InlineData("minvar", "minvar --help")]
    public void An_incomplete_command_points_to_the_help(string line, string message)
    {
        Assert.Contains(message, Fail(line));
        Assert.Equal(2, Run(line).Code);
    }
}
