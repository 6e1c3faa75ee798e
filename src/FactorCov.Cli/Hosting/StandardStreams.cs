using System.Text;
using Microsoft.Win32.SafeHandles;
using Spectre.Console;

namespace FactorCov.Cli;

/// <summary>Connects a <see cref="Terminal"/> to this process's own streams, in UTF-8 whatever the locale.</summary>
internal static class StandardStreams
{
    private const int BrokenPipe = 32;

    public static Terminal Open()
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        return new Terminal(
            OpenOutput(),
            Console.Error,
            Console.IsOutputRedirected ? null : Screen(Console.Out),
            Console.IsErrorRedirected ? null : Screen(Console.Error));
    }

    public static bool IsClosedPipe(IOException problem) => problem.HResult == BrokenPipe;

    private static Stream OpenOutput()
    {
        // The console's stream hides a closed pipe, so `export | head` would format the whole matrix for nobody.
        // A file stays with the console's stream, which shares its position with the shell.
        if (Console.IsOutputRedirected && !OperatingSystem.IsWindows())
        {
            FileStream pipe = new(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!pipe.CanSeek)
            {
                return pipe;
            }

            pipe.Dispose();
        }

        return Console.OpenStandardOutput();
    }

    private static IAnsiConsole? Screen(TextWriter writer)
    {
        IAnsiConsole screen = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(writer), Interactive = InteractionSupport.Yes });
        return screen.Profile.Capabilities.Ansi ? screen : null;
    }
}
