using static FactorCov.Estimators.Tests.Fixture;
using static FactorCov.Estimators.Tests.OrderOutcomes;

namespace FactorCov.Estimators.Tests;

public class FirmTests
{
    private readonly FactorModel _model = Model();

    [Fact]
    public async Task Two_threads_never_both_take_the_last_room()
    {
        Book firm = Open(new() { Position = 20_000 });
        Book[] accounts = [Open(new(), firm), Open(new(), firm)];
        using Barrier start = new(4);
        int[] accepted = await Task.WhenAll(Enumerable.Range(0, 4).Select(thread => Task.Factory.StartNew(
            () =>
            {
                (Book account, AssetHandle asset) = (accounts[thread % 2], accounts[thread % 2].HandleOf("A0"));
                start.SignalAndWait();
                return Enumerable.Range(thread * 20_000, 20_000)
                    .Count(id => account.PlaceOrder(id, asset, 1).IsAccepted);
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default)));
        Assert.Equal(20_000, accepted.Sum());
    }

    [Fact]
    public void Firms_of_firms_are_sums_as_accounts_join_and_leave()
    {
        Book firm = Open(new() { Net = 100 }), desk = Open(new() { Position = 70 }), other = Open(new(), firm);
        Book account = Open(new(), desk);
        AssetHandle asset = account.HandleOf("A0");
        account.Fill(asset, 10);
        account.PlaceOrder(1, asset, 20);
        other.Fill(other.HandleOf("A1"), 0.1);
        desk.Join(firm);
        Assert.Equal((OrderVerdict.OverPosition, 1, 40), Answer(account.CheckOrder(asset, 99)));
        other.PlaceOrder(1, other.HandleOf("A0"), 49.9);
        Assert.Equal((OrderVerdict.OverNet, 2, 20), Answer(account.CheckOrder(asset, 99)));
        Assert.InRange(firm.WorstVariance / WorstVariance(_model, account, other), 1, 1.01);

        Refuses<InvalidOperationException>(() => desk.Fill(0, 1), "is a firm");
        Refuses<InvalidOperationException>(() => account.Join(firm), "already");
        Refuses(() => firm.Join(account), "one of its accounts");
        Refuses(() => new Book(_model).Join(other), "has its own");
        desk.Leave();
        Assert.Equal(other.Positions, firm.Positions);
        Close.To(other.WorstVariance, firm.WorstVariance, 1e-6);
        Refuses<InvalidOperationException>(desk.Leave, "no firm");
    }

    [Fact]
    public void A_firm_takes_its_accounts_to_a_model_and_keeps_the_risk_of_what_nets_to_nothing()
    {
        Book firm = Open(new()), one = Open(new(), firm), other = Open(new(), firm);
        one.Fill(29, 5);
        other.Fill(29, -5);
        FactorModel smaller = Dense.Fit(Market(assets: 20).Returns, null);
        Refuses(() => firm.MoveTo(smaller), "'A29'");
        Assert.Equal(_model.Id, one.ModelId);
        Assert.Equal((1, 0), (firm.CarryTo(smaller), firm.Variance));
        other.SetPosition(other.HandleOf("A29"), 0);
        Assert.Equal((smaller.Id, smaller.Id), (one.ModelId, other.ModelId));
        Close.To(25 * _model.AssetVariances[29], firm.Variance, 1e-12);
    }

    [Fact]
    public void An_account_takes_memory_for_what_it_holds_and_none_for_the_model()
    {
        using FitWorkspace workspace = new();
        long BytesOfAnAccount(int assets)
        {
            Panel returns = SimulatedMarket.Sectors(assets, days: 60).Returns;
            FactorModel model = workspace.Fit(returns, null, new() { LatentFactors = 3 }, new ModelStorage());
            return Allocations.OnThisThread(() => new Book(model).Fill(7, 1));
        }

        long small = BytesOfAnAccount(50);
        Assert.Equal(small, BytesOfAnAccount(1_000));
        Assert.InRange(small, 1, 12_000);
    }

    [Fact]
    public async Task No_limit_slips_under_threads_with_fills_cancels_halts_refits_and_restarts()
    {
        const int Assets = 8, Window = 80;
        Panel returns = SimulatedMarket.Stocks(Assets, Window + 30, seed: 1).Returns;
        using RollingEstimator estimator = new(returns.Names, [], Window, new() { LatentFactors = 2 });
        Exposures sectors =
            new Exposures(returns.Names).WithLabels("sector", returns.Names.Select((_, i) => $"{i % 2}"));
        BookLimits own = new() { ValueAtRisk = 0.1, Tail = LossTail.Normal(), Gross = 6, Net = 3.5, Position = 2 };
        BookLimits whole = own with { ValueAtRisk = 0.16, Gross = 9, Net = 5, Position = 3 };
        (Book[] books, HashSet<(OrderVerdict, int)> seen) = ([], []);
        for (int day = 0; day < returns.Days; day++)
        {
            estimator.Push(returns.Row(day), []);
            if (day < Window)
            {
                continue;
            }

            FactorModel model = Refit(estimator);
            books = day % 10 == 0 ? Reopen(books, model) : books;
            (Book firm, Book[] accounts) = (books[0], books[1..]);
            firm.CarryTo(model);
            foreach (Book book in books)
            {
                book.SetLimits(book == firm ? whole : own);
                book.SetExposures(sectors, new ExposureLimit("sector=0", -2.5, 2.5));
            }

            double[][] Worst() => [WorstCases(model, accounts), .. accounts.Select(book => WorstCases(model, book))];
            double[][] before = Worst();

            // Refits of the same days give the same numbers in other storage, so one model judges the whole round.
            Task<HashSet<(OrderVerdict, int)>>[] traders = [.. accounts.Select(
                (account, k) => Task.Run(() => Trade(account, returns.Names, new Random((day * 10) + k))))];
            for (int refit = 0; refit < 3 || !traders.All(trader => trader.IsCompleted); refit++)
            {
                estimator.Declare(returns.Names[refit % Assets], refit % 3 == 0 ? AssetStatus.Halted : null);
                estimator.Refit();
                using ModelLease lease = estimator.Acquire();
                firm.CarryTo(lease.Model);
            }

            seen.UnionWith((await Task.WhenAll(traders)).SelectMany(verdicts => verdicts));
            foreach ((int k, double[] after) in Worst().Index())
            {
                BookLimits limits = books[k].Limits!;
                double[] most = [limits.ValueAtRisk, limits.Gross, limits.Net, limits.Position, 2.5];
                Assert.All(
                    after.Index(), x => Close.AtMost(Math.Max(most[x.Index], before[k][x.Index]) + 1e-11, x.Item));
                Close.AtLeast(after[0] * (1 - 1e-12), own.Tail.ValueAtRisk(Math.Sqrt(books[k].WorstVariance)));
            }

            CancellingRestores(model, firm, accounts[day % accounts.Length]);
        }

        Assert.Superset(
            new HashSet<(OrderVerdict, int)>
            {
                (OrderVerdict.Accepted, 0), (OrderVerdict.OverValueAtRisk, 0), (OrderVerdict.OverValueAtRisk, 1),
                (OrderVerdict.OverPosition, 0), (OrderVerdict.OverExposure, 1), (OrderVerdict.Halted, 0),
            },
            seen);
    }

    private static (OrderVerdict, int, double) Answer(OrderDecision decision) =>
        (decision.Verdict, decision.Level, Math.Round(decision.Largest, 9));

    /// <summary>A copy of the new model, which needs no lease.</summary>
    private static FactorModel Refit(RollingEstimator estimator)
    {
        estimator.Refit();
        using ModelLease lease = estimator.Acquire();
        using MemoryStream stream = new();
        lease.Model.Save(stream);
        stream.Position = 0;
        return FactorModel.Load(stream);
    }

    /// <summary>A new firm, and then its accounts: from their files, or flat on the first day.</summary>
    private static Book[] Reopen(Book[] books, FactorModel model)
    {
        Book[] reopened = [.. Enumerable.Range(0, 4).Select(_ => new Book(model))];
        for (int k = 1; k < reopened.Length; k++)
        {
            if (books.Length > 0)
            {
                using MemoryStream stream = new();
                books[k].Save(stream);
                stream.Position = 0;
                reopened[k] = Book.Load(stream, model);
                Assert.Equal(books[k].CopyOrdersTo([]), reopened[k].CopyOrdersTo([]));
            }

            reopened[k].Join(reopened[0]);
        }

        return reopened;
    }

    /// <summary>It keeps few enough orders working that every subset of the firm's can be tried.</summary>
    private static HashSet<(OrderVerdict, int)> Trade(Book account, IReadOnlyList<string> names, Random random)
    {
        HashSet<(OrderVerdict, int)> verdicts = [];
        for (int step = 0; step < 2_000; step++)
        {
            long id = random.Next(3);
            double remaining = OrdersOf(account).FirstOrDefault(order => order.Id == id).Remaining;
            if (remaining == 0)
            {
                AssetHandle asset = account.HandleOf(names[random.Next(names.Count)]);
                OrderDecision decision = account.PlaceOrder(id, asset, 3 * (random.NextDouble() - 0.5));
                verdicts.Add((decision.Verdict, decision.Level));
                if (!decision.IsAccepted && decision.Largest != 0)
                {
                    account.PlaceOrder(id, asset, decision.Largest);
                }

                continue;
            }

            _ = random.Next(4) switch
            {
                0 => account.CancelOrder(id),
                1 => account.AmendOrder(id, 2 * random.NextDouble() * remaining).IsAccepted,
                2 => account.FillOrder(id, random.NextDouble() * remaining) == 0,
                _ => account.FillOrder(id, remaining) == 0,
            };
        }

        return verdicts;
    }

    private static double[] WorstCases(FactorModel model, params Book[] books)
    {
        double[][] outcomes = [.. All(model, books)];
        return
        [
            LossTail.Normal().ValueAtRisk(outcomes.Max(weights => model.Volatility(weights))),
            outcomes.Max(weights => weights.Sum(Math.Abs)),
            outcomes.Max(weights => Math.Abs(weights.Sum())),
            outcomes.Max(weights => weights.Max(Math.Abs)),
            outcomes.Max(weights => Math.Abs(weights.Where((_, asset) => asset % 2 == 0).Sum())),
        ];
    }

    /// <summary>
    /// The bound comes back to within its allowance for rounding. The traders leave books exactly on their limits,
    /// where a bound that is flat up to a kink gives no room or a good deal. So the room is held between that of two
    /// limits.
    /// </summary>
    private static void CancellingRestores(FactorModel model, Book firm, Book account)
    {
        const double Rounding = 2e-6;
        Array.ForEach(OrdersOf(account), order => account.CancelOrder(order.Id));
        AssetHandle[] assets = [.. model.Assets.Select(account.HandleOf)];
        (BookLimits whole, BookLimits own) = (firm.Limits!, account.Limits!);
        double[] Room() => [.. assets.Select(each => account.CheckOrder(each, 9).Largest)];
        double[] RoomUnder(double share)
        {
            firm.SetLimits(whole with { ValueAtRisk = share * whole.ValueAtRisk });
            account.SetLimits(own with { ValueAtRisk = share * own.ValueAtRisk });
            return Room();
        }

        (double[] least, double[] most, _) = (RoomUnder(1 - Rounding), RoomUnder(1 + Rounding), RoomUnder(1));
        (double ownBefore, double firmBefore) = (account.WorstVariance, firm.WorstVariance);
        Assert.All(assets.Index(), each => account.RecordOrder(each.Index, each.Item, 1e3 * Math.Sin(each.Index + 1)));
        Assert.All(assets.Index(), each => Assert.True(account.CancelOrder(each.Index)));

        Assert.Equal(ownBefore, account.WorstVariance);
        Close.To(firmBefore, firm.WorstVariance, Rounding);
        Assert.All(Room().Index(), x => Assert.InRange(x.Item, least[x.Index] - 1e-4, most[x.Index] + 1e-4));
    }

    private Book Open(BookLimits limits, Book? firm = null)
    {
        Book book = new(_model);
        book.SetLimits(limits);
        if (firm is not null)
        {
            book.Join(firm);
        }

        return book;
    }
}
