using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace FactorCov.Kernels;

/// <summary>
/// Runs jobs on the calling thread and a fixed set of helpers, without allocating. A team of one starts no thread.
/// </summary>
internal sealed unsafe class WorkerTeam : IDisposable
{
    // The steps of one fit follow each other within microseconds, and waking a sleeper takes tens of them.
    private static readonly long LingerTicks = Stopwatch.Frequency / 5_000;

    private readonly Workspace[] _scratch;
    private readonly List<Thread> _helpers = [];
    private readonly object _bell = new();

    private delegate*<void*, int, Workspace, void> _invoke;
    private void* _job;
    private int _tasks;
    private int _nextTask;
    private int _round; // Odd while a job is open to helpers.
    private int _working;
    private int _sleeping;
    private int _failedTask;
    private volatile ExceptionDispatchInfo? _failure;
    private volatile bool _disposed;

    public WorkerTeam(int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        _scratch = [.. Enumerable.Range(0, threads).Select(_ => new Workspace())];
        try
        {
            _helpers.Capacity = threads - 1;
            foreach (Workspace scratch in _scratch.AsSpan(1))
            {
                _helpers.Add(StartHelper(scratch));
            }
        }
        catch
        {
            // The system has refused a thread. Those before it would sleep for good.
            Dispose();
            throw;
        }
    }

    public int Threads => _scratch.Length;

    /// <summary>The calling thread's scratch between jobs. Tasks get their own.</summary>
    public Workspace Scratch { get; } = new();

    /// <summary>Checked before each task.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>The most scratch that any task has used.</summary>
    public long TaskPeakBytes { get; private set; }

    public long Bytes
    {
        get
        {
            long bytes = Scratch.Bytes;
            foreach (Workspace scratch in _scratch)
            {
                bytes += scratch.Bytes;
            }

            return bytes;
        }
    }

    /// <summary>The number of tasks that cover <paramref name="items"/> at <paramref name="each"/> a task.</summary>
    public static int TasksFor(int items, int each) => (items + each - 1) / each;

    /// <summary>
    /// Runs every task, starting them in order, and returns when all have ended. If any throw, the exception of the
    /// lowest-numbered one is rethrown, as it would be on one thread.
    /// </summary>
    public void Run<TJob>(TJob job, int tasks)
        where TJob : struct, IJob, allows ref struct
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        Guard.That(_job is null);

        // The job stays on this stack until the last helper has left it, so it may hold spans.
        _job = Unsafe.AsPointer(ref job);
        _invoke = &Invoke<TJob>;
        (_tasks, _nextTask, _failedTask, _failure) = (tasks, 0, int.MaxValue, null);
        try
        {
            if (tasks > 1 && _helpers.Count > 0)
            {
                OpenRound();
            }

            TakeTasks(_scratch[0]);
        }
        finally
        {
            CloseRound();
        }

        _failure?.Throw();
        LevelScratch();
    }

    public void Dispose()
    {
        _disposed = true;
        Ring();
        foreach (Thread helper in _helpers)
        {
            helper.Join();
        }
    }

    private static void Invoke<TJob>(void* job, int task, Workspace scratch)
        where TJob : struct, IJob, allows ref struct => Unsafe.AsRef<TJob>(job).Run(task, scratch);

    private void OpenRound()
    {
        Interlocked.Increment(ref _round);
        if (Volatile.Read(ref _sleeping) > 0)
        {
            Ring();
        }
    }

    /// <summary>Waits for the helpers by means that cannot be interrupted, since they are reading this stack.</summary>
    private void CloseRound()
    {
        Interlocked.Add(ref _round, _round & 1);
        for (int spins = 0; Volatile.Read(ref _working) > 0; spins++)
        {
            if (spins < 100 || !Thread.Yield())
            {
                Thread.SpinWait(4);
            }
        }

        _job = null;
    }

    private void TakeTasks(Workspace scratch)
    {
        for (int task; _failure is null && (task = Interlocked.Increment(ref _nextTask) - 1) < _tasks;)
        {
            try
            {
                Cancellation.ThrowIfCancellationRequested();
                using Workspace.Frame frame = scratch.Enter();
                _invoke(_job, task, scratch);
            }
            catch (Exception exception)
            {
                lock (_bell)
                {
                    if (task < _failedTask)
                    {
                        (_failedTask, _failure) = (task, ExceptionDispatchInfo.Capture(exception));
                    }
                }
            }
        }
    }

    /// <summary>Any thread may draw the hungriest task next time, so each must be ready for it.</summary>
    private void LevelScratch()
    {
        foreach (Workspace scratch in _scratch)
        {
            TaskPeakBytes = Math.Max(TaskPeakBytes, scratch.PeakBytes);
        }

        foreach (Workspace scratch in _scratch)
        {
            scratch.Reserve(TaskPeakBytes);
        }
    }

    private Thread StartHelper(Workspace scratch)
    {
        Thread helper = new(() => Help(scratch)) { IsBackground = true, Name = "FactorCov worker" };
        helper.Start();
        return helper;
    }

    private void Help(Workspace scratch)
    {
        for (int seen = 0; AwaitChange(seen);)
        {
            seen = Volatile.Read(ref _round);
            if ((seen & 1) == 0)
            {
                continue;
            }

            // Announce, then look again: either the caller waits for us, or we see that the round has closed.
            Interlocked.Increment(ref _working);
            if (Volatile.Read(ref _round) == seen)
            {
                TakeTasks(scratch);
            }

            Interlocked.Decrement(ref _working);
        }
    }

    private bool AwaitChange(int seen)
    {
        long deadline = Stopwatch.GetTimestamp() + LingerTicks;
        while (Volatile.Read(ref _round) == seen && !_disposed)
        {
            if (Stopwatch.GetTimestamp() < deadline)
            {
                Thread.SpinWait(4);
                continue;
            }

            lock (_bell)
            {
                Interlocked.Increment(ref _sleeping);
                if (Volatile.Read(ref _round) == seen && !_disposed)
                {
                    Monitor.Wait(_bell);
                }

                Interlocked.Decrement(ref _sleeping);
            }
        }

        return !_disposed;
    }

    private void Ring()
    {
        lock (_bell)
        {
            Monitor.PulseAll(_bell);
        }
    }
}
