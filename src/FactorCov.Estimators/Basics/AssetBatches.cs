using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Work on a run of assets that needs nothing from the other runs.</summary>
internal interface IAssetJob
{
    void Run(int first, int count, Workspace scratch);
}

/// <summary>Shares the assets among a team, in batches whose series fit the second-level cache.</summary>
internal static class AssetBatches
{
    public const int Size = 48;

    public static int Count(int assets) => WorkerTeam.TasksFor(assets, Size);

    public static void Run<TJob>(TJob job, int assets, WorkerTeam team)
        where TJob : struct, IAssetJob, allows ref struct => team.Run(new Job<TJob>(job, assets), Count(assets));

    private ref struct Job<TJob>(TJob job, int assets) : IJob
        where TJob : struct, IAssetJob, allows ref struct
    {
#pragma warning disable IDE0044 // A read-only field would be copied for each call.
        private TJob _job = job;
#pragma warning restore IDE0044

        public void Run(int task, Workspace scratch) =>
            _job.Run(task * Size, Math.Min(Size, assets - (task * Size)), scratch);
    }
}
