using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>A market to learn on: named sectors, industries within them, changing volatility, and one crash.</summary>
internal static class StockMarket
{
    /// <summary>Every pair within a sector is listed, so memory grows with the square.</summary>
    public const int MostAssets = 5000;

    private const int IndustrySize = 6, CrashDays = 20;
    private const double IndustryVolatility = 0.007, LowestVolatility = 0.007, HighestVolatility = 0.016;

    private static readonly (string Name, string Prefix, double Beta, double Value, double Volatility)[] Sectors =
    [
        ("Banks", "BNK", 1.3, 0.6, 0.006),
        ("Energy", "OIL", 1.0, 0.5, 0.010),
        ("Health", "MED", 0.8, -0.2, 0.005),
        ("Industrials", "IND", 1.1, 0.2, 0.003),
        ("Mining", "ORE", 0.9, 0.2, 0.009),
        ("Retail", "RET", 1.0, 0.0, 0.005),
        ("Technology", "TEC", 1.2, -0.6, 0.007),
        ("Utilities", "UTL", 0.5, 0.1, 0.006),
    ];

    private static ReadOnlySpan<double> FactorVolatilities => [0.011, 0.005, 0.006];

    public static MarketDraw Draw(MarketDraw market, RandomStream random)
    {
        int crash = market.Days * 2 / 3;
        double[] turmoil = DrawTurmoil(market.Days, crash, ref random);
        DrawFactors(market, Levels(turmoil, power: 1), crash, ref random);

        // A crisis lifts residual risk by less than the factors', so correlations rise in it.
        double[] levels = Levels(turmoil, power: 0.6);
        market.Names = new string[market.Assets];
        for (int sector = 0; sector < Sectors.Length; sector++)
        {
            DrawSector(market, sector, levels, ref random);
        }

        market.Dates = [.. Enumerable.Range(0, market.Days).Select(Weekday)];
        return market;
    }

    private static DateTime Weekday(int day) =>
        new DateTime(2020, 1, 6).AddDays((7 * ((day + 1) / 5)) + ((day + 1) % 5));

    /// <summary>The log of each day's volatility: it wanders, leaps at the crash, and has a noise of its own.</summary>
    private static double[] DrawTurmoil(int days, int crash, ref RandomStream random)
    {
        double[] turmoil = new double[days];
        double lasting = 0;
        for (int day = 0; day < days; day++)
        {
            double leap = day >= crash && day < crash + (CrashDays / 2) ? 0.14 : 0;
            lasting = (0.98 * lasting) + (0.04 * random.NextNormal()) + leap;
            turmoil[day] = lasting + (0.15 * random.NextNormal());
        }

        return turmoil;
    }

    /// <summary>
    /// Multipliers with a mean square of 1, which leave the covariance over all the days as it is stated.
    /// </summary>
    private static double[] Levels(double[] turmoil, double power)
    {
        double[] levels = [.. turmoil.Select(value => Math.Exp(power * value))];
        TensorPrimitives.Multiply(levels, Math.Sqrt(levels.Length) / TensorPrimitives.Norm<double>(levels), levels);
        return levels;
    }

    private static void DrawFactors(MarketDraw market, double[] levels, int crash, ref RandomStream random)
    {
        for (int k = 0; k < MarketDraw.FactorCount; k++)
        {
            market.FactorCovariance[k * (MarketDraw.FactorCount + 1)] = FactorVolatilities[k] * FactorVolatilities[k];
            Span<double> factor = market.Factors.AsSpan(k * market.Days, market.Days);
            random.FillNormal(factor);
            TensorPrimitives.Multiply(factor, levels, factor);
            TensorPrimitives.Multiply(factor, FactorVolatilities[k], factor);
        }

        // The market falls on three days in four. Only signs change, so its second moments do not.
        for (int day = crash; day < Math.Min(market.Days, crash + CrashDays); day++)
        {
            market.Factors[day] = Math.CopySign(market.Factors[day], (day - crash) % 4 == 3 ? 1 : -1);
        }
    }

    private static void DrawSector(MarketDraw market, int index, double[] levels, ref RandomStream random)
    {
        (string name, string prefix, double beta, double value, double volatility) = Sectors[index];
        int first = market.Assets * index / Sectors.Length, end = market.Assets * (index + 1) / Sectors.Length;
        double[] sectorNews = new double[market.Days], industryNews = new double[market.Days];
        random.FillNormal(sectorNews);
        for (int asset = first; asset < end; asset++)
        {
            int industryFirst = asset - ((asset - first) % IndustrySize);
            if (asset == industryFirst)
            {
                random.FillNormal(industryNews);
            }

            (market.Names![asset], market.Sectors[asset]) = (Invariant($"{prefix}{asset - first + 1:D2}"), name);
            market.Loadings[asset] = beta + (0.2 * random.NextNormal());
            market.Loadings[market.Assets + asset] = 0.2 + (0.5 * random.NextNormal());
            market.Loadings[(2 * market.Assets) + asset] = value + (0.3 * random.NextNormal());
            double own = double.Lerp(LowestVolatility, HighestVolatility, random.NextUniform());
            Span<double> residual = market.Residual(asset);
            for (int day = 0; day < residual.Length; day++)
            {
                residual[day] = levels[day] * ((volatility * sectorNews[day])
                    + (IndustryVolatility * industryNews[day]) + (own * random.NextNormal()));
            }

            double inSector = volatility * volatility;
            double inIndustry = inSector + (IndustryVolatility * IndustryVolatility);
            market.ResidualVariances[asset] = inIndustry + (own * own);
            for (int earlier = first; earlier < asset; earlier++)
            {
                market.ResidualPairs.Add((earlier, asset, earlier < industryFirst ? inSector : inIndustry));
            }
        }
    }
}
