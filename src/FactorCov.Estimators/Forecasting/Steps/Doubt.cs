using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Variance for what the data cannot show. It is independent of everything, so it goes on the diagonal of S.
/// </summary>
internal static class Doubt
{
    // A move below this share of the asset's volatility is a repeated price, perhaps less a day's interest.
    public const double Idle = 0.02;

    // A series that has moved on only this many days is doubted by about half its volatility.
    private const double FewMoves = 40;

    // A spread that was found has at least this share of its asset's volatility. One that hardly ever moves is a copied
    // history rather than a measurement, and gets more.
    private const double LeastSpread = 0.05;
    private const double CopiedSpread = 0.125;
    private const double MovesOfASpread = 80;

    /// <summary>The days on which each series moved, in the caller's frame of scratch.</summary>
    public static Span<int> CountMoves(WeightedSample data, ReadOnlySpan<double> volatilities, Workspace scratch)
    {
        Span<int> moves = scratch.Take<int>(data.Assets);
        for (int asset = 0; asset < moves.Length; asset++)
        {
            moves[asset] = CountMoves(data, asset, volatilities[asset]);
        }

        return moves;
    }

    /// <summary>Adds to the doubts.</summary>
    /// <param name="data">The series, of which some have become spreads.</param>
    /// <param name="universe">The assets' own volatilities.</param>
    /// <param name="found">The spreads that were found.</param>
    /// <param name="moves">The days on which each asset moved.</param>
    /// <param name="variances">The forecast of each series.</param>
    /// <param name="doubts">The result.</param>
    public static void Add(
        WeightedSample data,
        ForecastUniverse universe,
        ReadOnlySpan<int> found,
        ReadOnlySpan<int> moves,
        Span<double> variances,
        Span<double> doubts)
    {
        foreach (int child in found)
        {
            double volatility = universe.Volatilities[child];
            double copied = CopiedSpread * MovesOfASpread / (MovesOfASpread + CountMoves(data, child, volatility));
            doubts[child] += Math.Max(0, Math.Pow(volatility * Math.Max(LeastSpread, copied), 2) - variances[child]);
            variances[child] = volatility * volatility;
        }

        for (int asset = 0; asset < doubts.Length; asset++)
        {
            double share = (FewMoves / (FewMoves + moves[asset])) - (FewMoves / (FewMoves + data.Days));
            doubts[asset] += universe.IsEstablished[asset] ? share * share * variances[asset] : 0;
        }
    }

    private static int CountMoves(in WeightedSample data, int asset, double volatility) =>
        data.Histories[asset].Days - Presence.CountWithin(data.Returns(asset), Idle * volatility);
}
