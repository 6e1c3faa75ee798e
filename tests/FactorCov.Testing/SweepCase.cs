using FactorCov.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace FactorCov.Testing;

/// <summary>Series prepared for the sweep kernel, and the check of its result against the plain sweep.</summary>
internal sealed class SweepCase
{
    private readonly double[] _weights;
    private readonly double[] _gains;
    private readonly double[][] _units;
    private readonly double[] _entries;

    public SweepCase(Matrix<double> series, double? halfLife = null)
    {
        _weights = Plain.Weights(series.RowCount, halfLife);
        _gains = [.. _weights.Select(weight => 1 / Math.Sqrt(weight))];
        _units = [.. series.ToColumnArrays().Select(Unit)];
        _entries = [.. _units.SelectMany(unit => unit.Select((value, t) => value / _gains[t]).Append(double.NaN))];
    }

    /// <summary>The level at which a pair sits exactly on the cut.</summary>
    public double LevelOf(int first, int second, bool adaptive)
    {
        (double s, double deviation) = Plain.Products(_units[first], _units[second], _weights);
        return Math.Abs(s) / (adaptive ? deviation : 1);
    }

    public SweepInput Input(double level, bool adaptive) =>
        new(new MatrixView(_entries, _weights.Length, _units.Length, _weights.Length + 1), _gains, level, adaptive);

    public PairList Run(KernelSet kernels, double level, bool adaptive, bool screen, int threads = 1)
    {
        using WorkerTeam team = Dense.DirtyTeam(threads);
        PairList pairs = new();
        kernels.Sweep(Input(level, adaptive), pairs, team, screen);
        return pairs;
    }

    /// <summary>
    /// Every width, screened and not, keeps the plain sweep's pairs. Only a tie to rounding may go either way.
    /// </summary>
    public void AssertAllAgree(double level, bool adaptive)
    {
        var plain = (from i in Enumerable.Range(0, _units.Length)
                     from j in Enumerable.Range(i + 1, _units.Length - i - 1)
                     select (i, j, Plain.Products(_units[i], _units[j], _weights))).ToArray();
        foreach ((KernelSet kernels, bool screen) in
            KernelSet.Supported.SelectMany(kernels => new[] { (kernels, false), (kernels, true) }))
        {
            PairList pairs = Run(kernels, level, adaptive, screen);
            int k = 0;
            foreach ((int i, int j, (double s, double deviation)) in plain)
            {
                double spread = adaptive ? deviation : 1, excess = (s * s) - (level * level * spread * spread);
                double size = (s * s) + (spread * spread);
                bool kept = k < pairs.Count && pairs.Firsts[k] == i && pairs.Seconds[k] == j;
                if (kept != (excess > 0) && !(Math.Abs(excess) <= 1e-13 * size))
                {
                    Assert.Fail(
                        $"Pair ({i}, {j}) was {(kept ? "kept" : "lost")} with {kernels.Lanes} lanes, screen {screen}.");
                }

                if (kept)
                {
                    Close.To(s, pairs.Products[k], 1e-13, scale: 1);
                    Close.To(spread * spread, pairs.Spreads[k] * pairs.Spreads[k], 1e-12, size);
                    k++;
                }
            }

            Assert.Equal(k, pairs.Count);
        }
    }

    private double[] Unit(double[] series)
    {
        double length = Math.Sqrt(Plain.Products(series, series, _weights).Mean);
        return length == 0 ? series : [.. series.Select(value => value / length)];
    }
}
