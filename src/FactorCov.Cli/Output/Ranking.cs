namespace FactorCov.Cli;

/// <summary>One row of a ranking: an item, or all the lesser ones together.</summary>
internal sealed record Rank(string Name, int[] Items)
{
    public bool IsRest => Items.Length > 1;

    public double Sum(double[] values) => Items.Sum(item => values[item]);
}

/// <summary>Shortens a long list to the rows that matter.</summary>
internal static class Ranking
{
    /// <summary>The items of the largest sizes of either sign, and then the rest as one row.</summary>
    public static Rank[] Of(IEnumerable<int> items, double[] sizes, Func<int, string> name, int most)
    {
        int[] order = [.. items.OrderByDescending(item => Math.Abs(sizes[item]))];
        int shown = order.Length > most + 1 ? most : order.Length;
        IEnumerable<Rank> leaders = order[..shown].Select(item => new Rank(name(item), [item]));
        return shown == order.Length
            ? [.. leaders]
            : [.. leaders, new Rank(Figure.Count(order.Length - shown, "other"), order[shown..])];
    }

    /// <summary>The largest value of a single item, which sets the decimals of a column.</summary>
    public static double Largest(IEnumerable<int> items, double[] values) =>
        items.Select(item => Math.Abs(values[item])).DefaultIfEmpty().Max();
}
