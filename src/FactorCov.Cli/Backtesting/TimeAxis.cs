namespace FactorCov.Cli;

/// <summary>A run of days, evenly spaced across a plot.</summary>
internal sealed class TimeAxis(IReadOnlyList<DateTime> dates, int first, int last)
{
    private const int MostTicks = 10, FewestTicks = 3;

    private static readonly string[] CoarseToFine = ["yyyy", "yyyy-MM", "MM-dd", "MM-dd HH:mm", "HH:mm:ss"];

    public string Span => $"{Name(first)} to {Name(last)}";

    /// <summary>As a percentage of the width.</summary>
    public string Across(int day) => Invariant($"{100 * (day - first + 0.5) / (last - first + 1):0.##}");

    public string Name(int day) => Figure.Date(dates[day])!;

    /// <summary>The days on which a year starts, or a finer unit where there are too few of those.</summary>
    public IEnumerable<(int Day, string Label)> Ticks()
    {
        (int Day, string Label)[] starts = [];
        foreach (string format in CoarseToFine.TakeWhile(_ => starts.Length < FewestTicks))
        {
            starts =
            [
                .. from day in Enumerable.Range(first, last - first + 1)
                   where Label(day, format) != Label(day - 1, format)
                   select (day, Label(day, format)),
            ];
        }

        int most = starts.Any(start => start.Label.Length > 4) ? MostTicks * 2 / 3 : MostTicks;
        return starts.Where((_, index) => index % ((starts.Length + most - 1) / most) == 0);
    }

    private string Label(int day, string format) =>
        dates[day].ToString(format, System.Globalization.CultureInfo.InvariantCulture);
}
