using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The styles: sums of past returns, standardised across the assets and squashed much as ranks would be. Unlike
/// ranks they need no sort, and are nearly the same for twins.
/// </summary>
internal static class PastReturns
{
    // Momentum, from a year to a month ago, and reversal. Desks define each by such a window or by a half-life of half
    // its reach, and the sum of the two serves both.
    private static readonly (double Youngest, double Oldest)[] Ages = [(21, 252), (0, 21)];

    public static int Styles => Ages.Length;

    /// <summary>
    /// Writes assets by the first few styles for the start of each block, and then for the day ahead.
    /// </summary>
    public static void Write(in ForecastSeries series, Blocks blocks, int styles, MatrixSpan result, WorkerTeam team)
    {
        WeightedSample data = series.All;
        using Workspace.Frame frame = team.Scratch.Enter();
        MatrixSpan windows = team.Scratch.TakeMatrix(result.Columns, data.Days);
        windows.Clear();
        for (int column = 0; column < result.Columns; column++)
        {
            (double youngest, double oldest) = Ages[column % styles];
            double period = series.Times.PeriodDays, age = period / 2, weight = 1;
            double decay = double.Exp2(-2 * period / oldest);
            for (int day = blocks.Start(column / styles) - 1; day >= 0; day--, age += period, weight *= decay)
            {
                // The series that are summed are weighted, and the gains undo that.
                windows[column, day] = data.Gains[day] * (weight + (age > youngest && age < oldest ? 1 : 0));
            }
        }

        AssetBatches.Run(new SumJob(data, windows, result), styles == 0 ? 0 : data.Assets, team);
        Span<double> counted = team.Scratch.Take<double>(data.Assets);
        for (int asset = 0; asset < counted.Length; asset++)
        {
            counted[asset] = series.IsEstablished[asset] ? 1.0 / series.Established.Assets : 0;
        }

        team.Run(new SquashJob(counted, result), result.Columns);
    }

    private readonly ref struct SumJob(WeightedSample data, MatrixView windows, MatrixSpan result) : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly MatrixView _windows = windows;
        private readonly MatrixSpan _result = result;

        public void Run(int first, int count, Workspace scratch)
        {
            MatrixSpan sums = scratch.TakeMatrix(_windows.Rows, count);
            KernelSet.Widest.Multiply(_windows, _data.Weigh(first, count, scratch), sums, Update.Overwrite, scratch);
            sums.View.TransposeTo(_result.Block(first, 0, count, sums.Rows));
        }
    }

    private readonly ref struct SquashJob(ReadOnlySpan<double> counted, MatrixSpan styles) : IJob
    {
        private readonly ReadOnlySpan<double> _counted = counted;
        private readonly MatrixSpan _styles = styles;

        public void Run(int task, Workspace scratch)
        {
            Span<double> style = _styles.Column(task), sizes = scratch.Take<double>(style.Length);
            TensorPrimitives.Abs(style, sizes);
            double scale = TensorPrimitives.Dot(sizes, _counted);
            if (scale > 0)
            {
                // x / sqrt(2 s^2 + x^2), for a mean distance s from the mean.
                TensorPrimitives.Subtract(style, TensorPrimitives.Dot(style, _counted), style);
                TensorPrimitives.Abs(style, sizes);
                scale = Math.Max(TensorPrimitives.Dot(sizes, _counted), Tuning.Trace * scale);
                TensorPrimitives.MultiplyAdd(style, style, 2 * scale * scale, sizes);
                TensorPrimitives.Sqrt(sizes, sizes);
                TensorPrimitives.Divide(style, sizes, style);
            }
        }
    }
}
