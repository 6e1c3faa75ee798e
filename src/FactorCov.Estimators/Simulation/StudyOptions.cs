using static FactorCov.Option;

namespace FactorCov;

/// <summary>How to run a <see cref="SimulationStudy"/>. Each value is checked when it is set.</summary>
public sealed record StudyOptions
{
    // Each thread holds seven dense matrices, which at this size take 1.4 GB.
    private const int MostAssets = 5_000;

    /// <summary>The numbers of assets, each from 2 to 5,000. The default is the paper's 20, 40, ..., 600.</summary>
    public IReadOnlyList<int> Assets { get; init => field = CheckSizes(value); } =
        CheckSizes(Enumerable.Range(1, 30).Select(step => 20 * step));

    /// <summary>The markets drawn for each number of assets. The default is 200.</summary>
    public int Draws
    {
        get;
        init => field = Require(value, value is >= 1 and <= 1_000_000, "from 1 to 1,000,000");
    } = 200;

    /// <summary>The days in each market. The default is 500.</summary>
    public int Days
    {
        get;
        init => field = Require(value, value is >= 10 and <= 100_000, "from 10 to 100,000");
    } = 500;

    /// <summary>The seed. A market depends only on it, the days, its number of assets and its own number.</summary>
    public long Seed { get; init; }

    /// <summary>
    /// The options of the <c>factorcov</c> estimator. Its threads share out the draws, and the other estimators take
    /// only its back end.
    /// </summary>
    public FitOptions Fit { get; init => field = value ?? throw new ArgumentNullException(nameof(Fit)); } =
        FitOptions.Default;

    private static IReadOnlyList<int> CheckSizes(IEnumerable<int> sizes)
    {
        ArgumentNullException.ThrowIfNull(sizes, nameof(Assets));
        HashSet<int> seen = [];
        IReadOnlyList<int> copy = [.. sizes];
        Require(copy.Count, copy.Count > 0, "one size or more", nameof(Assets));
        foreach (int size in copy)
        {
            Require(size, size is >= 2 and <= MostAssets, "from 2 to 5,000", nameof(Assets));
            Require(FormattableString.Invariant($"{size} twice"), seen.Add(size), "distinct", nameof(Assets));
        }

        return copy;
    }
}
