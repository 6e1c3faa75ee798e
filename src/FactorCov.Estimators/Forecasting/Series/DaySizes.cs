using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>How wild each day is across the assets.</summary>
/// <param name="sizes">A variance with a mean of about 1.</param>
/// <param name="attendance">
/// The assets that have a return on the day, which is the evidence that it holds. A day with none is not a calm one.
/// </param>
internal readonly ref struct DaySizes(ReadOnlySpan<double> sizes, ReadOnlySpan<double> attendance)
{
    public ReadOnlySpan<double> Sizes { get; } = sizes;

    public ReadOnlySpan<double> Attendance { get; } = attendance;

    /// <summary>Measures days by assets, with NaN for gaps, into the caller's frame of the team's scratch.</summary>
    public static DaySizes Of(MatrixView series, WorkerTeam team)
    {
        int days = series.Rows;
        Span<double> sizes = team.Scratch.Take<double>(days), attendance = team.Scratch.Take<double>(days);
        using Workspace.Frame frame = team.Scratch.Enter();
        MatrixSpan sums = team.Scratch.TakeMatrix(days, AssetBatches.Count(series.Columns));
        MatrixSpan counts = team.Scratch.TakeMatrix(days, sums.Columns);
        AssetBatches.Run(new Job(series, sums, counts), series.Columns, team);
        sums.View.SumColumnsTo(sizes);
        counts.View.SumColumnsTo(attendance);
        ToSizes(sizes, attendance);
        TensorPrimitives.Max(attendance, Tuning.Trace, attendance);
        return new DaySizes(sizes, attendance);
    }

    /// <summary>Adds a series' squares over its variance, each held to a limit, and counts its days.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(
        ReadOnlySpan<double> series,
        double variance,
        ReadOnlySpan<double> limits,
        Span<double> sums,
        Span<double> counts)
    {
        ReadOnlySpan<Vector<double>> x = Presence.Lanes(series), most = Presence.Lanes(limits)[..x.Length];
        Span<Vector<double>> total = Presence.Lanes(sums)[..x.Length], count = Presence.Lanes(counts)[..x.Length];
        double scale = 1 / variance;
        for (int v = 0; v < x.Length; v++)
        {
            Vector<double> isGap = Vector.IsNaN(x[v]);
            total[v] += Vector.AndNot(Vector.MinNative(scale * x[v] * x[v], most[v]), isGap);
            count[v] += Vector.AndNot(Vector<double>.One, isGap);
        }

        for (int day = x.Length * Vector<double>.Count; day < series.Length; day++)
        {
            sums[day] += double.IsNaN(series[day]) ? 0 : Math.Min(scale * series[day] * series[day], limits[day]);
            counts[day] += double.IsNaN(series[day]) ? 0 : 1;
        }
    }

    /// <summary>Turns those sums into means. A day that nobody has is an ordinary one.</summary>
    public static void ToSizes(Span<double> sums, ReadOnlySpan<double> counts)
    {
        for (int day = 0; day < sums.Length; day++)
        {
            sums[day] = counts[day] > 0 ? Math.Max(sums[day] / counts[day], Tuning.SmallestSize) : 1;
        }
    }

    private readonly ref struct Job(MatrixView series, MatrixSpan sums, MatrixSpan counts) : IAssetJob
    {
        private readonly MatrixView _series = series;
        private readonly MatrixSpan _sums = sums;
        private readonly MatrixSpan _counts = counts;

        public void Run(int first, int count, Workspace scratch)
        {
            Span<double> sums = _sums.Column(first / AssetBatches.Size);
            Span<double> counts = _counts.Column(first / AssetBatches.Size);
            Span<double> ones = scratch.Take(sums.Length, 1.0);
            Span<double> limits = scratch.Take(sums.Length, Tuning.LargestSquare);
            sums.Clear();
            counts.Clear();
            for (int asset = first; asset < first + count; asset++)
            {
                (double squares, double days) = Presence.SumSquares(_series.Column(asset), ones);
                if (squares > 0 && days >= Cleaning.FewestReturns)
                {
                    Add(_series.Column(asset), squares / days, limits, sums, counts);
                }
            }
        }
    }
}
