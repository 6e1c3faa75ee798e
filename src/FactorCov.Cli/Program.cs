using FactorCov.Cli;

IdleThreads.Prevent();
using StartupProfile? profile = StartupProfile.Start(args);
int code = Run(args);
profile?.Succeeded = code == ExitCode.Success;
return code;

// Apart, so that the profile has started before anything that this needs is loaded.
static int Run(string[] arguments)
{
    using Terminal terminal = StandardStreams.Open();
    using Interruption interruption = new(terminal);
    return Tool.Run(arguments, terminal, interruption.Token);
}
