using System.Diagnostics;

namespace FactorCov.Testing;

/// <summary>The system's own programs, for tests that need what the runtime cannot do.</summary>
public static class Programs
{
    /// <summary>Runs one to its end, and gives its exit code and all that it printed.</summary>
    public static (int Code, string Text) Run(string program, params string[] arguments)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output + errors.Result);
    }

    public static string Succeed(string program, params string[] arguments)
    {
        (int code, string text) = Run(program, arguments);
        Assert.True(code == 0, $"{program} failed: {text}");
        return text.Trim();
    }
}

/// <summary>A fact that needs Linux, and a file that is installed on it.</summary>
public sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute(string needs) => Skip = TestEnvironment.SkipUnless(
        OperatingSystem.IsLinux() & File.Exists(Needs = needs), $"This needs Linux, with {needs}.");

    public string Needs { get; }
}
