using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Three independent factors, and residuals that correlate inside scattered groups.</summary>
internal static class SectorMarket
{
    private const int SectorSize = 10;
    private const double Correlation = 0.3;
    private const double LoadingDeviation = 0.3;
    private const double LowestVolatility = 0.005, HighestVolatility = 0.02;

    private static ReadOnlySpan<double> FactorVolatilities => [0.015, 0.006, 0.008];

    private static ReadOnlySpan<double> MeanLoadings => [1, 0.1, 0];

    public static MarketDraw Draw(MarketDraw market, RandomStream random)
    {
        for (int k = 0; k < MarketDraw.FactorCount; k++)
        {
            market.FactorCovariance[k * (MarketDraw.FactorCount + 1)] = FactorVolatilities[k] * FactorVolatilities[k];
            for (int day = 0; day < market.Days; day++)
            {
                market.Factors[(k * market.Days) + day] = FactorVolatilities[k] * random.NextNormal();
            }

            for (int asset = 0; asset < market.Assets; asset++)
            {
                market.Loadings[(k * market.Assets) + asset] =
                    MeanLoadings[k] + (LoadingDeviation * random.NextNormal());
            }
        }

        int[] shuffled = new int[market.Assets];
        for (int asset = 0; asset < shuffled.Length; asset++)
        {
            int other = (int)(random.NextUniform() * (asset + 1));
            shuffled[asset] = shuffled[other];
            shuffled[other] = asset;
        }

        foreach ((int number, int[] sector) in shuffled.Chunk(SectorSize).Index())
        {
            string name = FormattableString.Invariant($"S{number:D3}");
            Array.ForEach(sector, asset => market.Sectors[asset] = name);
            DrawSector(market, sector, ref random);
        }

        return market;
    }

    private static void DrawSector(MarketDraw market, int[] sector, ref RandomStream random)
    {
        double[] shocks = new double[market.Days];
        random.FillNormal(shocks);
        for (int member = 0; member < sector.Length; member++)
        {
            int asset = sector[member];
            double volatility = double.Lerp(LowestVolatility, HighestVolatility, random.NextUniform());
            market.ResidualVariances[asset] = volatility * volatility;
            Span<double> residual = market.Residual(asset);
            for (int day = 0; day < residual.Length; day++)
            {
                residual[day] = volatility
                    * ((Math.Sqrt(Correlation) * shocks[day]) + (Math.Sqrt(1 - Correlation) * random.NextNormal()));
            }

            foreach (int earlier in sector.AsSpan(0, member))
            {
                market.ResidualPairs.Add(
                    (earlier, asset, Correlation * volatility * Math.Sqrt(market.ResidualVariances[earlier])));
            }
        }
    }
}
