using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public sealed class RollingTests : IDisposable
{
    private const int Assets = 24, Window = 20, Cycle = 50;

    private readonly Matrix<double> _returns = Market(Assets, Cycle).Returns;
    private readonly double[] _weights = Draw.Vector(Assets, new Random(1));
    private readonly RollingEstimator _rolling;
    private int _today;

    public RollingTests() => _rolling = new(Dense.Assets(_returns).Names, ["F0"], Window);

    public void Dispose() => _rolling.Dispose();

    [Fact]
    public void Readers_never_see_a_torn_model_while_thousands_are_swapped()
    {
        // The days repeat, so each version's answer is known from the first cycle.
        Push(Window);
        (double, double)[] expected = [.. Enumerable.Range(0, Cycle).Select(_ => RollAndAsk())];
        int torn = 0, stop = 0;
        HashSet<long>[] seen = [[], [], []];
        Thread[] readers = [.. seen.Select(versions => new Thread(() =>
        {
            while (Volatile.Read(ref stop) == 0)
            {
                using ModelLease lease = _rolling.Acquire();
                long version = lease.Version;
                Thread.Yield();
                Interlocked.Add(ref torn, IsIntact(lease.Model, expected[(version - 1) % Cycle]) ? 0 : 1);
                versions.Add(version);
            }
        }))];
        Array.ForEach(readers, reader => reader.Start());
        while (_rolling.Version < 5_000)
        {
            RollAndAsk();
        }

        Volatile.Write(ref stop, 1);
        Array.ForEach(readers, reader => reader.Join());
        Assert.Equal(0, torn);
        Assert.InRange(seen.Sum(versions => versions.Count), 10, int.MaxValue);
    }

    [Fact]
    public void Leased_models_are_not_reused_however_long_they_are_held()
    {
        Push(Window);
        (double, double) first = RollAndAsk();
        using ModelLease one = _rolling.Acquire();

        // Disposing two copies of another lease must not release this one.
        ModelLease original = _rolling.Acquire(), copy = original;
        original.Dispose();
        copy.Dispose();
        (double, double) second = RollAndAsk();
        using ModelLease other = _rolling.Acquire();
        for (int refit = 0; refit < 10; refit++)
        {
            RollAndAsk();
        }

        Assert.Equal((1, first, 2, second), (one.Version, Ask(one.Model), other.Version, Ask(other.Model)));
    }

    [Fact]
    public void A_refit_that_fails_or_is_cancelled_leaves_the_last_good_model()
    {
        Refuses<InvalidOperationException>(() => _rolling.Acquire(), "no model yet");
        Refuses(() => _rolling.Refit(), "Too few days");
        Push(Window);
        (double, double) good = RollAndAsk();
        Push(1);
        Assert.Throws<OperationCanceledException>(() => _rolling.Refit(new CancellationToken(canceled: true)));
        Push(Window, factor: 0.01);
        for (int attempt = 0; attempt < 4; attempt++)
        {
            Refuses(() => _rolling.Refit(), "'F0' is constant");
        }

        using (ModelLease lease = _rolling.Acquire())
        {
            Assert.Equal((1, good), (lease.Version, Ask(lease.Model)));
        }

        Assert.NotEqual(good, RollAndAsk());
    }

    [Fact]
    public void A_bad_day_is_refused_at_the_door()
    {
        DateTime monday = new(2024, 1, 8);
        _rolling.Push(_weights, [0.01], monday);
        Refuses(() => _rolling.Push([.. _weights[1..], double.PositiveInfinity], [0.01], monday.AddDays(1)), "'A23'");
        Refuses(() => _rolling.Push(_weights, [double.NaN], monday.AddDays(1)), "'F0'");
        Refuses(() => _rolling.Push(_weights, [], monday.AddDays(1)), "needs 1");
        Refuses(() => _rolling.Push(_weights, [0.01], monday), "2024-01-08");
        Refuses(() => _rolling.Push(_weights, [0.01]), "every day has a date");
        Assert.Equal(1, _rolling.Days);
    }

    [Fact]
    public void A_model_whose_storage_was_spoilt_refuses_to_answer()
    {
        using FitWorkspace workspace = new();
        ModelStorage storage = new();
        FactorModel model = workspace.Fit(Dense.Assets(_returns), null, null, storage);
        Refuses(
            () => workspace.Fit(Dense.Assets(_returns), null, new() { LatentFactors = 99 }, storage),
            "Too many latent");
        Refuses<InvalidOperationException>(() => model.Variance(_weights), "last fit into it failed");
    }

    private void Push(int days, double? factor = null)
    {
        for (int end = _today + days; _today < end; _today++)
        {
            _rolling.Push(_returns.Row(_today % Cycle).ToArray(), [factor ?? Math.Sin(_today % Cycle)]);
        }
    }

    private (double, double) RollAndAsk()
    {
        Push(1);
        _rolling.Refit();
        using ModelLease lease = _rolling.Acquire();
        return Ask(lease.Model);
    }

    private (double, double) Ask(FactorModel model) => (model.Variance(_weights), model.LogLikelihood(_weights));

    private bool IsIntact(FactorModel model, (double, double) expected)
    {
        bool same = false;
        return Record.Exception(() => same = Ask(model) == expected) is null && same;
    }
}
