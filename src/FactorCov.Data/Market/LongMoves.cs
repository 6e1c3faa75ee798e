namespace FactorCov.Data;

/// <summary>Collects the moves that are not one period's return, for a replay and for a warning.</summary>
internal sealed class LongMoves
{
    // A move of this size matters too much to be left out in silence.
    private const double Large = 0.2;

    private readonly Dictionary<(string Asset, DateTime To), LongMove> _moves = [];

    public LongMove[] All => [.. _moves.Values];

    /// <summary>The first that is told of an asset and a date stands.</summary>
    public void Add(LongMove move) => _moves.TryAdd((move.Asset, move.To), move);

    /// <summary>The date from which a return runs, if that is not the row before.</summary>
    public DateTime? StartOf(string asset, DateTime date) =>
        _moves.TryGetValue((asset, date), out LongMove move) ? move.From : null;

    /// <summary>Notes the returns of the rows that were left out between others.</summary>
    public void AddLost(DatedTable all, DatedTable kept)
    {
        HashSet<DateTime> dates = [.. kept.Rows.Select(row => row.Date)];
        foreach ((DatedRow before, DatedRow row) in all.Rows.Zip(all.Rows.Skip(1)))
        {
            bool isLost = row.Date > kept.Rows[0].Date && row.Date < kept.Rows[^1].Date && !dates.Contains(row.Date);
            for (int asset = 0; isLost && asset < all.Names.Length; asset++)
            {
                if (!double.IsNaN(row.Values[asset]))
                {
                    Add(new LongMove(all.Names[asset], before.Date, row.Date, row.Values[asset]));
                }
            }
        }
    }

    /// <summary>Names the large moves that are in none of the returns.</summary>
    public void Warn(DatedTable returns, ReadContext context)
    {
        Dictionary<DateTime, double[]> rows = returns.Rows.ToDictionary(row => row.Date, row => row.Values);
        LongMove[] lost = [.. _moves.Values.Where(move => Math.Abs(move.Return) > Large
                && (!rows.TryGetValue(move.To, out double[]? row)
                    || double.IsNaN(row[Array.IndexOf(returns.Names, move.Asset)])))
            .OrderByDescending(move => Math.Abs(move.Return))];
        if (lost.Length > 0)
        {
            context.Warnings.Add(
                $"{returns.File}: left out large moves across a missing price or date: "
                + Wording.List(lost.Select(
                    move => Invariant($"{move.Asset} {move.Return:+0.0%;-0.0%} on {Wording.Date(move.To)}")))
                + ". A replay counts them, and a fit does not."
                + (lost.Any(move => TradingTime.IsBrief(move.From, move.To) && rows.ContainsKey(move.To))
                    ? " To keep those across a few days, give BlankPrices.Holiday."
                    : ""));
        }
    }
}
