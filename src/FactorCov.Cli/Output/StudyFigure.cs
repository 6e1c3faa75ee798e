using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace FactorCov.Cli;

/// <summary>One of the paper's figures: an error's mean above its standard deviation, against p.</summary>
/// <param name="FileName">The name of its SVG file.</param>
/// <param name="Title">What it shows.</param>
/// <param name="Error">Picks that from a row.</param>
/// <param name="LogMean">Whether the means span orders of magnitude.</param>
/// <param name="LogSpread">Whether the standard deviations do.</param>
internal sealed record StudyFigure(
    string FileName, string Title, Func<StudyRow, StudyError?> Error, bool LogMean, bool LogSpread)
{
    // Curves often coincide, so each later one is thinner or broken.
    private static readonly (string Estimator, string Colour, LineStyle Style, double Thickness)[] Pens =
    [
        ("factorcov", "#0072B2", LineStyle.Solid, 3.5),
        ("sample", "#C23B22", LineStyle.Solid, 2),
        ("strict", "#F0B400", LineStyle.Dash, 1.75),
        ("paper", "#222222", LineStyle.Dot, 1.75),
    ];

    public static IReadOnlyList<StudyFigure> All { get; } =
    [
        new("sigma-norm.svg", "Sigma-norm error", row => row.SigmaNorm, LogMean: false, LogSpread: true),
        new("max-norm.svg", "Max-norm error", row => row.MaxNorm, LogMean: false, LogSpread: false),
        new("inverse-norm.svg", "Error of the inverse", row => row.InverseNorm, LogMean: true, LogSpread: true),
    ];

    public void Write(IEnumerable<StudyRow> rows, StudyOptions options, Stream stream)
    {
        PlotModel plot = new()
        {
            Title = $"{Title}, over {StudySummary.Describe(options)}",
            TitleFontSize = 16,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 13,
            Background = OxyColors.White,
            PlotAreaBorderThickness = new OxyThickness(0),
            PlotMargins = new OxyThickness(95, double.NaN, 20, 55),
        };
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopCenter,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendSymbolLength = 32,
        });
        plot.Axes.Add(new LinearAxis
        {
            Position = AxisPosition.Bottom,
            Title = "Number of assets, p",
            Minimum = 0,
            Maximum = 1.02 * options.Assets.Max(),
            MinimumMajorStep = 1,
            MinorTickSize = 0,
            AxisTitleDistance = 14,
            AxislineStyle = LineStyle.Solid,
        });

        StudyRow[] sorted = [.. rows.OrderBy(row => row.Assets)];
        bool hasSpread = options.Draws > 1;
        AddPanel(plot, "Mean", LogMean, (hasSpread ? 0.46 : 0, 1), sorted, row => Error(row)?.Mean);
        if (hasSpread)
        {
            AddPanel(plot, "Standard deviation", LogSpread, (0, 0.39), sorted, row => Error(row)?.StandardDeviation);
        }

        // Not every SVG viewer honours the attribute that aligns text vertically.
        new SvgExporter { Width = 760, Height = 620, UseVerticalTextAlignmentWorkaround = true }.Export(plot, stream);
    }

    private static void AddPanel(
        PlotModel plot,
        string name,
        bool isLogarithmic,
        (double Bottom, double Top) place,
        StudyRow[] rows,
        Func<StudyRow, double?> value)
    {
        Axis axis = isLogarithmic ? new LogarithmicAxis { MinimumPadding = 0.04 } : new LinearAxis { Minimum = 0 };
        axis.StringFormat = "#,0.######";
        (axis.Key, axis.Title, axis.Position) = (name, name, AxisPosition.Left);
        (axis.StartPosition, axis.EndPosition, axis.MaximumPadding) = (place.Bottom, place.Top, 0.06);
        (axis.IntervalLength, axis.MinorTickSize, axis.AxisTitleDistance) = (36, 0, 24);
        (axis.AxislineStyle, axis.MajorGridlineStyle) = (LineStyle.Solid, LineStyle.Solid);
        axis.MajorGridlineColor = OxyColor.Parse("#E4E4E4");
        plot.Axes.Add(axis);
        foreach ((string estimator, string colour, LineStyle style, double thickness) in Pens)
        {
            // An error that does not exist is a gap in its curve.
            DataPoint[] points = [.. rows.Where(row => row.Estimator == estimator)
                .Select(row => value(row) is double y ? new DataPoint(row.Assets, y) : DataPoint.Undefined)];
            plot.Series.Add(new LineSeries
            {
                Title = place.Top == 1 ? estimator : null,
                YAxisKey = name,
                ItemsSource = points,
                Color = OxyColor.Parse(colour),
                LineStyle = style,
                StrokeThickness = thickness,

                // With few sizes a curve may be one point, which only a marker can show.
                MarkerType = points.Count(point => point.IsDefined()) < 10 ? MarkerType.Circle : MarkerType.None,
                MarkerFill = OxyColor.Parse(colour),
                MarkerSize = thickness + 1,
            });
        }
    }
}
