using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Where the checks write what they find, which gets its names and dates here.</summary>
internal readonly ref struct Findings(
    Sample sample, bool isForecast, List<FitWarning> warnings, Buffer<DataChecks.Stretch> unreliable)
{
    private readonly Sample _sample = sample;

    /// <summary>Whether the fit will leave out what is unreliable.</summary>
    public bool IsForecast => isForecast;

    public void OfAsset(
        FitWarningKind kind, int column, double value, int firstDay, int lastDay, string? other = null) =>
        warnings.Add(new FitWarning(kind, _sample.AssetNames[column], other, value)
        {
            FirstDay = firstDay,
            LastDay = lastDay,
            FirstDate = _sample.Dates.IsEmpty ? null : _sample.Dates[firstDay],
            LastDate = _sample.Dates.IsEmpty ? null : _sample.Dates[lastDay],
        });

    public void OfFactor(FitWarningKind kind, int factor, double value) =>
        warnings.Add(new FitWarning(kind, _sample.FactorNames[factor], null, value));

    public void Distrust(int column, int firstDay, int lastDay) =>
        unreliable.Extend(1)[0] = new DataChecks.Stretch(column, firstDay, lastDay - firstDay + 1);

    /// <summary>Whether a day of the column that is being checked has been found unreliable.</summary>
    public bool Distrusts(int column, int day)
    {
        ReadOnlySpan<DataChecks.Stretch> found = unreliable.Span;
        for (int k = found.Length - 1; k >= 0 && found[k].Column == column; k--)
        {
            if ((uint)(day - found[k].FirstDay) < found[k].Days)
            {
                return true;
            }
        }

        return false;
    }
}
