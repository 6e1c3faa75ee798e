namespace FactorCov.Kernels.Tests;

public class AllocationTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Warm_kernels_allocate_nothing(int threads)
    {
        Random random = new(6);
        SweepCase sweep = new(Draw.Noise(60, 200, Tails.Heavy, random));
        SparseSymmetric sparse = Dense.Sparse(Draw.SparseDefinite(200, 4, 5, random));
        SparseSolver solver = new(sparse);
        PairList pairs = new();
        using WorkerTeam team = new(threads);
        void Run()
        {
            using Workspace.Frame frame = team.Scratch.Enter();
            KernelSet.Widest.Sweep(sweep.Input(0.4, adaptive: true), pairs, team, screen: true);
            KernelSet.Widest.Sweep(sweep.Input(0.4, adaptive: true), pairs, team, screen: false);
            new SymmetricEigen(Gram.Smaller(sweep.Input(0, adaptive: true).Series, team).Lower, team.Scratch)
                .Leading(team.Scratch.Take<double>(5), team.Scratch.TakeMatrix(60, 5), team);
            Lanczos.SmallestEigenvalue(sparse, 0, team.Scratch);
            foreach (long budget in (ReadOnlySpan<long>)[0, long.MaxValue])
            {
                solver.Analyze(budget, team.Scratch);
                solver.Factor(sparse.Diagonal, DenseBackend.Managed, team);
                solver.Solve(new MatrixSpan(team.Scratch.Take(2_000, 1.0), 200, 10), team);
                solver.Solve(team.Scratch.Take(200, 1.0), team.Scratch);
            }
        }

        Assert.Equal(0, threads == 1 ? Allocations.OnThisThread(Run) : Allocations.OnAllThreads(Run));
    }

    [Fact]
    public void A_workspace_that_has_reserved_its_peak_does_not_grow()
    {
        Workspace scratch = new();
        scratch.Reserve(100_000);
        long before = scratch.Bytes;
        using (scratch.Enter())
        {
            Assert.False(scratch.Take<byte>(1).Overlaps(scratch.Take<byte>(99_000)));
        }

        scratch.Take<byte>(99_000);
        Assert.Equal((before, 99_072), (scratch.Bytes, scratch.PeakBytes));
    }
}
