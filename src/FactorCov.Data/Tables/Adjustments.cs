namespace FactorCov.Data;

/// <summary>Applies the adjustment factors beside a column of raw prices, and checks it against any returns.</summary>
internal static class Adjustments
{
    // A gap of this size between a price's move and the file's return is a split, not a dividend.
    private const double LargeGap = 0.1;

    /// <param name="prices">Adjusted in place.</param>
    /// <param name="table">The columns beside them.</param>
    /// <param name="layout">How they were read.</param>
    /// <param name="read">Reads another column on the same dates and assets.</param>
    public static void Apply(DatedTable prices, Evidence table, Layout layout, Func<int, DatedTable> read)
    {
        if (table.Request.Content != Content.Prices
            || layout is not { Columns: [int own], Field: { } field, FieldColumn: null, OwnDates: null }
            || field != table.Header[own] || table.Roles[own].HasAny(Role.Adjusted)
            || !table.Roles[own].HasAny(Role.Close | Role.Price))
        {
            return;
        }

        foreach (int column in With(Role.Divisor | Role.Growth | Role.Split))
        {
            Adjust(prices, read(column), table, column);
        }

        if (With(Role.Return) is [int returns, ..])
        {
            try
            {
                Compare(prices, read(returns), table, returns);
            }
            catch (DataFileException fault)
            {
                table.Note($"the prices could not be checked against the returns. {fault.Message}");
            }
        }

        int[] With(Role role) => Array.FindAll(table.Named, column => table.Roles[column].HasAny(role));
    }

    // The right reading is the one that takes the jumps out of the prices on the days when the factor acts.
    private static void Adjust(DatedTable prices, DatedTable factors, Evidence table, int column)
    {
        Role role = table.Roles[column];
        Reading none = new(0, false);
        Reading[] readings = role.HasAny(Role.Divisor) ? [new(-1, false)]
            : role.HasAny(Role.Growth) ? [new(1, false)]
            : Lasts(factors) ? [new(1, false), new(-1, false)]
            : [new(1, false), new(-1, false), new(1, true), new(-1, true)];
        static double Roughness((double Move, double Change)[] steps) =>
            steps.Sum(step => Math.Abs(step.Move + step.Change) - Math.Abs(step.Move));

        (Reading best, (double Move, double Change)[] steps) = readings
            .Select(reading => (reading, Steps: Steps(prices, factors, reading).ToArray()))
            .MinBy(each => Roughness(each.Steps));
        double size = steps.Sum(step => Math.Abs(step.Change)), gain = -Roughness(steps);
        bool isLarge = steps.Any(step => Math.Abs(step.Change) > LargeGap);
        string name = Wording.Quote(table.Header[column]);
        if (isLarge && gain < -size / 2)
        {
            table.Note($"{name} was not applied, since the prices are smoother without it.");
            best = none;
        }
        else if (readings.Length > 1 && size > 0 && !(isLarge && gain > size / 4))
        {
            throw table.Refusal($"the prices do not show how {name} applies. Name it 'cfacpr' if they are to be "
                + $"divided by it, or 'trfd' if multiplied; or give FileFormat.IgnoreColumns {name}.");
        }
        else if (size > 0)
        {
            table.Note($"the prices are adjusted by {name}; FileFormat.IgnoreColumns overrules that.");
        }

        for (int asset = 0; best != none && asset < prices.Names.Length; asset++)
        {
            foreach ((DatedRow row, double scale) in Scales(prices, factors, asset, best))
            {
                row.Values[asset] *= scale;
            }
        }
    }

    // The factor of an event is not the same on the day after.
    private static bool Lasts(DatedTable factors) => factors.Rows.Zip(factors.Rows.Skip(1)).Any(days =>
        days.First.Values.Zip(days.Second.Values).Any(f => f.First is > 0 and not 1 && f.First == f.Second));

    // The logs of each price's move and of the change in its scale, where the scale changes.
    private static IEnumerable<(double Move, double Change)> Steps(
        DatedTable prices, DatedTable factors, Reading reading)
    {
        for (int asset = 0; asset < prices.Names.Length; asset++)
        {
            (double price, double before) = (double.NaN, double.NaN);
            foreach ((DatedRow row, double scale) in Scales(prices, factors, asset, reading))
            {
                if (price > 0 && scale != before)
                {
                    yield return (Math.Log(row.Values[asset] / price), Math.Log(scale / before));
                }

                (price, before) = (row.Values[asset], scale);
            }
        }
    }

    // A missing factor is the last one known, or before any is known the first.
    private static IEnumerable<(DatedRow Row, double Scale)> Scales(
        DatedTable prices, DatedTable factors, int asset, Reading reading)
    {
        double first = factors.Rows.Select(row => row.Values[asset]).FirstOrDefault(factor => factor > 0, 1);
        double level = reading.IsEvent ? 1 : first;
        foreach ((DatedRow row, DatedRow beside) in prices.Rows.Zip(factors.Rows))
        {
            level = beside.Values[asset] is > 0 and var factor ? (reading.IsEvent ? level * factor : factor) : level;
            if (row.Values[asset] > 0)
            {
                yield return (row, reading.Power > 0 ? level : 1 / level);
            }
        }
    }

    private static void Compare(DatedTable prices, DatedTable returns, Evidence table, int column)
    {
        List<string> gaps = [];
        for (int day = 1; day < prices.Rows.Count; day++)
        {
            for (int asset = 0; asset < prices.Names.Length; asset++)
            {
                double move = (prices.Rows[day].Values[asset] / prices.Rows[day - 1].Values[asset]) - 1;
                double stated = returns.Rows[day].Values[asset];

                // The returns may be in percent, or logarithms.
                if (Math.Abs(move - stated) > LargeGap && Math.Abs(move - (stated / 100)) > LargeGap
                    && Math.Abs(Math.Log(1 + move) - stated) > LargeGap)
                {
                    gaps.Add($"{prices.Names[asset]} on {Wording.Date(prices.Rows[day].Date)}");
                }
            }
        }

        if (gaps.Count > 0)
        {
            table.Warn($"the prices disagree with {Wording.Quote(table.Header[column])}, as across a split: "
                + $"{Wording.List(gaps, 4)}. To read that column, give the file as DataOptions.ReturnsPath.");
        }
    }

    /// <param name="Power">1 to multiply the prices by the factor, and -1 to divide them.</param>
    /// <param name="IsEvent">Whether the factor is that of its day alone, and so must be compounded.</param>
    private sealed record Reading(int Power, bool IsEvent);
}
