using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Tells cash, whose price is meant to stand still, from an asset that merely does not trade.</summary>
internal readonly ref struct StillPrices
{
    private readonly Exposures? _exposures;
    private readonly ReadOnlySpan<string> _names;

    // For each label, how many assets have it, and how many of those move.
    private readonly Span<int> _members;
    private readonly Span<int> _movers;

    /// <summary>Takes its memory from the caller's frame of scratch.</summary>
    public StillPrices(
        Sample sample, ReadOnlySpan<Profile> profiles, Yardstick usual, Exposures? exposures, Workspace scratch)
    {
        _exposures = exposures;
        _names = sample.AssetNames;
        _members = scratch.Take(exposures?.Names.Count ?? 0, 0);
        _movers = scratch.Take(_members.Length, 0);
        for (int column = 0; column < profiles.Length && exposures is not null; column++)
        {
            ref readonly Profile profile = ref profiles[column];
            bool moves = profile.Known > 0 && !IsConstant(profile, usual) && !EarnsInterest(profile, usual);
            int row = exposures.RowOf(_names[column]);
            foreach (ExposureColumn labels in exposures.Layout)
            {
                _members[labels.ExposureOf(row)]++;
                _movers[labels.ExposureOf(row)] += moves ? 1 : 0;
            }
        }
    }

    /// <summary>Whether the price never moves, apart from what a risk-free rate takes off.</summary>
    public static bool IsConstant(in Profile profile, Yardstick usual)
    {
        // A rate is small, it is taken off day after day, and none of its days stands out.
        bool isRate = profile.Highest <= Profile.LowestRate / 3 * usual.Size
            && profile.Largest <= Math.Min(usual.LargestRate, Profile.Outlier * profile.Size)
            && profile.Known - profile.Zeros > 1;
        bool isSteady = profile.Known >= 12 // So many losses in a row are no chance.
            || (profile.Step <= profile.Size / 4 && profile.Known == profile.End - profile.First);
        return profile.Largest == 0 || (isRate && (profile.IsSmooth || (isSteady && profile.Size <= usual.Size / 4)));
    }

    /// <summary>Whether the returns are those of a deposit: small, and steady or never negative.</summary>
    public static bool EarnsInterest(in Profile profile, Yardstick usual) => profile.Largest <= usual.LargestRate
        && (profile.IsSmooth || (profile.Lowest == 0 && profile.Known >= 20 && profile.Zeros * 2 < profile.Known));

    /// <summary>Whether a constant price is there throughout, and its narrowest label is not one of movers.</summary>
    public bool IsCash(int column, in Profile profile, int days)
    {
        (int fewest, bool isAmongMovers) = (int.MaxValue, false);
        int row = _exposures?.RowOf(_names[column]) ?? -1;
        foreach (ExposureColumn labels in _exposures is null ? [] : _exposures.Layout)
        {
            int own = labels.ExposureOf(row);
            if (labels.HasLabels && labels.Describes(row) && _members[own] < fewest)
            {
                (fewest, isAmongMovers) = (_members[own], _movers[own] * 2 >= _members[own]);
            }
        }

        return !isAmongMovers && Math.Max(profile.First, days - profile.End) <= Gaps.LongWeekend
            && profile.Known * 2 > days;
    }
}
