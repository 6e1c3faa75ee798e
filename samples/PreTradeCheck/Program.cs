// A pre-trade check: one thread serves orders while another adds days and refits. Neither allocates once warm.
using FactorCov;
using PreTradeCheck;

const int Assets = 1_000, Window = 400, WarmUpDays = 3, LiveDays = 60;
const double Limit = 250_000;

SimulatedMarket market = SimulatedMarket.Sectors(Assets, Window + WarmUpDays + LiveDays);
using RollingEstimator estimator = new(market.Returns.Names, market.Factors.Names, Window);
int today = 0;
while (today < Window + WarmUpDays)
{
    AddDay();
}

RiskGate gate = new(estimator, Limit);
Random orders = new(1);
long accepted = 0, refused = 0, refitBytes = 0;
ServeOrder();

// Clear away the set-up's garbage before trading starts.
GC.Collect();
int collections = -GC.CollectionCount(0);

Thread refitter = new(() =>
{
    // A new thread's first call sets that thread up.
    AddDay();
    refitBytes = -GC.GetAllocatedBytesForCurrentThread();
    while (today < market.Returns.Days)
    {
        AddDay();
    }

    refitBytes += GC.GetAllocatedBytesForCurrentThread();
});
refitter.Start();
long orderBytes = -GC.GetAllocatedBytesForCurrentThread();
while (refitter.IsAlive)
{
    ServeOrder();
}

orderBytes += GC.GetAllocatedBytesForCurrentThread();
collections += GC.CollectionCount(0);
Console.WriteLine(
    $"{accepted:N0} orders accepted and {refused:N0} refused during {LiveDays} refits of {Assets:N0} assets.");
Console.WriteLine($"Value at risk is {gate.ValueAtRisk:N0} against a limit of {Limit:N0}.");
Console.WriteLine($"Bytes allocated: {orderBytes} by orders, {refitBytes} by refits. Collections: {collections}.");

// After all those fills, the book must still agree with the model.
gate.CatchUp();
ServeOrder();
using ModelLease last = estimator.Acquire();
bool agrees = Math.Abs((gate.Book.Variance / last.Model.Variance(gate.Book.Positions)) - 1) <= 1e-9;
return agrees && collections == 0 ? 0 : 1;

void ServeOrder()
{
    bool filled = gate.TryFill(market.Returns.Names[orders.Next(Assets)], 100_000 * (orders.NextDouble() - 0.5));
    (accepted, refused) = filled ? (accepted + 1, refused) : (accepted, refused + 1);
}

void AddDay()
{
    Span<double> returns = stackalloc double[Assets];
    for (int asset = 0; asset < Assets; asset++)
    {
        returns[asset] = market.Returns[today, asset];
    }

    estimator.Push(returns, [market.Factors[today, 0], market.Factors[today, 1], market.Factors[today, 2]]);
    if (++today > Window)
    {
        estimator.Refit();
    }
}
