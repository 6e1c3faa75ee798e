using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using FactorCov.Benchmarks;
using Perfolizer.Horology;

switch (args)
{
    case ["check", .. string[] flags]:
        return RegressionCheck.Run(flags);
    case ["scoreboard", .. string[] markets]:
        return Scoreboard.Run(markets);
    case ["stages", string prices]:
        return Stages.Run(prices);
    case ["latency"]:
        return Latency.Run();
    case ["gate"]:
        return Gate.Run();
    case ["bindings-peer", string prices, string folder]:
        return BindingsPeer.Run(prices, folder);
    case ["day"]:
        return DayUpdates.Run();
    case ["peak"]:
        return Peak.Run();
    case ["rebalance"]:
        return Rebalancing.Run();
    case ["track", string prices, string groups]:
        return IndexTracking.Run(prices, groups);
    default:
        // In one process, so that a rival and FactorCov are timed seconds apart on the same data.
        Job job = Job.Default
            .WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(200))
            .WithWarmupCount(20)
            .WithIterationCount(11);
        ManualConfig config = DefaultConfig.Instance
            .AddJob(job)
            .AddDiagnoser(MemoryDiagnoser.Default)
            .AddColumn(BenchmarkDotNet.Columns.StatisticColumn.Median);
        var summaries = BenchmarkSwitcher.FromAssembly(typeof(Peak).Assembly).Run(args, config);
        return summaries.Any(
            summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
}
