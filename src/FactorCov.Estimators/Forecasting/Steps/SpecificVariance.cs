using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Each asset's specific variance: its slow share of the level that all have in common, times how that share has moved
/// of late, times a fast estimate of the level.
/// </summary>
/// <remarks>
/// An asset's past jumps say little of its next one. So part of what they add is pooled, and the recent share is taken
/// from absolute values.
/// </remarks>
internal static class SpecificVariance
{
    // A squared residual above this many times the asset's share is a jump.
    private const double Jump = 25;
    private const double PooledJumps = 0.4;
    private const double RecentShare = 0.6;
    private const double MostLeverage = 0.85;

    // The calmest assets were lucky, and the wildest unlucky. Beyond a factor of 4 they are of another kind.
    private const double ToTheUsual = 0.12;
    private const double SameKind = 4;

    /// <summary>Moves the variances, but for those of spreads, a little towards the usual one.</summary>
    public static void Moderate(
        Span<double> variances, ForecastUniverse universe, ReadOnlySpan<bool> isSpread, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> own = scratch.Take<double>(variances.Length);
        for (int asset = 0; asset < own.Length; asset++)
        {
            own[asset] = isSpread[asset] || !universe.IsEstablished[asset] ? 0 : variances[asset];
        }

        double usual = universe.Typical(own);
        for (int asset = 0; asset < own.Length; asset++)
        {
            variances[asset] *=
                own[asset] > 0 ? Math.Pow(Math.Clamp(own[asset] / usual, 1 / SameKind, SameKind), -ToTheUsual) : 1;
        }
    }

    /// <summary>Writes the variances.</summary>
    /// <param name="fit">The residuals and leverages.</param>
    /// <param name="universe">Which assets are established.</param>
    /// <param name="scales">The half-lives.</param>
    /// <param name="sizes">The sizes of the blocks' days, to start the level from.</param>
    /// <param name="floors">The least that each may be.</param>
    /// <param name="variances">The result.</param>
    /// <param name="team">The threads.</param>
    public static void Estimate(
        CrossFit fit,
        ForecastUniverse universe,
        TimeScales scales,
        ReadOnlySpan<double> sizes,
        ReadOnlySpan<double> floors,
        Span<double> variances,
        WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        DaySizes level = DaySizes.Of(fit.Residuals, rounds: 1, sizes, team);
        Span<double> tamed = scratch.Take<double>(variances.Length), recent = scratch.Take<double>(variances.Length);
        ReadOnlySpan<double> slow = TimeScales.Weights(scales.Slow, level.Attendance, scratch);
        ReadOnlySpan<double> late = TimeScales.Weights(scales.Recent, level.Attendance, scratch);
        AssetBatches.Run(
            new Job(fit.Residuals, level.Sizes, slow, late, variances, tamed, recent), variances.Length, team);

        double jumps = 0, count = 0;
        for (int asset = 0; asset < variances.Length; asset++)
        {
            if (universe.IsEstablished[asset] && tamed[asset] > 0)
            {
                (jumps, count) = (jumps + (variances[asset] / tamed[asset]), count + 1);
            }
        }

        // An asset's residual lacks the share of its noise that went into the factor returns: its leverage.
        Span<double> leverages = scratch.Take(variances.Length, 0.0);
        fit.Design.AddRowSquaresTo(leverages);

        double ahead = TensorPrimitives.Dot(scales.LevelWeights(level.Attendance, scratch), level.Sizes);
        for (int asset = 0; asset < variances.Length; asset++)
        {
            double share = double.Lerp(variances[asset], tamed[asset] * jumps / Math.Max(1, count), PooledJumps);
            variances[asset] = share * double.Lerp(1, recent[asset], RecentShare) * ahead
                / (1 - Math.Min(leverages[asset] * fit.Weights[asset], MostLeverage));
            variances[asset] = Math.Max(variances[asset], floors[asset]);
        }
    }

    private readonly ref struct Job(
        MatrixView residuals,
        ReadOnlySpan<double> level,
        ReadOnlySpan<double> slow,
        ReadOnlySpan<double> late,
        Span<double> shares,
        Span<double> tamed,
        Span<double> recent) : IAssetJob
    {
        private readonly MatrixView _residuals = residuals;
        private readonly ReadOnlySpan<double> _level = level;
        private readonly ReadOnlySpan<double> _slow = slow;
        private readonly ReadOnlySpan<double> _late = late;
        private readonly Span<double> _shares = shares;
        private readonly Span<double> _tamed = tamed;
        private readonly Span<double> _recent = recent;

        public void Run(int first, int count, Workspace scratch)
        {
            int days = _level.Length;
            SeriesReader reader = new(days, scratch);
            Span<double> units = scratch.Take<double>(days), limits = scratch.Take(days, Math.Sqrt(Jump));
            Span<double> sizes = scratch.Take<double>(days), weighted = scratch.Take<double>(days);
            TensorPrimitives.Sqrt(_level, units);
            TensorPrimitives.Reciprocal(units, units);
            for (int asset = first; asset < first + count; asset++)
            {
                TensorPrimitives.Multiply(
                    reader.Read(_residuals.Column(asset), out ReadOnlySpan<double> present), units, sizes);
                TensorPrimitives.Abs(sizes, sizes);
                TensorPrimitives.Multiply(sizes, _slow, weighted);
                double slowDays = TensorPrimitives.Dot(_slow, present);
                double squares = TensorPrimitives.Dot<double>(weighted, sizes);
                (_shares[asset], _tamed[asset], _recent[asset]) = (0, 0, 1);
                if (squares > 0)
                {
                    double share = _shares[asset] = squares / slowDays;
                    Extremes.Clamp(sizes, 1 / Math.Sqrt(share), limits);
                    TensorPrimitives.Multiply(sizes, _slow, weighted);
                    _tamed[asset] = share * TensorPrimitives.Dot<double>(weighted, sizes) / slowDays;
                    double lately = TensorPrimitives.Dot(sizes, _late) / TensorPrimitives.Dot(_late, present);
                    _recent[asset] = Math.Pow(lately * slowDays / TensorPrimitives.Sum<double>(weighted), 2);
                }
            }
        }
    }
}
