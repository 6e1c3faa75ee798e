using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The simulation of Fan, Liao and Mincheva (2011), as they calibrate it to the Fama-French factors.</summary>
internal static class PaperMarket
{
    private const int K = MarketDraw.FactorCount;
    private const double GammaShape = 5.6840, GammaScale = 0.1503;
    private const double LowestVolatility = 0.3533, HighestVolatility = 1.5222;

    // The autoregression forgets its start by a factor of ten a day.
    private const int BurnInDays = 30;

    private static ReadOnlySpan<double> MeanLoadings => [1.0641, 0.1233, -0.0119];

    private static ReadOnlySpan<double> LoadingCovariance =>
        [0.0475, 0.0218, 0.0488, 0.0218, 0.0945, 0.0215, 0.0488, 0.0215, 0.1261];

    private static ReadOnlySpan<double> Drift => [0.1074, 0.0357, 0.0033];

    /// <summary>Phi in f_t = mu + Phi f_(t-1) + e_t, row after row.</summary>
    private static ReadOnlySpan<double> Persistence =>
        [-0.1149, 0.0024, 0.0776, 0.0016, -0.0162, 0.0387, -0.0399, 0.0218, 0.0351];

    private static ReadOnlySpan<double> FactorCovariance =>
        [2.2540, 0.2735, 0.9197, 0.2735, 0.3767, 0.0430, 0.9197, 0.0430, 0.6822];

    public static MarketDraw Draw(MarketDraw market, RandomStream random)
    {
        DrawLoadings(market, ref random);
        DrawFactors(market, ref random);
        DrawResiduals(market, ref random);
        return market;
    }

    private static void DrawLoadings(MarketDraw market, ref RandomStream random)
    {
        double[] root = Root([.. LoadingCovariance], K)!, loadings = new double[K];
        for (int asset = 0; asset < market.Assets; asset++)
        {
            DrawNormal(root, loadings, ref random);
            for (int k = 0; k < K; k++)
            {
                market.Loadings[(k * market.Assets) + asset] = MeanLoadings[k] + loadings[k];
            }
        }
    }

    private static void DrawFactors(MarketDraw market, ref RandomStream random)
    {
        // For cov(f) to be the stationary covariance, cov(e) = cov(f) - Phi cov(f) Phi'.
        FactorCovariance.CopyTo(market.FactorCovariance);
        MatrixView phiTransposed = new(Persistence, K, K), stationary = new(FactorCovariance, K, K);
        MatrixSpan shocks = new(FactorCovariance.ToArray(), K, K), half = new(new double[K * K], K, K);
        Workspace scratch = Workspace.OfThisThread;
        KernelSet.Widest.Multiply(stationary, phiTransposed, half, Update.Overwrite, scratch);
        KernelSet.Widest.Multiply(phiTransposed.Transposed, half, shocks, Update.Subtract, scratch);
        double[] root = Root([.. shocks.Data], K)!, factors = new double[K], carried = new double[K];
        for (int day = -BurnInDays; day < market.Days; day++)
        {
            KernelSet.Widest.Project(phiTransposed, factors, carried);
            DrawNormal(root, factors, ref random);
            for (int k = 0; k < K; k++)
            {
                factors[k] += Drift[k] + carried[k];
                market.Factors[(k * market.Days) + Math.Max(0, day)] = factors[k];
            }
        }
    }

    /// <summary>Off its diagonal S is s s', with a sparse s that is redrawn until S is definite.</summary>
    private static void DrawResiduals(MarketDraw market, ref RandomStream random)
    {
        for (int asset = 0; asset < market.Assets; asset++)
        {
            double volatility = DrawVolatility(ref random);
            market.ResidualVariances[asset] = volatility * volatility;
            foreach (ref double residual in market.Residual(asset))
            {
                residual = volatility * random.NextNormal();
            }
        }

        List<(int Asset, double S)> linked;
        double[]? root;
        do
        {
            linked = DrawLinks(market.Assets, ref random);
            var block = from i in linked
                        from j in linked
                        select i == j ? market.ResidualVariances[i.Asset] : i.S * j.S;
            root = Root([.. block], linked.Count);
        }
        while (root is null);

        market.ResidualPairs.AddRange(
            from i in linked from j in linked where i.Asset < j.Asset select (i.Asset, j.Asset, i.S * j.S));
        double[] residuals = new double[linked.Count];
        for (int day = 0; day < market.Days; day++)
        {
            DrawNormal(root, residuals, ref random);
            for (int i = 0; i < linked.Count; i++)
            {
                market.Residual(linked[i].Asset)[day] = residuals[i];
            }
        }
    }

    private static List<(int Asset, double S)> DrawLinks(int assets, ref RandomStream random)
    {
        List<(int, double)> linked = [];
        for (int asset = 0; asset < assets; asset++)
        {
            if (random.NextUniform() * Math.Sqrt(assets) * Math.Log(assets) < 0.2)
            {
                linked.Add((asset, random.NextNormal()));
            }
        }

        return linked;
    }

    /// <summary>A gamma variate by Marsaglia and Tsang's method, redrawn until it lies within the limits.</summary>
    private static double DrawVolatility(ref RandomStream random)
    {
        const double D = GammaShape - (1.0 / 3);
        while (true)
        {
            double x = random.NextNormal(), v = Math.Pow(1 + (x / Math.Sqrt(9 * D)), 3);
            double volatility = GammaScale * D * v;
            if (volatility is >= LowestVolatility and <= HighestVolatility
                && Math.Log(random.NextUniform()) < (0.5 * x * x) + D - (D * v) + (D * Math.Log(v)))
            {
                return volatility;
            }
        }
    }

    /// <summary>Replaces a matrix's lower triangle by its Cholesky factor. Null if it is not definite.</summary>
    private static double[]? Root(double[] matrix, int order) =>
        KernelSet.Widest.Cholesky(new MatrixSpan(matrix, order, order), Workspace.OfThisThread).IsProven
            ? matrix
            : null;

    private static void DrawNormal(double[] root, Span<double> destination, ref RandomStream random)
    {
        destination.Clear();
        for (int j = 0; j < destination.Length; j++)
        {
            double noise = random.NextNormal();
            for (int i = j; i < destination.Length; i++)
            {
                destination[i] += root[(j * destination.Length) + i] * noise;
            }
        }
    }
}
