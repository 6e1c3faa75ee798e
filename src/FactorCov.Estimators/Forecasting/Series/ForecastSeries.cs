namespace FactorCov;

/// <summary>
/// The cleaned returns, with the declared baskets taken out, and what is known of each series and day.
/// </summary>
internal readonly ref struct ForecastSeries
{
    public required TimeScales Times { get; init; }

    /// <summary>Every series gets a risk.</summary>
    public required WeightedSample All { get; init; }

    /// <summary>Only these shape the model: they vary and have enough history. A column is an index in All.</summary>
    public required WeightedSample Established { get; init; }

    public required ReadOnlySpan<bool> IsEstablished { get; init; }

    /// <summary>The returns with which an asset no longer needs its peers.</summary>
    public required int EnoughReturns { get; init; }

    /// <summary>Each series' weighted root mean square over its own days.</summary>
    public required ReadOnlySpan<double> Volatilities { get; init; }

    /// <summary>The days on which each series moved.</summary>
    public required ReadOnlySpan<int> Moves { get; init; }

    /// <summary>For a series that has plainly calmed, its earlier mean size on an ordinary day. Otherwise 0.</summary>
    public required ReadOnlySpan<double> SizesBeforeCalm { get; init; }

    public required Links Declared { get; init; }

    public required DaySizes Days { get; init; }

    /// <summary>The market's returns, weighted and of unit length.</summary>
    public ReadOnlySpan<double> Market { get; init; }

    /// <summary>The columns that a regression across the assets can afford.</summary>
    public int MostColumns => Math.Max(1, Established.Assets / Tuning.AssetsPerColumn);

    /// <summary>The geometric mean of a figure, over the established assets for which it is positive.</summary>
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
}
