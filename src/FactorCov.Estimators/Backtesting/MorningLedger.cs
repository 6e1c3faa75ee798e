namespace FactorCov;

/// <summary>The predictions made at each open for one kind of portfolio, and what it returned until the next.</summary>
internal sealed class MorningLedger
{
    // So that the wildest tenth has two.
    public const int FewestDays = 20;

    private readonly List<Entry> _entries = [];

    public void Hold(double[] weights, IEnumerable<Morning> mornings)
    {
        foreach (Morning morning in mornings)
        {
            (double outcome, double without, double with) = morning.Judge(weights);
            if (without > 0)
            {
                _entries.Add(new Entry(morning.Day, morning.Surprise, outcome, without, with));
            }
        }
    }

    /// <summary>Null if there were too few days.</summary>
    public MorningScore? Score()
    {
        IGrouping<int, Entry>[] days = [.. _entries.GroupBy(entry => entry.Day).OrderBy(day => day.First().Surprise)];
        if (days.Length < FewestDays)
        {
            return null;
        }

        Entry[] wild = [.. days.TakeLast(days.Length / 10).SelectMany(day => day)];
        Entry[] calm = [.. days.Take(days.Length / 2).SelectMany(day => day)];
        return new MorningScore
        {
            Days = days.Length,
            WildBias = Bias(wild, entry => entry.With),
            WildBiasWithout = Bias(wild, entry => entry.Without),
            CalmBias = Bias(calm, entry => entry.With),
            CalmBiasWithout = Bias(calm, entry => entry.Without),
            LikelihoodGain = _entries.Average(entry => entry.Likelihood(entry.With) - entry.Likelihood(entry.Without)),
        };
    }

    private static double Bias(Entry[] entries, Func<Entry, double> variance) =>
        Ledger.Deviation([.. entries.Select(entry => entry.Return / Math.Sqrt(variance(entry)))]);

    /// <summary>A return, and its predicted variance without the day so far and with it.</summary>
    private readonly record struct Entry(int Day, double Surprise, double Return, double Without, double With)
    {
        public double Likelihood(double variance) => -0.5 * (Math.Log(variance) + (Return * Return / variance));
    }
}
