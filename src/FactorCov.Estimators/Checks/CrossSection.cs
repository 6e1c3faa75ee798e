using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>A few assets that stand for all in the checks of correlation.</summary>
internal static class CrossSection
{
    // Enough that no one asset decides a mean, and few enough to cost nothing beside a fit.
    private const int MostAssets = 24;

    // In usual moves. Without it, one row of bad prices would decide every correlation.
    private const double Clip = 5;

    /// <summary>Days by assets: the longest history of each run of columns, standardised, in scratch.</summary>
    public static MatrixView Of(Sample sample, ReadOnlySpan<Profile> profiles, Workspace scratch)
    {
        MatrixSpan assets = scratch.TakeMatrix(sample.Days, MostAssets);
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
                Standardize(sample.Returns.Column(column), Clip * profiles[column].Reach, assets.Column(count++));
            }
        }

        return assets.ColumnRange(0, count);
    }

    /// <summary>Clips a series, and gives it mean 0 and length 1, so products are correlations. Gaps are 0.</summary>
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

    private static int Worth(in Profile profile) => profile.Moves ? profile.Known : 0;
}
