using System.Globalization;
using FactorCov.Data;
using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>The data, options and libraries that the benchmarks share.</summary>
internal static class Setting
{
    public const int Threads = 2;
    public const int Days = 500;

    /// <summary>The default options, on the managed back end.</summary>
    public static FitOptions Default { get; } = new() { Threads = Threads, Backend = DenseBackend.Managed };

    /// <summary>A fit with no latent factors, which a few BLAS calls can stand in for.</summary>
    public static FitOptions Soft { get; } = Default with { LatentFactors = 0, Rule = ThresholdRule.Soft };

    /// <summary>The managed back end, OpenBLAS, and MKL if FACTORCOV_MKL gives its path.</summary>
    public static IEnumerable<string> BackendNames =>
        MklPath is null ? ["managed", "openblas"] : ["managed", "openblas", "mkl"];

    public static string? MklPath => Environment.GetEnvironmentVariable("FACTORCOV_MKL");

    public static DenseBackend Backend(string name) =>
        name switch
        {
            "mkl" => DenseBackend.Mkl(MklPath),
            "openblas" => DenseBackend.OpenBlas(),
            _ => DenseBackend.Managed,
        };

    /// <summary>
    /// The market in the files that FACTORCOV_PRICES and FACTORCOV_FACTORS name, or else a simulated one.
    /// </summary>
    public static (Panel Returns, Panel? Factors) Market()
    {
        if (Environment.GetEnvironmentVariable("FACTORCOV_PRICES") is string prices)
        {
            MarketData data = MarketData.FromPrices(prices, Environment.GetEnvironmentVariable("FACTORCOV_FACTORS"));
            return (data.Returns, data.Factors);
        }

        SimulatedMarket market = SimulatedMarket.Sectors(2_000, Days);
        return (market.Returns, market.Factors);
    }

    /// <summary>The returns in a file of prices, given as <c>PATH</c> or <c>PATH@FIRST_DATE</c>.</summary>
    public static Panel Prices(string argument) => MarketData.Load(new DataOptions
    {
        PricesPath = argument.Split('@')[0],
        From = argument.Split('@') is [_, string date] ? DateOnly.Parse(date, CultureInfo.InvariantCulture) : null,
    }).Returns;

    /// <summary>A copy in which a fifth of the assets are listed late, and a fifth lack 3% of their days.</summary>
    public static Panel WithGaps(Panel returns)
    {
        Random random = new(1);
        double[] values = new double[returns.Days * returns.Count];
        for (int asset = 0; asset < returns.Count; asset++)
        {
            Span<double> series = values.AsSpan(asset * returns.Days, returns.Days);
            returns.Series(asset).CopyTo(series);
            series[..(asset % 5 == 0 ? random.Next(20, returns.Days - 100) : 0)].Fill(double.NaN);
            for (int day = 0; day < series.Length && asset % 5 == 1; day++)
            {
                series[day] = random.NextDouble() < 0.03 ? double.NaN : series[day];
            }
        }

        return new Panel(values, returns.Names);
    }

    public static double[] Normals(int count, long seed = 1)
    {
        double[] values = new double[count];
        new RandomStream(seed).FillNormal(values);
        return values;
    }

    /// <summary>A dense positive-definite matrix.</summary>
    public static Matrix Definite(int order)
    {
        double[] entries = new double[order * order];
        SimulatedMarket.Sectors(order, days: 2).CopyCovarianceTo(entries);
        Matrix matrix = new();
        matrix.Assign(new MatrixView(entries, order, order));
        return matrix;
    }
}
