using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The styles: sums of past returns, standardised across the assets and squashed much as ranks would be. Unlike
/// ranks they need no sort, and are nearly the same for twins.
/// </summary>
internal static class PastReturns
{
    // Desks define each style by a half-life or by a window of days. Half of each serves both.
    private static readonly (double HalfLife, double Youngest, double Oldest)[] MomentumAndReversal =
        [(126, 21, 252), (10, 0, 21)];

    /// <summary>Writes assets by styles for the start of each block in turn, and then for the day ahead.</summary>
    public static void Write(
        WeightedSample data,
        ForecastUniverse universe,
        Blocks blocks,
        double periodDays,
        int styles,
        MatrixSpan result,
        WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        MatrixSpan decays = team.Scratch.TakeMatrix(result.Columns, data.Days);
        decays.Clear();
        for (int column = 0; column < result.Columns; column++)
        {
            (double halfLife, double youngest, double oldest) = MomentumAndReversal[column % styles];
            double weight = 1, decay = DayWeights.Decay(age: 1, halfLife / periodDays), age = periodDays / 2;
            for (int day = blocks.Start(column / styles) - 1; day >= 0 && weight > 1e-6; day--)
            {
                decays.Data[(day * decays.Stride) + column] = weight + (age > youngest && age < oldest ? 1 : 0);
                (weight, age) = (weight * decay, age + periodDays);
            }
        }

        AssetBatches.Run(new SumJob(data, decays, result), styles == 0 ? 0 : data.Assets, team);
        Span<double> counted = team.Scratch.Take<double>(data.Assets);
        for (int asset = 0; asset < counted.Length; asset++)
        {
            counted[asset] = universe.IsEstablished[asset] ? 1.0 / universe.Established : 0;
        }

        team.Run(new SquashJob(counted, result), result.Columns);
    }

    private readonly ref struct SumJob(WeightedSample data, MatrixView decays, MatrixSpan result) : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly MatrixView _decays = decays;
        private readonly MatrixSpan _result = result;

        public void Run(int first, int count, Workspace scratch)
        {
            MatrixSpan series = scratch.TakeMatrix(_data.Days, count), sums = scratch.TakeMatrix(_decays.Rows, count);
            for (int j = 0; j < count; j++)
            {
                Presence.Keep(_data.Returns(first + j), _data.Returns(first + j), series.Column(j));
            }

            KernelSet.Widest.Multiply(_decays, series, sums, Update.Overwrite, scratch);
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
                scale = Math.Max(TensorPrimitives.Dot(sizes, _counted), 1e-6 * scale);
                TensorPrimitives.MultiplyAdd(style, style, 2 * scale * scale, sizes);
                TensorPrimitives.Sqrt(sizes, sizes);
                TensorPrimitives.Divide(style, sizes, style);
            }
        }
    }
}
