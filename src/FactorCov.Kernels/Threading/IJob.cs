namespace FactorCov.Kernels;

/// <summary>
/// Work split into numbered tasks that may run at once. The split must not depend on the number of threads, and no
/// sum may be split across tasks: then results have the same bits however many threads there are.
/// </summary>
internal interface IJob
{
    /// <summary>Runs one task. What it takes from <paramref name="scratch"/> is given back when it returns.</summary>
    void Run(int task, Workspace scratch);
}
