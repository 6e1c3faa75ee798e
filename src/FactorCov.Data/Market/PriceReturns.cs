namespace FactorCov.Data;

/// <summary>Turns prices into simple returns, each from one close of the asset's market to the next.</summary>
internal sealed class PriceReturns(DatedTable prices, bool[] hasHolidays)
{
    // A move of this size across a missing price matters too much to be left out in silence.
    private const double LargeMove = 0.2;

    private readonly double[] _lastPrice = [.. prices.Rows[0].Values];
    private readonly int[] _lastRow = new int[hasHolidays.Length];
    private readonly HashSet<int> _bridged = [];
    private readonly List<(int Asset, DateTime Date, double Move)> _lost = [];

    /// <param name="prices">Overwritten with the returns.</param>
    /// <param name="hasHolidays">For each asset, whether a blank means that its market was closed.</param>
    /// <param name="calendar">The factors' dates, which show missing rows; null without factors.</param>
    /// <param name="options">Says which dates to keep.</param>
    /// <param name="context">Receives the warnings.</param>
    public static DatedTable From(
        DatedTable prices, bool[] hasHolidays, FactorCalendar? calendar, DataOptions options, ReadContext context)
    {
        if (prices.Rows.Count < 2)
        {
            throw new DataFileException($"{prices.File}: a return needs prices on two dates. Add more rows.");
        }

        PriceReturns walk = new(prices, hasHolidays);
        List<DatedRow> returns = [];
        List<DateTime> spanning = [];
        for (int day = 1; day < prices.Rows.Count; day++)
        {
            (DateTime before, DateTime after) = (prices.Rows[day - 1].Date, prices.Rows[day].Date);
            bool spans = calendar?.PeriodsBetween(before, after) is { } periods
                ? periods > 1
                : prices.Frequency.IsGap(before, after);
            bool isKept = options.Keeps(after) && !spans;
            walk.Divide(day, isKept);
            if (isKept)
            {
                returns.Add(prices.Rows[day]);
            }
            else if (options.Keeps(after))
            {
                spanning.Add(after);
            }
        }

        if (spanning.Count > 0)
        {
            context.Warnings.Add(
                $"{prices.File}: left out {Wording.Count(spanning.Count, "date")} whose returns would span several "
                + $"periods, because the row before is missing: {Wording.Dates(spanning)}.");
        }

        walk.TellOfBlanks(context);
        return prices with { Rows = returns };
    }

    private void Divide(int day, bool isKept)
    {
        (DateTime date, double[] values) = prices.Rows[day];
        for (int asset = 0; asset < values.Length; asset++)
        {
            double price = values[asset];
            if (!double.IsNaN(price))
            {
                double move = (price / _lastPrice[asset]) - 1;
                values[asset] =
                    _lastRow[asset] == day - 1 || (isKept && Bridges(asset, date, move)) ? move : double.NaN;
                (_lastPrice[asset], _lastRow[asset]) = (price, day);
                if (isKept && double.IsInfinity(values[asset]))
                {
                    throw new DataFileException($"{prices.File}, column {Wording.Quote(prices.Names[asset])}: "
                        + $"the return on {Wording.Date(date)} is infinite. Correct the prices.");
                }
            }
        }
    }

    private bool Bridges(int asset, DateTime date, double move)
    {
        if (double.IsNaN(move) || !TradingTime.IsBrief(prices.Rows[_lastRow[asset]].Date, date))
        {
            return false;
        }

        if (hasHolidays[asset])
        {
            _bridged.Add(asset);
        }
        else if (Math.Abs(move) > LargeMove)
        {
            _lost.Add((asset, date, move));
        }

        return hasHolidays[asset];
    }

    private void TellOfBlanks(ReadContext context)
    {
        if (_bridged.Count > 0)
        {
            context.Notes.Add(
                $"{prices.File}: the blanks of {Wording.Count(_bridged.Count, "asset")} were taken as holidays, "
                + "so the next return runs from the last price; BlankPrices.Missing overrides this.");
        }

        if (_lost.Count > 0)
        {
            context.Warnings.Add(
                $"{prices.File}: left out large moves across a missing price: "
                + Wording.List(_lost.OrderByDescending(lost => Math.Abs(lost.Move)).Select(lost =>
                    Invariant($"{prices.Names[lost.Asset]} {lost.Move:+0.0%;-0.0%} on {Wording.Date(lost.Date)}")), 4)
                + ". To keep them, give BlankPrices.Holiday.");
        }
    }
}
