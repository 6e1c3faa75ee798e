using System.Collections.Concurrent;

namespace FactorCov.Estimators.Tests;

/// <summary>A year of a desk's days, once without mishap and once with a bad tick, restarts and busy gates.</summary>
public sealed class ReplayTests : IDisposable
{
    private const int Assets = 48, Window = 100, Days = Window + 252;
    private const int BadTick = 201, Corrected = 203, Wild = 5;

    private static readonly SimulatedMarket Simulated = SimulatedMarket.Sectors(Assets, Days, seed: 2008);
    private static readonly DateTime Start = new(2008, 1, 1);
    private static readonly int[] Restarts = [130, 202, 241, 300];

    // Asset 5 is silent for longer than the window. Assets 7 and 8 never trade again, and are retired later.
    private static readonly (int Asset, int From, int To)[] Silences =
        [(3, 120, 128), (Wild, 150, 290), (7, 180, Days), (8, 239, Days), (9, 295, 305), (45, 260, 263)];

    private static readonly Dictionary<int, int> Listings = new() { [110] = 45, [190] = 46, [299] = 47 };
    private static readonly Dictionary<int, int> Retirements = new() { [185] = 7, [241] = 8 };

    private readonly TemporaryFolder _folder = new();
    private readonly ConcurrentQueue<Exception> _failures = [];
    private readonly long[] _orders = new long[2];
    private volatile RollingEstimator? _inService;
    private volatile bool _closed;

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(null)]
    [InlineData(1)]
    public void No_order_check_throws_and_the_answers_are_those_of_a_clean_replay(int? horizon)
    {
        FitOptions options = new() { ForecastHorizon = horizon };
        Evening[] clean = [.. Replay(options, troubled: false)];
        Thread[] gates = [.. _orders.Select((_, gate) => new Thread(() => Serve(gate)) { IsBackground = true })];
        Array.ForEach(gates, gate => gate.Start());
        Evening[] troubled;
        try
        {
            troubled = [.. Replay(options, troubled: true)];
        }
        finally
        {
            _closed = true;
            Array.ForEach(gates, gate => gate.Join());
        }

        Assert.Empty(_failures);
        Assert.Equal(
            [BadTick, BadTick + 1],
            clean.Zip(troubled).Where(pair => pair.First != pair.Second).Select(pair => pair.First.Day));
        Assert.Equal(["A0007", "A0008"], clean[^1].Carried.Split(' ').Intersect(["A0005", "A0007", "A0008"]));

        // The silent asset never fades, even when it has no return left in the window.
        double last = clean[149 - Window].WildVariance;
        Assert.All(clean[(150 - Window)..(290 - Window)], day => Assert.InRange(day.WildVariance / last, 0.6, 1.6));
        Assert.Equal(
            [AssetCoverage.Modelled, AssetCoverage.Stopped, AssetCoverage.Carried, AssetCoverage.Modelled],
            ((int[])[149, 170, 289, Days - 1]).Select(day => clean[day - Window].Coverage));
    }

    private static double ReturnOf(string name, int day)
    {
        int asset = Simulated.Returns.IndexOf(name);
        return Silences.Any(silence => silence.Asset == asset && day >= silence.From && day < silence.To)
            ? double.NaN
            : Simulated.Returns[day, asset] * (asset == Wild ? 8 : 1);
    }

    /// <summary>Checks an order as a gate would, and fills it if it adds to nothing that has stopped.</summary>
    private static void Trade(Book book, AssetHandle asset, Random random)
    {
        double amount = random.Next(8) == 0 ? -book.PositionOf(asset) : 1e5 * (random.NextDouble() - 0.5);
        if (book.Reduces(asset, amount) || book.CoverageOf(asset) == AssetCoverage.Modelled)
        {
            (double before, double expected) = (book.Variance, book.VarianceAfter(asset, amount));
            book.Fill(asset, amount);
            Close.To(expected, book.Variance, 1e-9, before + expected);
        }
    }

    private IEnumerable<Evening> Replay(FitOptions options, bool troubled)
    {
        RollingEstimator estimator = new(Simulated.Returns.Names.Take(45), Simulated.Factors.Names, Window, options);
        Book? book = null;
        Random random = new(1);
        for (int day = 0; day < Days; day++)
        {
            EndDay(estimator, day, troubled);
            if (day < Window)
            {
                continue;
            }

            bool restarts = troubled && Restarts.Contains(day);
            if (restarts)
            {
                estimator.Save(_folder.File("window"));
                book!.Save(_folder.File("book"));
                estimator.Dispose();
                estimator = RollingEstimator.Load(_folder.File("window"), options);
            }

            estimator.Refit();
            book = Open(estimator, book, restarts);
            yield return Look(estimator, book, day);

            // The first ten assets are only ever held, so that each meets its event with a position.
            AssetHandle[] assets = [.. Simulated.Returns.Names.Select(book.HandleOf)];
            book.MarkToMarket(assets, [.. assets.Select(asset => ReturnOf(asset.Name, day))]);
            Array.ForEach(random.GetItems(assets[10..], 20), asset => Trade(book, asset, random));
            if (troubled && (day % 8 == 0 || restarts))
            {
                _inService = estimator;
                WaitForOrders();
            }
        }

        estimator.Dispose();
    }

    private static void EndDay(RollingEstimator estimator, int day, bool troubled)
    {
        if (Retirements.TryGetValue(day, out int retired))
        {
            estimator.RetireAsset(Simulated.Returns.Names[retired]);
        }

        double[] returns = [.. estimator.Assets.Select(asset => ReturnOf(asset, day))];
        returns[0] = troubled && day == BadTick ? 0.35 : returns[0];
        estimator.PushByName(estimator.Assets, returns, Simulated.Factors.Row(day), Start.AddDays(day));
        if (troubled && day == Corrected)
        {
            estimator.Correct(Start.AddDays(BadTick), "A0000", ReturnOf("A0000", BadTick));
        }

        if (Listings.TryGetValue(day, out int listed))
        {
            estimator.AddAsset(Simulated.Returns.Names[listed]);
        }
    }

    private Book Open(RollingEstimator estimator, Book? book, bool restarts)
    {
        using ModelLease lease = estimator.Acquire();
        if (restarts)
        {
            return Book.Load(_folder.File("book"), lease.Model);
        }

        if (book is null)
        {
            book = new Book(lease.Model);
            book.Fill([.. Enumerable.Range(0, 10)], [.. Enumerable.Repeat(1e5, 10)]);
        }

        book.CarryTo(lease.Model);
        return book;
    }

    private static Evening Look(RollingEstimator estimator, Book book, int day)
    {
        using ModelLease lease = estimator.Acquire();
        AssetHandle wild = book.HandleOf("A0005");
        double curvature = book.VarianceAfter(wild, 1e6) + book.VarianceAfter(wild, -1e6) - (2 * book.Variance);
        string carried = string.Join(' ', book.Carried.ToArray().Select(asset => asset.Name));
        return new Evening(
            day, lease.Model.LogDeterminant(), book.Variance, curvature / 2e12, book.CoverageOf(wild), carried);
    }

    private void WaitForOrders()
    {
        for (int gate = 0; gate < _orders.Length; gate++)
        {
            long seen = Volatile.Read(ref _orders[gate]);
            while (Volatile.Read(ref _orders[gate]) == seen && _failures.IsEmpty)
            {
                Thread.Sleep(1);
            }
        }
    }

    private void Serve(int gate)
    {
        try
        {
            (Book? book, AssetHandle[] assets, Random random) = (null, [], new Random(gate));
            for (; !_closed; Thread.Sleep(1))
            {
                if (_inService is RollingEstimator estimator)
                {
                    using ModelLease lease = estimator.Acquire();
                    book ??= new Book(lease.Model);
                    assets = assets.Length > 0 ? assets : [.. Simulated.Returns.Names.Select(book.HandleOf)];
                    book.CarryTo(lease.Model);
                    Array.ForEach(assets, asset => Trade(book, asset, random));
                    Interlocked.Increment(ref _orders[gate]);
                }
            }
        }
        catch (Exception failure)
        {
            _failures.Enqueue(failure);
        }
    }

    private sealed record Evening(
        int Day, double LogDeterminant, double Variance, double WildVariance, AssetCoverage Coverage, string Carried);
}
