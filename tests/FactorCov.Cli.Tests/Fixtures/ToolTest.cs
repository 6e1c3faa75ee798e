using System.Text;

// Commands take paths from the current folder, and `bench` counts the bytes that every thread allocates.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace FactorCov.Cli.Tests;

/// <summary>Runs the tool in this process, in a folder of its own that holds <see cref="SampleFiles"/>.</summary>
public abstract class ToolTest : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("factorcov-");

    protected ToolTest()
    {
        Environment.CurrentDirectory = _folder.FullName;
        SampleFiles.Write();
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = AppContext.BaseDirectory;
        _folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Runs a line that is split at spaces, followed by arguments that are not.</summary>
    protected static Outcome Run(string line, params string[] more) => Run(Split(line, more), CancellationToken.None);

    protected static Outcome Run(string[] arguments, CancellationToken cancellation)
    {
        using MemoryStream output = new();
        using StringWriter errors = new();
        using Terminal terminal = new(output, errors);
        int code = Tool.Run(arguments, terminal, cancellation);
        return new Outcome(code, Encoding.UTF8.GetString(output.ToArray()), errors.ToString());
    }

    protected static Outcome Succeed(string line, params string[] more)
    {
        Outcome outcome = Run(line, more);
        Assert.True(outcome.Code == 0, $"'{line}' failed: {outcome.Errors}");
        return outcome;
    }

    /// <summary>Asserts a clean refusal, and gives its message.</summary>
    protected static string Fail(string line, params string[] more)
    {
        Outcome outcome = Run(line, more);
        Assert.InRange(outcome.Code, 1, 2);
        Assert.Empty(outcome.Output);
        Assert.DoesNotContain("(Parameter", outcome.Errors);
        return outcome.Errors[outcome.Errors.IndexOf("error: ", StringComparison.Ordinal)..];
    }

    protected static string[] Split(string line, params string[] more) =>
        [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more];
}
