// A desk meets a listing, a halt, a delisting, a bad tick, a wrong fill and a restart. Then one thread serves orders
// while another adds days and refits, and neither allocates. RiskGate is the part to copy.
using FactorCov;
using PreTradeCheck;

const int Assets = 1_000, Window = 400, LiveDays = 60;
DeskLimits limits = new(LargestOrder: 1_000_000, ValueAtRisk: 250_000, Sector: 2_000_000);

Exchange exchange = new(Assets, Window + 40 + LiveDays);
(string halted, string delisted, string listed) = (exchange.Symbols[0], exchange.Symbols[1], exchange.Symbols[^1]);
string[] universe = [.. exchange.Symbols.Except([listed])];
Array.ForEach(universe, exchange.Open);

Exposures sectors = exchange.SectorsOf(universe);
FitOptions options = new() { ForecastHorizon = 1, Exposures = sectors };
RollingEstimator estimator = new(universe, exchange.FactorNames, Window, options);
while (estimator.Days < Window)
{
    exchange.NextDay();
    estimator.PushByName(exchange.Trading, exchange.Returns, exchange.Factors, exchange.Date);
}

estimator.Refit();
RiskGate gate = new(estimator, limits, sectors);
Array.ForEach(universe[..3], symbol => Order("Opening", symbol, 400_000, Verdict.Accepted));
Order("A slip of the finger", universe[2], 4e9, Verdict.BadAmount);

Order("Before it lists", listed, 100_000, Verdict.NotTrading);
exchange.Open(listed);
estimator.AddAsset(listed);
sectors = exchange.SectorsOf(estimator.Assets);
estimator.Options = options with { Exposures = sectors };
estimator.Refit();
gate.SetSectors(sectors);
Order("On its first morning", listed, 100_000, Verdict.Accepted);

exchange.Halt(halted);
exchange.Halt(delisted);
PassDays(10);
Order("Halted", halted, 100_000, Verdict.NotTrading);
exchange.Open(halted);
estimator.RetireAsset(delisted);
PassDays(1);
Order("Trading again", halted, 100_000, Verdict.Accepted);
Order("Delisted", delisted, 100_000, Verdict.NotTrading);
Expect(gate.Book.Carried is [var carried] && carried.Name == delisted, $"{delisted} is carried at its last risk");

// A bad tick is pushed, and put right when it is noticed. So is a fill that never happened.
PassDays(1);
double before = CurrentValueAtRisk(), tick = exchange.Returns[0];
estimator.Correct(exchange.Date, exchange.Trading[0], 0.3);
estimator.Refit();
Console.WriteLine($"A bad tick moves the value at risk from {before:N0} to {CurrentValueAtRisk():N0}.");
estimator.Correct(exchange.Date, exchange.Trading[0], tick);
estimator.Refit();
Expect(IsAsBefore(), "Corrected, it is as before");
gate.Fill(gate.Book.HandleOf(halted), 1e18);
gate.Fill(gate.Book.HandleOf(halted), -1e18);
Expect(IsAsBefore(), "So it is after a fill of 1e18 is reversed");

DirectoryInfo folder = Directory.CreateTempSubdirectory("pretradecheck-");
string savedWindow = Path.Join(folder.FullName, "desk.fces"), savedBook = Path.Join(folder.FullName, "desk.fcbk");
estimator.Save(savedWindow);
gate.Book.Save(savedBook);
estimator.Dispose();
estimator = RollingEstimator.Load(savedWindow, estimator.Options);
estimator.Refit();
gate = new RiskGate(estimator, limits, sectors, savedBook);
folder.Delete(recursive: true);
Expect(IsAsBefore(), "And after a restart");
Order("Closing what was delisted", delisted, -gate.Book.PositionOf(gate.Book.HandleOf(delisted)), Verdict.Accepted);

RushHour rush = new(gate, [.. exchange.Symbols.Select(gate.Book.HandleOf)], EndDay);
rush.Run(LiveDays);
Console.WriteLine($"Value at risk is {CurrentValueAtRisk():N0} now; the limit is {limits.ValueAtRisk:N0}.");
using (ModelLease lease = estimator.Acquire())
{
    double error = (gate.Book.Variance / lease.Model.Variance(gate.Book.Positions)) - 1;
    Expect(Math.Abs(error) <= 1e-9, "After all those fills, the book agrees with the model");
}

Expect(rush.Collections == 0 && estimator.LeakedLeases == 0, "No garbage was collected, and no lease leaked");
estimator.Dispose();

void EndDay()
{
    exchange.NextDay();
    estimator.PushByName(exchange.Trading, exchange.Returns, exchange.Factors, exchange.Date);
    estimator.Refit();
}

void PassDays(int days)
{
    for (int day = 0; day < days; day++)
    {
        EndDay();
        gate.CatchUp();
        gate.Book.MarkToMarket([.. exchange.Trading.Select(gate.Book.HandleOf)], exchange.Returns);
    }
}

bool IsAsBefore() => Math.Abs((CurrentValueAtRisk() / before) - 1) <= 1e-12;

double CurrentValueAtRisk()
{
    gate.CatchUp();
    return gate.ValueAtRisk;
}

void Order(string occasion, string symbol, double amount, Verdict expected)
{
    AssetHandle asset = gate.Book.HandleOf(symbol);
    Verdict verdict = gate.Check(asset, amount);
    if (verdict == Verdict.Accepted)
    {
        gate.Fill(asset, amount);
    }

    Expect(verdict == expected, $"{occasion}: {amount:N0} of {symbol} is {verdict}");
}

static void Expect(bool holds, string claim)
{
    Console.WriteLine(holds ? $"{claim}." : $"UNEXPECTED: {claim}.");
    Environment.ExitCode |= holds ? 0 : 1;
}
