using System.Globalization;

namespace FactorCov.Cli;

/// <summary>Draws residual correlations as SVG, at a size that does not grow with the number of assets.</summary>
internal static class CorrelationMap
{
    private const int MostCells = 180;
    private const int LongestLabel = 9;

    // Steps are finer near zero, where most kept correlations lie.
    private static readonly double[] Steps = [0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7];

    private static readonly string[] Blues =
        ["#dbe8f6", "#b9d3ee", "#8ab6e1", "#5594d0", "#2a70b8", "#154f92", "#0a2f5e"];

    private static readonly string[] Reds =
        ["#fbe3d6", "#f8c9b0", "#f3a582", "#e87c54", "#d2542c", "#a93815", "#73230a"];

    /// <summary>All of an order in one square, with a number beside each of some clusters.</summary>
    public static string Overview(ResidualGraph graph, int[] order, IEnumerable<int[]> clusters)
    {
        int perCell = AssetsPerCell(order.Length), cells = (order.Length + perCell - 1) / perCell;
        IEnumerable<string> marks = clusters.Select((members, index) =>
        {
            double start = (double)Array.IndexOf(order, members[0]) / perCell, size = (double)members.Length / perCell;
            bool fitsRight = start + size < 0.93 * cells;
            double x = fitsRight ? start + size + (0.025 * cells) : start - (0.025 * cells);
            double y = Math.Clamp(start + (size / 2), 0.02 * cells, 0.98 * cells);
            return Invariant($"""<text class="mark" x="{x:F2}" y="{y:F2}">{index + 1}</text>""");
        });
        return Invariant($"""
            <svg class="map" role="img" aria-label="Residual correlations" viewBox="0 0 {cells} {cells}"
            font-size="{0.028 * cells:F3}" stroke-width="{0.008 * cells:F3}">
            {Cells(graph, order, perCell)}{string.Concat(marks)}</svg>
            """);
    }

    /// <summary>A few assets with a cell for each pair, and their names on both axes.</summary>
    public static string Magnified(ResidualGraph graph, int[] members)
    {
        // Labels are sized to the picture, until the rows are too thin for that.
        double font = Math.Min(0.8, members.Length / 24.0), gap = font / 2;
        double margin = gap + (0.8 * font * members.Max(asset => Shorten(graph.Names[asset]).Length));
        IEnumerable<string> labels = members.Select((asset, row) =>
        {
            string label = $"<title>{Html.Text(graph.Names[asset])}</title>{Html.Text(Shorten(graph.Names[asset]))}";
            return Invariant($"""
                <text x="{-gap:F2}" y="{row + 0.5}" text-anchor="end">{label}</text>
                <text transform="rotate(-90)" x="{gap:F2}" y="{row + 0.5}">{label}</text>
                """);
        });
        double side = members.Length + margin;
        return Invariant($"""
            <svg role="img" aria-label="A cluster" viewBox="{-margin:F2} {-margin:F2} {side:F2} {side:F2}"
            font-size="{font:F3}">{Cells(graph, members, 1)}{string.Concat(labels)}</svg>
            """);
    }

    public static string Legend()
    {
        IEnumerable<string> negative = Steps.Select((step, k) => Swatch(Reds[k], -step, "&lt;0")).Reverse();
        IEnumerable<string> positive = Steps.Select((step, k) => Swatch(Blues[k], step, "&gt;0"));
        return $"""<div class="legend">{string.Concat(negative.Concat(positive))}</div>""";

        static string Swatch(string colour, double step, string nearZero) =>
            Invariant($"""<span style="border-color:{colour}">{(step == 0 ? nearZero : step)}</span>""");
    }

    public static int AssetsPerCell(int assets) => (assets + MostCells - 1) / MostCells;

    // A cell that covers several pairs shows the strongest: a mean would wash a small cluster out.
    private static string Cells(ResidualGraph graph, int[] order, int perCell)
    {
        Dictionary<int, int> cellOf = order.Index().ToDictionary(place => place.Item, place => place.Index / perCell);
        int cells = cellOf[order[^1]] + 1;
        double[] strongest = new double[cells * cells];
        foreach (Link link in order.SelectMany(graph.Links).Where(link => cellOf.ContainsKey(link.To)))
        {
            ref double cell = ref strongest[(cellOf[link.From] * cells) + cellOf[link.To]];
            cell = Math.MaxMagnitude(cell, link.Correlation);
        }

        IEnumerable<string> paths = strongest.Index()
            .Where(cell => cell.Item != 0)
            .GroupBy(cell => Colour(cell.Item), cell => Square(cell.Index % cells, cell.Index / cells))
            .Select(same => $"""<path fill="{same.Key}" d="{string.Concat(same)}"/>""");
        string diagonal = string.Concat(Enumerable.Range(0, cells).Select(cell => Square(cell, cell)));
        return Invariant($"""<rect width="{cells}" height="{cells}"/><path class="diagonal" d="{diagonal}"/>""")
            + string.Concat(paths);
    }

    private static string Square(int x, int y) => Invariant($"M{x} {y}h1v1h-1z");

    private static string Colour(double correlation) =>
        (correlation < 0 ? Reds : Blues)[Array.FindLastIndex(Steps, step => step <= Math.Abs(correlation))];

    private static string Shorten(string name) => new StringInfo(name) is { LengthInTextElements: > LongestLabel } text
        ? $"{text.SubstringByTextElements(0, LongestLabel - 1)}…"
        : name;
}
