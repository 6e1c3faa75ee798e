using System.CommandLine.Help;

namespace FactorCov.Cli;

/// <summary>The commands, and the one place where failures become messages and exit codes.</summary>
internal static class Tool
{
    public static IReadOnlyList<ToolCommand> Commands() =>
    [
        new DemoCommand(),
        new SampleCommand(),
        new FitCommand(),
        new ExportCommand(),
        new ImportCommand(),
        new RiskCommand(),
        new StressCommand(),
        new MinvarCommand(),
        new OptimizeCommand(),
        new HedgeCommand(),
        new ReportCommand(),
        new BacktestCommand(),
        new BenchCommand(),
        new SurCommand(),
        new SimulateCommand(),
    ];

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
        foreach (ToolCommand command in Commands())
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
