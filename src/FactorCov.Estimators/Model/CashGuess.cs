using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Which of a model's assets look like cash: their price is constant, but for a risk-free rate.</summary>
internal sealed class CashGuess
{
    // A price that has once moved by this share of a usual day's move is no deposit.
    private const double LargestMove = 0.5;

    private const int Sampled = 64;

    private readonly Buffer<bool> _isCash = new();
    private double _usualVolatility;

    public ReadOnlySpan<bool> Guesses => _isCash.Span;

    public bool this[int asset] => _isCash[asset];

    public void Make(NameList assets, ReadOnlySpan<double> variances, List<FitWarning> warnings)
    {
        Span<double> sample = stackalloc double[Math.Min(Sampled, variances.Length)];
        for (int k = 0; k < sample.Length; k++)
        {
            sample[k] = variances[(int)((long)k * variances.Length / sample.Length)];
        }

        _usualVolatility = sample.IsEmpty ? 0 : Math.Sqrt(Median.Of(sample));
        Span<bool> isCash = _isCash.Resize(variances.Length);
        for (int asset = 0; asset < isCash.Length; asset++)
        {
            isCash[asset] = variances[asset] == 0;
        }

        Mark(FitWarningKind.ConstantAsset, true, assets, warnings);
        Mark(FitWarningKind.StoppedTrading, false, assets, warnings);
        Mark(FitWarningKind.FrozenPrice, false, assets, warnings);
        Mark(FitWarningKind.FrozenPriceLeftOut, false, assets, warnings);
    }

    /// <summary>Takes account of the size of a return that the asset had before the days that were fitted.</summary>
    public void Recall(int asset, double move) => _isCash[asset] &= !(move > LargestMove * _usualVolatility);

    /// <summary>Takes the guesses that were saved with the model, if any were.</summary>
    public void Restore(ReadOnlySpan<bool> saved) => saved.CopyTo(_isCash.Span);

    private void Mark(FitWarningKind kind, bool isCash, NameList assets, List<FitWarning> warnings)
    {
        foreach (FitWarning warning in warnings)
        {
            if (warning.Kind == kind && assets.IndexOf(warning.Asset) is >= 0 and int asset)
            {
                _isCash[asset] = isCash;
            }
        }
    }
}
