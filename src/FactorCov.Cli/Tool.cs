using System.CommandLine.Help;

namespace FactorCov.Cli;

/// <summary>The commands, and the one place where failures become messages and exit codes.</summary>
internal static class Tool
{
    // Making every command's flags would take a tenth of a short run, so a command line that names one makes only that.
    private static readonly OrderedDictionary<string, Func<ToolCommand>> Makers = new()
    {
        ["demo"] = () => new DemoCommand(),
        ["sample"] = () => new SampleCommand(),
        ["fit"] = () => new FitCommand(),
        ["export"] = () => new ExportCommand(),
        ["import"] = () => new ImportCommand(),
        ["risk"] = () => new RiskCommand(),
        ["stress"] = () => new StressCommand(),
        ["minvar"] = () => new MinvarCommand(),
        ["optimize"] = () => new OptimizeCommand(),
        ["hedge"] = () => new HedgeCommand(),
        ["report"] = () => new ReportCommand(),
        ["backtest"] = () => new BacktestCommand(),
        ["bench"] = () => new BenchCommand(),
        ["sur"] = () => new SurCommand(),
        ["simulate"] = () => new SimulateCommand(),
    };

    /// <summary>The command of this name, or else all of them.</summary>
    public static IReadOnlyList<ToolCommand> Commands(string name = "") =>
        Makers.TryGetValue(name, out Func<ToolCommand>? named) ? [named()] : [.. Makers.Values.Select(make => make())];

    public static int Run(IReadOnlyList<string> arguments, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            int code = Dispatch(arguments, terminal, cancellation);
            terminal.Flush();
            return code;
        }
        catch (OperationCanceledException)
        {
            terminal.Status("Stopped.");
            return ExitCode.Interrupted;
        }
        catch (IOException problem) when (StandardStreams.IsClosedPipe(problem))
        {
            return ExitCode.Success;
        }
        catch (Exception problem) when (Failures.IsExpected(problem))
        {
            terminal.Error(Failures.Describe(problem));
            return ExitCode.Failure;
        }
    }

    /// <summary>Parses without running. A file name may start with @, so there are no response files.</summary>
    public static ParseResult Parse(IReadOnlyList<string> arguments)
    {
        Command root = new("factorcov", "Covariance and risk of thousands of assets from a few hundred days.")
        {
            new HelpOption { Action = new HelpWithExamples() },
            new VersionOption(),
        };
        foreach (ToolCommand command in Commands(arguments is [string first, ..] ? first : ""))
        {
            root.Add(command);
        }

        return root.Parse(
            arguments.Count == 0 ? ["--help"] : arguments,
            new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
    }

    private static int Dispatch(IReadOnlyList<string> arguments, Terminal terminal, CancellationToken cancellation)
    {
        ParseResult parsed = Parse(arguments);
        ToolCommand? command = parsed.CommandResult.Command as ToolCommand;
        if (parsed.Errors.Count > 0)
        {
            foreach (string message in parsed.Errors.Select(error => error.Message).Distinct())
            {
                terminal.Error(message);
            }

            terminal.Status($"See 'factorcov {(command is null ? "" : command.Name + " ")}--help'.");
            return ExitCode.Usage;
        }

        if (command is null || parsed.Action is HelpWithExamples)
        {
            return parsed.Invoke(new() { Output = terminal.Text, EnableDefaultExceptionHandler = false });
        }

        command.Run(parsed, terminal, cancellation);
        return ExitCode.Success;
    }
}
