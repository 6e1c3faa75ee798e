using FactorCov.Kernels;

namespace FactorCov.Data;

/// <summary>Turns opening prices into returns since the last close.</summary>
internal static class OpeningReturns
{
    // Over its history, an asset's usual open is within this share of the same day's close, if they are on one basis.
    private const double MostUsualGap = 0.05;

    /// <summary>
    /// Each open over the same day's close. It must be taken before the closes become returns. An asset whose two
    /// prices are not on one basis is left out.
    /// </summary>
    public static DatedTable OverCloses(DatedTable opens, DatedTable closes, ReadContext context)
    {
        Dictionary<DateTime, double[]> byDate = opens.Rows.ToDictionary(row => row.Date, row => row.Values);
        Dictionary<string, int> columns = opens.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        DatedRow[] shared = [.. closes.Rows.Where(row => byDate.ContainsKey(row.Date))];
        DatedRow[] ratios = [.. shared.Select(row => DatedRow.Missing(row.Date, closes.Names.Length))];
        (List<string> absent, List<string> apart) = ([], []);
        foreach ((int asset, string name) in closes.Names.Index())
        {
            double[] own = columns.TryGetValue(name, out int column)
                ? [.. shared.Select(row => byDate[row.Date][column] / row.Values[asset])]
                : [];
            double[] known = [.. own.Where(IsRatio)];
            if (known.Length == 0 || Math.Abs(Median.Of(known) - 1) > MostUsualGap)
            {
                (known.Length == 0 ? absent : apart).Add(name);
                continue;
            }

            for (int day = 0; day < own.Length; day++)
            {
                ratios[day].Values[asset] = IsRatio(own[day]) ? own[day] : double.NaN;
            }
        }

        if (absent.Count == closes.Names.Length)
        {
            throw new DataFileException($"{opens.File} has no price for any asset and date of {closes.File}.");
        }

        Warn(absent, "has no opens for");
        Warn(apart, Invariant($"is not adjusted like {closes.File}, and is left out, for"));
        return closes with { Rows = ratios };

        void Warn(List<string> names, string problem)
        {
            if (names.Count > 0)
            {
                context.Warnings.Add(
                    $"{opens.File} {problem} {Wording.Count(names.Count, "asset")}: {Wording.Names([.. names])}.");
            }
        }
    }

    /// <summary>A day's return to the open is its return to the close, taken back by the ratio of the two.</summary>
    public static Panel Of(Panel returns, DatedTable overCloses)
    {
        double[] values = new double[returns.Days * returns.Count];
        Array.Fill(values, double.NaN);
        int[] columns = [.. returns.Names.Select(name => Array.IndexOf(overCloses.Names, name))];
        foreach (DatedRow row in overCloses.Rows)
        {
            for (int asset = 0, day = returns.IndexOfDate(row.Date); day >= 0 && asset < columns.Length; asset++)
            {
                double ratio = columns[asset] < 0 ? double.NaN : row.Values[columns[asset]];
                values[(asset * returns.Days) + day] = ((1 + returns[day, asset]) * ratio) - 1;
            }
        }

        return new Panel(values, returns.Names, returns.Dates);
    }

    private static bool IsRatio(double value) => value is > 0 and < double.PositiveInfinity;
}
