using System.Text;

namespace FactorCov.Cli;

/// <summary>
/// Values against time, as SVG that fills any width. Shapes stretch, while text, dots and the width of lines keep
/// their size.
/// </summary>
/// <param name="axis">The days across.</param>
/// <param name="low">A value that must fit, at most 0.</param>
/// <param name="high">Another, at least 0.</param>
internal sealed class TimePlot(TimeAxis axis, double low, double high)
{
    private const int MostIntervals = 6;

    private readonly StringBuilder _shapes = new(), _dots = new();
    private readonly double _interval = RoundUp((high > low ? high - low : 1) / MostIntervals);

    private int LowestTick => (int)Math.Ceiling(low / _interval);

    private int HighestTick => Math.Max(1, (int)Math.Ceiling(high / _interval));

    /// <summary>A percentage, unless the plot's values are so large that the weights must have been money.</summary>
    public string Amount(double value) => high - low < 10 ? Invariant($"{100 * value:G4}%")
        : Math.Abs(value) < 1e3 ? Invariant($"{value:G4}")
        : Math.Abs(value) < 1e6 ? Invariant($"{value / 1e3:G4}k")
        : Math.Abs(value) < 1e9 ? Invariant($"{value / 1e6:G4}m")
        : Invariant($"{value / 1e9:G4}bn");

    public TimePlot Line(string style, IEnumerable<(int Day, double Value)> points) =>
        Path(style, "M" + string.Join(' ', points.Select(point => $"{axis.Across(point.Day)},{Down(point.Value)}")));

    /// <summary>A stroke from zero to each value.</summary>
    public TimePlot Bars(string style, IEnumerable<(int Day, double Value)> points) =>
        Path(style, string.Concat(points.Select(point => $"M{axis.Across(point.Day)},{Down(0)}V{Down(point.Value)}")));

    /// <summary>Dots that tell their date and a note when pointed at.</summary>
    public TimePlot Dots(IEnumerable<(int Day, double Value, string Note)> points)
    {
        _dots.AppendJoin("", points.Select(point =>
            $"""<circle cx="{axis.Across(point.Day)}%" cy="{Down(point.Value)}%" r="3">"""
            + $"<title>{Html.Text($"{axis.Name(point.Day)}: {point.Note}")}</title></circle>"));
        return this;
    }

    public string Render(string description)
    {
        IEnumerable<string> levels =
            from tick in Enumerable.Range(LowestTick, HighestTick - LowestTick + 1)
            let y = Down(tick * _interval)
            select $"""<line x2="100%" y1="{y}%" y2="{y}%"/>"""
                + $"""<text class="level" x="-6" y="{y}%">{Amount(tick * _interval)}</text>""";
        IEnumerable<string> times =
            from tick in axis.Ticks().Index()
            let x = axis.Across(tick.Item.Day)
            select $"""<line x1="{x}%" x2="{x}%" y2="100%"/>"""
                + $"""<text class="time{(tick.Index % 2 == 0 ? "" : " spare")}" x="{x}%" y="100%" dy="12">"""
                + $"{tick.Item.Label}</text>";
        return $"""
            <div class="plot"><svg role="img" aria-label="{Html.Text(description)}">
            {string.Concat(levels.Concat(times))}
            <svg viewBox="0 0 100 100" preserveAspectRatio="none">{_shapes}</svg>{_dots}</svg></div>
            """;
    }

    /// <summary>To 1, 2 or 5 times a power of ten.</summary>
    private static double RoundUp(double size)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(size)));
        return power * (size / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    private string Down(double value) =>
        Invariant($"{100 * ((HighestTick * _interval) - value) / ((HighestTick * _interval) - low):0.#}");

    private TimePlot Path(string style, string steps)
    {
        _shapes.Append("<path class=\"").Append(style).Append("\" d=\"").Append(steps).Append("\"/>");
        return this;
    }
}
