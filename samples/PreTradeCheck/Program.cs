// Two accounts trade under one firm's limits. They meet a halt, a new model and a restart, with orders still working.
using FactorCov;

const int Window = 250;

// A simulated market stands in for the data feed.
Panel feed = SimulatedMarket.Sectors(assets: 500, days: Window + 1).Returns;
Exposures sectors = new Exposures(feed.Names).WithLabels("sector", feed.Names.Select((_, i) => $"S{i % 12}"));
using RollingEstimator estimator = new(feed.Names, [], Window, new() { ForecastHorizon = 1, Exposures = sectors });
for (int day = 0; day < Window; day++)
{
    estimator.Push(feed.Row(day), []);
}

estimator.Refit();
Book firm = Open(valueAtRisk: 150_000);
Book stocks = Open(valueAtRisk: 100_000, firm), arbitrage = Open(valueAtRisk: 100_000, firm);

// Any number of threads may send orders, and report what becomes of them.
long lastId = 0;
long bid = Send(stocks, "A0001", 500_000, OrderVerdict.Accepted);
Send(stocks, "A0002", 4e9, OrderVerdict.OverValueAtRisk);
Send(arbitrage, "A0002", 1_500_000, OrderVerdict.OverValueAtRisk);
stocks.FillOrder(bid, 200_000);

// A halt holds from the moment it is declared. Getting out is still allowed.
estimator.Declare("A0001", AssetStatus.Halted);
Send(stocks, "A0001", 1_000, OrderVerdict.Halted);
Send(stocks, "A0001", -50_000, OrderVerdict.Accepted);

// The close. The firm takes its accounts and their orders to the new model.
estimator.Push(feed.Row(Window), []);
estimator.Refit();
using (ModelLease lease = estimator.Acquire())
{
    firm.CarryTo(lease.Model);
}

// A restart of one account. Its orders come back under their ids.
using MemoryStream file = new();
stocks.Save(file);
stocks.Leave();
file.Position = 0;
stocks = Open(valueAtRisk: 100_000, firm, file);
Environment.ExitCode |= stocks.CancelOrder(bid) ? 0 : 1;
Console.WriteLine(
    $"The firm's volatility is {firm.Volatility:N0}, and at most {Math.Sqrt(firm.WorstVariance):N0} whatever fills.");

Book Open(double valueAtRisk, Book? under = null, Stream? saved = null)
{
    using ModelLease lease = estimator.Acquire();
    Book book = saved is null ? new Book(lease.Model) : Book.Load(saved, lease.Model);
    book.SetLimits(new() { ValueAtRisk = valueAtRisk, Tail = lease.Model.Tail(level: 0.99), Gross = 2e7, Net = 1e7 });
    book.SetExposures(sectors, sectors.Names.Select(sector => new ExposureLimit(sector, -8e6, 8e6)));
    if (under is not null)
    {
        book.Join(under);
    }

    return book;
}

// Sends an order, or else as much of it as passes.
long Send(Book account, string symbol, double amount, OrderVerdict expected)
{
    (long id, AssetHandle asset) = (Interlocked.Increment(ref lastId), account.HandleOf(symbol));
    OrderDecision decision = account.PlaceOrder(id, asset, amount);
    double part = Math.Truncate(decision.Largest);
    bool isSent = decision.IsAccepted || (part != 0 && account.PlaceOrder(id, asset, part).IsAccepted);
    Console.WriteLine(
        $"{amount,14:N0} of {symbol}: {decision.Verdict}{(decision.Level > 0 ? " of the firm" : "")}. "
        + $"Sent {(isSent ? part : 0):N0}.");
    Environment.ExitCode |= decision.Verdict == expected ? 0 : 1;
    return id;
}
