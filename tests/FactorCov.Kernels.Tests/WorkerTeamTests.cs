namespace FactorCov.Kernels.Tests;

public class WorkerTeamTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Every_task_of_many_short_jobs_runs_once(int threads)
    {
        using WorkerTeam team = new(threads);
        int[] runs = new int[7];
        Job job = new(task => Interlocked.Increment(ref runs[task]));
        for (int round = 1; round <= 5_000; round++)
        {
            team.Run(job, runs.Length);
            Assert.False(runs.AsSpan().ContainsAnyExcept(round));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void It_uses_the_caller_and_exactly_as_many_threads_as_it_was_given(int threads)
    {
        using WorkerTeam team = new(threads);
        using Barrier all = new(threads);
        int[] ids = new int[4 * threads];
        team.Run(
            new Job(task =>
            {
                ids[task] = Environment.CurrentManagedThreadId;
                all.SignalAndWait();
            }),
            ids.Length);
        Assert.Equal(threads, ids.Distinct().Count());
        Assert.Contains(Environment.CurrentManagedThreadId, ids);
    }

    [Fact]
    public void The_earliest_failure_is_rethrown_and_the_team_carries_on()
    {
        using WorkerTeam team = new(3);
        for (int round = 0; round < 50; round++)
        {
            Job failing = new(task => ArgumentOutOfRangeException.ThrowIfGreaterThan(task, 9));
            Assert.Equal(10, Assert.Throws<ArgumentOutOfRangeException>(() => team.Run(failing, 100)).ActualValue);
        }
    }

    [Fact]
    public void Cancelling_stops_the_tasks_that_have_not_started()
    {
        using CancellationTokenSource source = new();
        using WorkerTeam team = new(1) { Cancellation = source.Token };
        int started = 0;
        Assert.Throws<OperationCanceledException>(() => team.Run(
            new Job(_ =>
            {
                started++;
                source.Cancel();
            }),
            10));
        Assert.Equal(1, started);
    }

    private readonly struct Job(Action<int> run) : IJob
    {
        public void Run(int task, Workspace scratch) => run(task);
    }
}
