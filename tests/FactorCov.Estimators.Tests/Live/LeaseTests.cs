using System.Runtime.CompilerServices;
using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public sealed class LeaseTests : IDisposable
{
    private readonly Panel _returns = SimulatedMarket.Sectors(assets: 10, days: 200).Returns;
    private readonly RollingEstimator _rolling;
    private int _today;

    public LeaseTests()
    {
        _rolling = new(_returns.Names, [], window: 30);
        for (; _today < 30; _today++)
        {
            _rolling.Push(_returns.Row(_today), []);
        }

        Roll(1);
    }

    public void Dispose() => _rolling.Dispose();

    [Fact]
    public void A_model_that_is_kept_after_its_lease_throws()
    {
        FactorModel kept;
        using (ModelLease lease = _rolling.Acquire())
        {
            kept = lease.Model;
            double elsewhere = 0;
            Thread helper = new(() => elsewhere = kept.Variance([0], [1]));
            helper.Start();
            helper.Join();
            Assert.Equal(kept.Variance([0], [1]), elsewhere);
        }

        for (int refit = 0; refit < 5; refit++, Roll(1))
        {
            Refuses<InvalidOperationException>(() => kept.Variance([0], [1]), "lease has been disposed");
            Refuses<InvalidOperationException>(() => _ = new Book(kept), "lease has been disposed");
        }
    }

    [Fact]
    public void Leaked_leases_are_counted_and_their_models_collected()
    {
        WeakReference[] models = [.. Enumerable.Range(0, 50).Select(_ => LeakAndRoll())];
        GC.Collect();
        Assert.Equal(43, _rolling.LeakedLeases);
        Assert.Equal(7, models.Count(model => model.IsAlive));
    }

    [Fact]
    public void A_lease_outlasts_any_number_of_leaks_on_its_thread_which_take_no_memory()
    {
        using ModelLease held = _rolling.Acquire();
        double variance = held.Model.AssetVariances[0];
        Roll(1);
        Assert.Equal(0, Allocations.Least(3, () => Allocations.During(() =>
        {
            for (int leak = 0; leak < 100_000; leak++)
            {
                _rolling.Acquire();
            }
        })));
        Roll(12);
        Assert.Equal(variance, held.Model.AssetVariances[0]);
        Assert.InRange(_rolling.LeakedLeases, 100_001, 300_001);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private WeakReference LeakAndRoll()
    {
        WeakReference model = new(_rolling.Acquire().Model);
        Roll(1);
        return model;
    }

    private void Roll(int days)
    {
        for (int end = _today + days; _today < end; _today++)
        {
            _rolling.Push(_returns.Row(_today), []);
            _rolling.Refit();
        }
    }
}
