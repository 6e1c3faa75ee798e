using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace FactorCov.Cli;

/// <summary>The standard help, then the command's examples, or the first example of every command.</summary>
internal sealed class HelpWithExamples : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int code = new HelpAction().Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        TextWriter output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        foreach (string example in (command as ToolCommand)?.Examples
            ?? command.Subcommands.OfType<ToolCommand>().Select(child => child.Examples[0]))
        {
            output.WriteLine($"  {example}");
        }

        return code;
    }
}
