using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// A second opinion on <see cref="RunningBound"/>, which is tighter but costs O(K) for each asset that has an order.
/// </summary>
/// <remarks>
/// With w = c + d and |d_i| &lt;= h_i as there,
/// <code>w' Sigma w = c' Sigma c + 2 d' Sigma c + d' Sigma d &lt;= c' Sigma c + 2 h' |Sigma c| + h' |Sigma| h.</code>
/// The last term has a part for each pair of assets. It is kept between calls, and brought up to date only for the
/// assets whose orders have changed. Each product that is summed counts as a step of that bound's rounding.
/// </remarks>
internal sealed class PairwiseBound(Inventory inventory, RunningBound running)
{
    /// <summary>With more assets than this, starting afresh would hold a book's lock for over a millisecond.</summary>
    public const int MostAssets = 512;

    // h' |Sigma| h, and the h that it is of.
    private double _pairs;
    private double[] _counted = [];
    private long _steps;
    private bool _isStale;

    public void Reserve() => Array.Resize(ref _counted, inventory.Capacity);

    public void Forget() => _isStale = true;

    /// <summary>The bound as the book stands.</summary>
    public double Value()
    {
        using Workspace.Frame scratch = Workspace.Borrow();
        ReadOnlySpan<int> members = Members(also: -1, scratch);
        double variance = CentreAndPairs(members, scratch);
        foreach (int member in members)
        {
            variance += 2 * running.HalfOf(member) * Math.Abs(running.CovarianceOf(member));
        }

        return variance + running.Rounding(0, _steps + inventory.Count);
    }

    /// <summary>The most of an order that keeps it within a variance.</summary>
    public double Largest(int number, double side, double size, double mostVariance)
    {
        using Workspace.Frame scratch = Workspace.Borrow();
        ReadOnlySpan<int> members = Members(number, scratch);
        double rest = CentreAndPairs(members, scratch), variance = inventory.VarianceOf(number);
        Span<double> column = Column(number, members, scratch);
        Span<Other> others = scratch.Take<Other>(members.Length);
        for (int k = 0; k < others.Length; k++)
        {
            others[k] = new(running.HalfOf(members[k]), running.CovarianceOf(members[k]), side * column[members[k]]);
        }

        double slope = side * running.CovarianceOf(number), sigma = Math.Sqrt(inventory.RiskOf(number).Variance);
        WithOrder bound = new(running, others, rest, slope, variance, sigma, _steps + inventory.Count);
        return SizeSearch.Largest(bound, size, variance, mostVariance);
    }

    /// <summary>sum_j |Sigma_ij| h_j, for any number of assets.</summary>
    public double Spread(int number)
    {
        using Workspace.Frame scratch = Workspace.Borrow();
        ReadOnlySpan<int> members = Members(number, scratch);
        Span<double> column = Column(number, members, scratch);
        double sum = 0;
        foreach (int member in members)
        {
            sum += Math.Abs(column[member]) * running.HalfOf(member);
        }

        return sum;
    }

    /// <summary>The assets that have orders, or had when they were counted.</summary>
    private ReadOnlySpan<int> Members(int also, Workspace scratch)
    {
        if (_isStale)
        {
            Clear();
        }

        Span<int> members = scratch.Take<int>(inventory.Count);
        int count = 0;
        for (int number = 0; number < members.Length; number++)
        {
            members[count] = number;
            count += running.HalfOf(number) + _counted[number] > 0 || number == also ? 1 : 0;
        }

        return members[..count];
    }

    /// <summary>c' Sigma c + h' |Sigma| h.</summary>
    private double CentreAndPairs(ReadOnlySpan<int> members, Workspace scratch)
    {
        int changed = 0, stepsOfChange = members.Length + inventory.Model.Width;
        foreach (int member in members)
        {
            changed += running.HalfOf(member) != _counted[member] ? 1 : 0;
        }

        // Afresh, each pair is visited once. That also bounds the rounding that updates can gather.
        bool isAfresh = 2 * changed > members.Length || (changed > 0 && _steps > 4L * members.Length * stepsOfChange);
        if (isAfresh)
        {
            Clear();
        }

        for (int k = 0; k < members.Length; k++)
        {
            (int member, double half) = (members[k], running.HalfOf(members[k]));
            if (half != _counted[member])
            {
                using Workspace.Frame frame = scratch.Enter();
                ReadOnlySpan<int> others = isAfresh ? members[..(k + 1)] : members;
                Span<double> column = Column(member, others, scratch);
                double growth = half - _counted[member], spread = 0;
                foreach (int other in others)
                {
                    spread += Math.Abs(column[other]) * _counted[other];
                }

                _pairs += growth * ((2 * spread) + (growth * column[member]));
                (_counted[member], _steps) = (half, _steps + stepsOfChange);
            }
        }

        return running.CentreVariance() + _pairs;
    }

    /// <summary>An asset's covariances, by number. Only those with the others that are named mean anything.</summary>
    private Span<double> Column(int number, ReadOnlySpan<int> others, Workspace scratch)
    {
        (ModelSnapshot model, AssetRisk risk) = (inventory.Model, inventory.RiskOf(number));
        ReadOnlySpan<double> loadings = model.Loadings(risk.Row);
        Span<double> column = scratch.Take<double>(inventory.Count);
        foreach (int other in others)
        {
            ref readonly AssetRisk theirs = ref inventory.RiskOf(other);
            column[other] = risk.Scale * theirs.Scale * Padded.Dot(loadings, model.Loadings(theirs.Row));
        }

        foreach ((int row, double covariance) in model.Partners(risk.Row))
        {
            if (inventory.NumberAt(row) is >= 0 and int partner)
            {
                column[partner] += covariance;
            }
        }

        column[number] = risk.Variance;
        double along = inventory.MarketLoadingOf(number);
        foreach (int other in inventory.IsScaled ? others : [])
        {
            column[other] = inventory.Scale.Apply(column[other], along, inventory.MarketLoadingOf(other));
        }

        return column;
    }

    private void Clear()
    {
        Array.Clear(_counted);
        (_pairs, _steps, _isStale) = (0, 0, false);
    }

    /// <summary>h_j, (Sigma c)_j, and Sigma_ij with the sign of the order in asset i.</summary>
    private readonly record struct Other(double Half, double WithCentre, double WithOrder);

    private readonly ref struct WithOrder(
        RunningBound running,
        ReadOnlySpan<Other> others,
        double rest,
        double slope,
        double variance,
        double modelVolatility,
        long steps) : IBoundBySize
    {
        private readonly ReadOnlySpan<Other> _others = others;

        public double At(double size)
        {
            double half = 0.5 * size, moved = slope + (half * variance), sum = half * (moved + Math.Abs(moved));
            foreach (Other other in _others)
            {
                double shift = half * other.WithOrder;
                sum += other.Half * (Math.Abs(other.WithCentre + shift) + Math.Abs(shift));
            }

            return rest + (2 * sum) + running.Rounding(modelVolatility * size, steps);
        }
    }
}
