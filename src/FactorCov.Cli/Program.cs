using FactorCov.Cli;

using Terminal terminal = StandardStreams.Open();
using Interruption interruption = new(terminal);
return Tool.Run(args, terminal, interruption.Token);
