using FactorCov.Kernels;

namespace FactorCov.Data;

/// <summary>Columns whose numbers show them to be one asset's high and low, and the prices between.</summary>
/// <param name="High">Never below <paramref name="Low"/>, and no further above it than a few days' moves.</param>
/// <param name="Low">The other bound.</param>
/// <param name="Inside">The columns that stay between them: the open, the close and perhaps an average.</param>
/// <param name="IsCertain">Whether they jump about in that range, as futures and classes of shares do not.</param>
internal sealed record PriceBar(int High, int Low, int[] Inside, bool IsCertain)
{
    /// <summary>The most columns that one asset is taken to have.</summary>
    public const int MostFields = 16;

    private const int FewestRows = 10, FewestInUsualOrder = 20, FewestInAnyOrder = 50, Reach = 5;

    /// <summary>The bars among the leading columns of a table.</summary>
    public static PriceBar[] Find(Evidence table, int[] columns)
    {
        columns = Array.FindAll(columns, column => column < Preview.Leading);
        if (columns.Length < 3 || table.Request.Content != Content.Prices)
        {
            return [];
        }

        double[][] prices = Array.ConvertAll(columns, table.Preview.Numbers);
        List<PriceBar> bars = [];
        for (int high = 0; high < columns.Length; high++)
        {
            int first = Math.Max(0, high - Reach), end = Math.Min(columns.Length, high + Reach + 1);
            for (int low = first; low < end; low++)
            {
                if (low != high && IsRange(prices[high], prices[low])
                    && Between(prices, first, end, high, low) is { Count: > 0 } inside)
                {
                    // Over a few weeks some assets among many will pass by chance, but hardly in this order.
                    bool isUsual = low == high + 1 && inside.Contains(high - 1) && inside.Contains(low + 1);
                    int fewest = isUsual ? FewestInUsualOrder : FewestInAnyOrder;
                    bool certain = Jumps(prices[high], prices[low], inside.ConvertAll(i => prices[i]), fewest);
                    bars.Add(new PriceBar(columns[high], columns[low], [.. inside.Select(i => columns[i])], certain));
                }
            }
        }

        return [.. bars.Exists(bar => bar.IsCertain) ? bars.FindAll(bar => bar.IsCertain) : bars];
    }

    public string Describe(Func<int, string> name) =>
        $"{Wording.Quote(name(High))} and {Wording.Quote(name(Low))} behave as a high and a low";

    /// <summary>Picks the close, and says so. It is the price that the next day's open is nearest to.</summary>
    public int ChooseClose(Evidence table, Func<int, string> name)
    {
        const double Clear = 0.7;
        DateTime[] dates = DateColumns.Parse(table.Preview[table.Dates.Main.Column]) ?? [];
        bool newestFirst = dates.Length > 1 && dates[0] > dates[^1];
        (int open, int close) = Inside.Length == 1
            ? (Inside[0], Inside[0])
            : Inside.SelectMany(a => Inside.Where(b => b != a).Select(b => (a, b)))
                .MinBy(pair => Night(pair.a, pair.b));
        string reason = $"{Describe(name)}, so the columns are fields of one asset";
        if (open == close || Night(open, close) < Clear * Night(close, open))
        {
            table.Note($"{reason}. Values are from column {Wording.Quote(name(close))}; DataOptions.ValueColumn picks "
                + "another.");
            return close;
        }

        int after = Math.Max(High, Low) + 1;
        if (!Inside.Contains(Math.Min(High, Low) - 1) || !Inside.Contains(after) || Math.Abs(High - Low) > 1)
        {
            throw table.Refusal($"{reason}, but it is not clear which of {Wording.Names(Inside.Select(name))} is the "
                + "close. Name it with DataOptions.ValueColumn.");
        }

        table.Warn($"{reason}. Took column {Wording.Quote(name(after))} for the close, as in the usual order of open, "
            + "high, low and close; DataOptions.ValueColumn picks another.");
        return after;

        double Night(int opening, int closing)
        {
            double[] opens = table.Preview.Numbers(opening), closes = table.Preview.Numbers(closing);
            return (newestFirst ? opens.Zip(closes.Skip(1)) : opens.Skip(1).Zip(closes))
                .Select(pair => Math.Abs(Math.Log(pair.First / pair.Second))).Where(double.IsFinite).Sum();
        }
    }

    // Real quotes have a bad tick now and then.
    private static int Allowed(int rows) => rows / 40;

    private static bool IsRange(double[] highs, double[] lows)
    {
        const double WidestInMoves = 8;
        double ranges = 0, moves = 0;
        int rows = 0, faults = 0;
        for (int row = 1; row < highs.Length && faults <= Allowed(highs.Length); row++)
        {
            if (lows[row] > 0 && highs[row] > 0 && highs[row - 1] > 0)
            {
                rows++;
                faults += highs[row] < lows[row] ? 1 : 0;
                ranges += (highs[row] - lows[row]) / lows[row];
                moves += Math.Abs(highs[row] - highs[row - 1]) / Math.Max(highs[row], highs[row - 1]);
            }
        }

        return rows >= FewestRows && faults <= Allowed(rows) && ranges > 0 && ranges <= WidestInMoves * moves;
    }

    private static List<int> Between(double[][] prices, int first, int end, int high, int low)
    {
        List<int> inside = [];
        for (int index = first; index < end; index++)
        {
            int rows = 0, within = 0;
            for (int row = 0; row < prices[index].Length; row++)
            {
                rows += prices[high][row] > 0 && prices[low][row] > 0 ? 1 : 0;
                within += prices[index][row] >= prices[low][row] && prices[index][row] <= prices[high][row] ? 1 : 0;
            }

            if (index != high && index != low && within >= rows - Allowed(rows))
            {
                inside.Add(index);
            }
        }

        return inside;
    }

    // A price's place in the day's range owes nothing to yesterday's. Among assets it drifts, and they seldom cross.
    private static bool Jumps(double[] highs, double[] lows, List<double[]> inside, int fewestRows)
    {
        const double LeastJump = 0.03, MostMemory = 0.3, LeastCrossings = 0.25;
        int[] rows = [.. Enumerable.Range(0, highs.Length)
            .Where(row => highs[row] > lows[row] && lows[row] > 0 && inside.TrueForAll(prices => prices[row] > 0))];
        if (rows.Length < fewestRows)
        {
            return false;
        }

        // Against the usual range, since a day's own may be nearly nothing, and would magnify any drift into a jump.
        double range = rows.Average(row => Math.Log(highs[row] / lows[row]));
        double[][] places = [.. inside.Select(prices =>
            Array.ConvertAll(rows, row => Math.Log(prices[row] / Math.Sqrt(highs[row] * lows[row])) / range))];
        return places.All(own => MedianJump(own) > LeastJump) && places.Average(Autocorrelation) < MostMemory
            && (places.Length == 1 || places.Max(own => Crossings(own, places[0])) >= LeastCrossings * rows.Length);
    }

    private static double MedianJump(double[] values) =>
        Median.Of([.. values.Skip(1).Zip(values, (today, before) => Math.Abs(today - before))]);

    private static double Autocorrelation(double[] values)
    {
        double mean = values.Average();
        return values.Skip(1).Zip(values, (today, before) => (today - mean) * (before - mean)).Sum()
            / values.Sum(value => (value - mean) * (value - mean));
    }

    private static int Crossings(double[] first, double[] second) => Enumerable.Range(1, first.Length - 1)
        .Count(row => first[row].CompareTo(second[row]) != first[row - 1].CompareTo(second[row - 1]));
}
