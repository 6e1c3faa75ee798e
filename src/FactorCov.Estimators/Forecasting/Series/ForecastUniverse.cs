using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// Every asset gets a risk, but only the established ones shape the model: those that vary and have enough history.
/// </summary>
internal readonly ref struct ForecastUniverse
{
    /// <summary>Some asset must have this many returns.</summary>
    public const int FewestReturns = 8;

    private ForecastUniverse(Span<double> volatilities, Span<bool> established, int enoughReturns)
    {
        Volatilities = volatilities;
        IsEstablished = established;
        (Established, EnoughReturns) = (established.Count(true), enoughReturns);
    }

    /// <summary>Each series' root mean square over its own days, under the slow weights.</summary>
    public ReadOnlySpan<double> Volatilities { get; }

    public ReadOnlySpan<bool> IsEstablished { get; }

    public int Established { get; }

    /// <summary>The returns with which an asset no longer needs its peers.</summary>
    public int EnoughReturns { get; }

    /// <summary>
    /// The columns that a regression across the assets can afford. With more, its factor returns would be mostly the
    /// assets' own noise.
    /// </summary>
    public int Room => Math.Max(1, Established / 4);

    /// <summary>Measures the series. The result lives in the caller's frame of the team's scratch.</summary>
    public static ForecastUniverse Of(WeightedSample data, WorkerTeam team)
    {
        Span<double> volatilities = team.Scratch.Take<double>(data.Assets);
        Span<bool> established = team.Scratch.Take<bool>(data.Assets);
        AssetBatches.Run(new Job(data, volatilities), data.Assets, team);
        int longest = 0;
        for (int asset = 0; asset < data.Assets; asset++)
        {
            longest = Math.Max(longest, volatilities[asset] > 0 ? data.Histories[asset].Days : 0);
        }

        if (longest < FewestReturns)
        {
            throw new ArgumentException(
                Invariant($"A forecast needs an asset that varies and has at least {FewestReturns} returns. ")
                + (longest == 0 ? "None varies." : Invariant($"The longest history has {longest}.")));
        }

        int enough = Math.Max(FewestReturns, Math.Min(Universe.UsualMinimumHistory, longest / 2));
        for (int asset = 0; asset < data.Assets; asset++)
        {
            established[asset] = volatilities[asset] > 0 && data.Histories[asset].Days >= enough;
        }

        return new ForecastUniverse(volatilities, established, enough);
    }

    /// <summary>
    /// The geometric mean of a positive figure over the established assets, which a large outlier sways little.
    /// </summary>
    public double Typical(ReadOnlySpan<double> figures)
    {
        double sum = 0, count = 0;
        for (int asset = 0; asset < figures.Length; asset++)
        {
            if (IsEstablished[asset] && figures[asset] > 0)
            {
                (sum, count) = (sum + Math.Log(figures[asset]), count + 1);
            }
        }

        return count > 0 ? Math.Exp(sum / count) : 1;
    }

    private readonly ref struct Job(WeightedSample data, Span<double> volatilities) : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly Span<double> _volatilities = volatilities;

        public void Run(int first, int count, Workspace scratch)
        {
            Span<double> weighted = scratch.Take<double>(_data.Days);
            for (int asset = first; asset < first + count; asset++)
            {
                _data.Weigh(asset, weighted);
                double coverage = _data.Histories[asset].Coverage;
                _volatilities[asset] = coverage > 0 ? TensorPrimitives.Norm(weighted) / Math.Sqrt(coverage) : 0;
            }
        }
    }
}
