using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>How wild each day is across the assets, as a variance with a mean of 1.</summary>
internal readonly ref struct DaySizes
{
    // No asset counts for more than five deviations of its day, so that no one asset can make a day wild.
    private const double LargestSquare = 25;

    // Each day starts with this many ordinary assets, which steadies a small universe and keeps a size positive.
    private const double OrdinaryAssets = 0.5;
    private const double SmallestSize = 0.05;

    // Weights must never all vanish, even where nobody has a return.
    private const double LeastAttendance = 1e-6;

    private DaySizes(Span<double> sizes, Span<double> attendance)
    {
        Sizes = sizes;
        Attendance = attendance;
    }

    public ReadOnlySpan<double> Sizes { get; }

    /// <summary>The assets that have a return on each day, as a share of the most on any.</summary>
    public ReadOnlySpan<double> Attendance { get; }

    /// <summary>
    /// Measures series with NaN for gaps. The result lives in the caller's frame of the team's scratch.
    /// </summary>
    /// <param name="series">Days by assets.</param>
    /// <param name="rounds">An asset's variance is measured against the sizes, so each round improves the next.</param>
    /// <param name="start">The sizes to start from, or none.</param>
    /// <param name="team">The threads.</param>
    public static DaySizes Of(MatrixView series, int rounds, ReadOnlySpan<double> start, WorkerTeam team)
    {
        int days = series.Rows;
        Span<double> sizes = team.Scratch.Take(days, 1.0), attendance = team.Scratch.Take<double>(days);
        using Workspace.Frame frame = team.Scratch.Enter();
        MatrixSpan squares = team.Scratch.TakeMatrix(days, AssetBatches.Count(series.Columns));
        MatrixSpan counts = team.Scratch.TakeMatrix(days, squares.Columns);
        start.CopyTo(sizes);
        for (int round = 0; round < rounds; round++)
        {
            AssetBatches.Run(new Job(series, sizes, squares, counts), series.Columns, team);
            squares.View.SumColumnsTo(sizes);
            counts.View.SumColumnsTo(attendance);
            for (int day = 0; day < days; day++)
            {
                sizes[day] = (sizes[day] + OrdinaryAssets) / (attendance[day] + OrdinaryAssets);
            }

            TensorPrimitives.Divide(sizes, TensorPrimitives.Average<double>(sizes), sizes);
            TensorPrimitives.Max(sizes, SmallestSize, sizes);
        }

        double most = Math.Max(1, TensorPrimitives.Max<double>(attendance));
        TensorPrimitives.Divide(attendance, most, attendance);
        TensorPrimitives.Max(attendance, LeastAttendance, attendance);
        return new DaySizes(sizes, attendance);
    }

    private readonly ref struct Job(
        MatrixView series, ReadOnlySpan<double> sizes, MatrixSpan squares, MatrixSpan counts)
        : IAssetJob
    {
        private readonly MatrixView _series = series;
        private readonly ReadOnlySpan<double> _sizes = sizes;
        private readonly MatrixSpan _squares = squares;
        private readonly MatrixSpan _counts = counts;

        public void Run(int first, int count, Workspace scratch)
        {
            int days = _sizes.Length;
            SeriesReader reader = new(days, scratch);
            Span<double> sums = _squares.Column(first / AssetBatches.Size);
            Span<double> counts = _counts.Column(first / AssetBatches.Size);
            Span<double> own = scratch.Take<double>(days), caps = scratch.Take<double>(days);
            Span<double> reciprocals = scratch.Take<double>(days);
            TensorPrimitives.Multiply(_sizes, LargestSquare, caps);
            TensorPrimitives.Reciprocal(_sizes, reciprocals);
            sums.Clear();
            counts.Clear();
            for (int asset = first; asset < first + count; asset++)
            {
                ReadOnlySpan<double> known = reader.Read(_series.Column(asset), out ReadOnlySpan<double> present);
                TensorPrimitives.Multiply(known, known, own);
                double total = TensorPrimitives.Dot<double>(own, reciprocals), returns = TensorPrimitives.Sum(present);
                if (total > 0 && returns >= ForecastUniverse.FewestReturns)
                {
                    Extremes.Clamp(own, returns / total, caps);
                    TensorPrimitives.Add(sums, own, sums);
                    TensorPrimitives.Add(counts, present, counts);
                }
            }
        }
    }
}
