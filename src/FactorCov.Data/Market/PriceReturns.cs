namespace FactorCov.Data;

/// <summary>Turns prices into simple returns, each from one close of the asset's market to the next.</summary>
internal sealed class PriceReturns(DatedTable prices, bool[] hasHolidays, LongMoves moves)
{
    private readonly double[] _lastPrice = [.. prices.Rows[0].Values];
    private readonly int[] _lastRow = new int[hasHolidays.Length];
    private readonly HashSet<int> _bridged = [];

    /// <param name="prices">Overwritten with the returns.</param>
    /// <param name="hasHolidays">For each asset, whether a blank means that its market was closed.</param>
    /// <param name="calendar">The factors' dates, which show missing rows; null without factors.</param>
    /// <param name="options">Says which dates to keep.</param>
    /// <param name="moves">Receives the moves across blanks and missing rows.</param>
    /// <param name="context">Receives the warnings.</param>
    public static DatedTable From(
        DatedTable prices,
        bool[] hasHolidays,
        FactorCalendar? calendar,
        DataOptions options,
        LongMoves moves,
        ReadContext context)
    {
        if (prices.Rows.Count < 2)
        {
            throw new DataFileException($"{prices.File}: a return needs prices on two dates. Add more rows.");
        }

        PriceReturns walk = new(prices, hasHolidays, moves);
        List<DatedRow> returns = [];
        List<DateTime> spanning = [];
        for (int day = 1; day < prices.Rows.Count; day++)
        {
            (DateTime before, DateTime after) = (prices.Rows[day - 1].Date, prices.Rows[day].Date);
            bool spans = calendar?.PeriodsBetween(before, after) is { } periods
                ? periods > 1
                : prices.Frequency.IsGap(before, after);
            walk.Divide(day, options.Keeps(after), spans);
            if (options.Keeps(after) && !spans)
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

    private void Divide(int day, bool isWanted, bool spans)
    {
        (DateTime date, double[] values) = prices.Rows[day];
        bool isKept = isWanted && !spans;
        for (int asset = 0; asset < values.Length; asset++)
        {
            double price = values[asset];
            if (!double.IsNaN(price))
            {
                double move = (price / _lastPrice[asset]) - 1;
                bool follows = _lastRow[asset] == day - 1;
                if (isWanted && (spans || !follows) && double.IsFinite(move))
                {
                    moves.Add(new LongMove(prices.Names[asset], prices.Rows[_lastRow[asset]].Date, date, move));
                }

                values[asset] = follows || (isKept && Bridges(asset, date, move)) ? move : double.NaN;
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
    }
}
