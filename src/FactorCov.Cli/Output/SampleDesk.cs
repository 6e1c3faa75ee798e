namespace FactorCov.Cli;

/// <summary>The files that a long-short desk would have, made up on a simulated market.</summary>
internal sealed class SampleDesk(SimulatedMarket market)
{
    private const double FirstPrice = 100, Lot = 250_000, SectorLimit = 3_000_000;

    private readonly Panel _returns = market.Returns;
    private readonly Exposures _exposures = market.Exposures;

    public IReadOnlyList<(string Name, string Holds, Action<CsvWriter> Write)> Files =>
    [
        ("prices.csv", $"{Figure.Count(_returns.Count, "stock")}, {Dates}", Prices),
        ("factors.csv", $"the returns of {string.Join(", ", market.Factors.Names)}", Factors),
        ("sectors.csv", "each stock's sector", Sectors),
        ("book.csv", "positions, in money", Book),
        ("limits.csv", "the least and the most net money in each sector", Limits),
    ];

    private string Dates => $"{Figure.Date(DayBefore)} to {Figure.Date(_returns.Dates[^1])}";

    private DateTime DayBefore => _returns.Dates[0].AddDays(-1);

    private void Prices(CsvWriter csv)
    {
        double[] prices = [.. Enumerable.Repeat(FirstPrice, _returns.Count)];
        csv.WriteHeader("date", _returns.Names);
        csv.WriteRow(Figure.Date(DayBefore)!, prices);
        foreach ((int day, DateTime date) in _returns.Dates.Index())
        {
            prices = [.. prices.Select((price, asset) => price * (1 + _returns[day, asset]))];
            csv.WriteRow(Figure.Date(date)!, [.. prices.Select(Shorten)]);
        }
    }

    private void Factors(CsvWriter csv)
    {
        Panel factors = market.Factors;
        csv.WriteHeader("date", factors.Names);
        foreach ((int day, DateTime date) in factors.Dates.Index())
        {
            csv.WriteRow(Figure.Date(date)!, [.. factors.Names.Select((_, k) => Math.Round(factors[day, k], 6))]);
        }
    }

    private void Sectors(CsvWriter csv)
    {
        csv.WriteHeader("asset", "sector");
        foreach (string asset in _returns.Names)
        {
            csv.WriteHeader(asset, SectorOf(asset));
        }
    }

    // Every third stock, long and short in turn, but for a bet on technology against energy.
    private void Book(CsvWriter csv)
    {
        csv.WriteHeader("asset", "weight");
        foreach ((int position, string asset) in _returns.Names.Where((_, asset) => asset % 3 == 0).Index())
        {
            int side = SectorOf(asset) switch
            {
                "Technology" => 1,
                "Energy" => -1,
                _ => position % 2 == 0 ? 1 : -1,
            };
            csv.WriteRow(asset, side * Lot * (1 + (position % 3)));
        }
    }

    private void Limits(CsvWriter csv)
    {
        csv.WriteHeader("exposure", "minimum", "maximum");
        foreach (string name in _exposures.Names.Where((_, k) => _exposures.LabelOf(k) != Exposures.NoLabel))
        {
            csv.WriteRow(name, -SectorLimit, SectorLimit);
        }
    }

    private string SectorOf(string asset) =>
        _exposures.LabelOf(Enumerable.Range(0, _exposures.Names.Count).First(k => _exposures.ValueOf(asset, k) == 1))!;

    // Six digits, however far the price has fallen.
    private static double Shorten(double price) => Flag.ToNumber(Invariant($"{price:G6}"))!.Value;
}
