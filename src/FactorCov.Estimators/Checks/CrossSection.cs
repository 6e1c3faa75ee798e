using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>A few assets that stand for all, and their mean, which stands for the market.</summary>
internal readonly ref struct CrossSection
{
    private const int MostAssets = 24;

    // No one day, and so no bad tick, may decide a correlation.
    private const double Clip = 5;

    /// <summary>Takes its memory from the caller's frame of scratch.</summary>
    public CrossSection(Sample sample, ReadOnlySpan<Profile> profiles, Workspace scratch)
    {
        MatrixSpan assets = scratch.TakeMatrix(sample.Days, MostAssets);
        Span<double> market = scratch.Take(sample.Days, 0.0);
        int count = 0, stride = WorkerTeam.TasksFor(profiles.Length, MostAssets);
        for (int first = 0; first < profiles.Length; first += stride)
        {
            int column = first;
            for (int other = first + 1; other < Math.Min(profiles.Length, first + stride); other++)
            {
                column = Worth(profiles[other]) > Worth(profiles[column]) ? other : column;
            }

            if (Worth(profiles[column]) > 0)
            {
                Span<double> series = assets.Column(count++);
                Standardize(sample.Returns.Column(column), Clip * profiles[column].Reach, series);
                TensorPrimitives.Add(market, series, market);
            }
        }

        GramSchmidt.Normalize(market);
        Assets = assets.ColumnRange(0, count);
        Market = market;
    }

    /// <summary>Days by assets, each standardised.</summary>
    public MatrixView Assets { get; }

    /// <summary>Their mean, standardised.</summary>
    public ReadOnlySpan<double> Market { get; }

    /// <summary>
    /// Clips a series and gives it mean 0 and length 1, so that products are correlations. A gap is 0.
    /// </summary>
    public static void Standardize(ReadOnlySpan<double> series, double limit, Span<double> destination)
    {
        TensorPrimitives.Clamp(series, -limit, limit, destination);
        double sum = TensorPrimitives.Sum<double>(destination);
        if (double.IsFinite(sum))
        {
            TensorPrimitives.Subtract(destination, sum / series.Length, destination);
        }
        else
        {
            (sum, int known) = (0, 0);
            foreach (double value in destination)
            {
                (sum, known) = double.IsFinite(value) ? (sum + value, known + 1) : (sum, known);
            }

            foreach (ref double value in destination)
            {
                value = double.IsFinite(value) ? value - (sum / known) : 0;
            }
        }

        GramSchmidt.Normalize(destination);
    }

    private static int Worth(in Profile profile) => profile.Size > 0 && !profile.IsSmooth ? profile.Known : 0;
}
