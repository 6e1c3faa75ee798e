using FactorCov.Kernels;

namespace FactorCov;

/// <summary>What one task of the checks has found, in memory that is reused.</summary>
internal sealed class Findings
{
    private readonly List<Finding> _found = [];
    private readonly Buffer<DataChecks.Stretch> _unreliable = new();

    /// <summary>Whether the fit will leave out what is unreliable.</summary>
    public bool IsForecast { get; private set; }

    /// <summary>Leaves room for two faults in every asset, so that a broken feed is no cause to allocate.</summary>
    public void Clear(bool isForecast)
    {
        IsForecast = isForecast;
        _found.Clear();
        _found.EnsureCapacity(2 * AssetBatches.Size);
        _unreliable.Resize(2 * AssetBatches.Size);
        _unreliable.Resize(0);
    }

    public void OfAsset(
        FitWarningKind kind, int column, double value, int firstDay, int lastDay, string? other = null) =>
        _found.Add(new Finding(kind, column, value, (firstDay, lastDay), other));

    public void OfFactor(FitWarningKind kind, int factor, double value) =>
        _found.Add(new Finding(kind, factor, value, null, null));

    public void Distrust(int column, int firstDay, int lastDay) =>
        _unreliable.Extend(1)[0] = new DataChecks.Stretch(column, firstDay, lastDay - firstDay + 1);

    /// <summary>Whether a day of the column that is being checked has been found unreliable.</summary>
    public bool Distrusts(int column, int day)
    {
        ReadOnlySpan<DataChecks.Stretch> found = _unreliable.Span;
        for (int k = found.Length - 1; k >= 0 && found[k].Column == column; k--)
        {
            if ((uint)(day - found[k].FirstDay) < found[k].Days)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Appends all of it, with its names and dates.</summary>
    public void AddTo(Sample sample, List<FitWarning> warnings, Buffer<DataChecks.Stretch> unreliable)
    {
        _unreliable.Span.CopyTo(unreliable.Extend(_unreliable.Length));
        foreach ((FitWarningKind kind, int index, double value, (int, int)? days, string? other) in _found)
        {
            warnings.Add(days is (int first, int last)
                ? sample.Warning(kind, sample.AssetNames[index], other, value, first, last)
                : new FitWarning(kind, sample.FactorNames[index], null, value));
        }
    }

    private readonly record struct Finding(
        FitWarningKind Kind, int Index, double Value, (int First, int Last)? Days, string? Other);
}
