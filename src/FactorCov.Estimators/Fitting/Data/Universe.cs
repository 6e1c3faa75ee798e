using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>Which assets have enough history to be fitted, and how much each has.</summary>
internal sealed class Universe
{
    public const int UsualMinimumHistory = 60;

    private readonly Buffer<History> _members = new();

    /// <summary>The assets that are fitted, in the order of the data.</summary>
    public ReadOnlySpan<History> Members => _members.Span;

    public int Count => _members.Length;

    /// <summary>The share of the weight that the members lack, on average.</summary>
    public double MissingShare { get; private set; }

    public bool HasGaps { get; private set; }

    /// <summary>Checks the returns, and leaves out and names the assets with too few.</summary>
    /// <param name="sample">The data.</param>
    /// <param name="weights">The days' weights.</param>
    /// <param name="options">The minimum history and the regressors.</param>
    /// <param name="heldOut">
    /// If there are such days, an asset with no return on any of them is of no use either.
    /// </param>
    /// <param name="warnings">Receives the names.</param>
    /// <param name="team">The threads.</param>
    public void Select(
        Sample sample,
        DayWeights weights,
        FitOptions options,
        Range heldOut,
        List<FitWarning> warnings,
        WorkerTeam team)
    {
        IncludeAll(sample, weights, team);
        Span<History> histories = _members.Span;
        int needed = sample.Factors.Columns + (options.Intercept ? 1 : 0) + 2;
        int asked = options.MinimumHistory ?? Math.Min(UsualMinimumHistory, sample.Days / 2);

        // An asset that has enough in the whole sample may have had some of it held out.
        int minimum = Math.Max(needed, Math.Max(asked - (sample.Days - weights.Days), asked / 2));
        int count = 0;
        foreach (History history in histories)
        {
            if (history.HasGaps && (history.Days < minimum || history.EffectiveDays < needed - 0.5))
            {
                warnings.Add(
                    new FitWarning(FitWarningKind.ShortHistory, sample.AssetNames[history.Column], null, history.Days));
            }
            else if (!history.HasGaps || !IsAbsent(sample.Returns.Column(history.Column)[heldOut]))
            {
                histories[count++] = history;
            }
        }

        if (count == 0)
        {
            throw new ArgumentException(
                Invariant($"No asset has the minimum history of {minimum} returns; '{sample.AssetNames[0]}' has ")
                + Invariant($"{histories[0].Days}."));
        }

        _members.Resize(count);
        Summarize();
    }

    /// <summary>Checks the returns, and takes every asset, however few it has.</summary>
    public void IncludeAll(Sample sample, DayWeights weights, WorkerTeam team)
    {
        Span<History> histories = _members.Resize(sample.Returns.Columns);
        AssetBatches.Run(new Job(sample, weights, histories), histories.Length, team);
        Summarize();
    }

    /// <summary>Takes note of the gaps that some members' series have gained.</summary>
    public void Remeasure(Sample sample, DayWeights weights, ReadOnlySpan<int> assets)
    {
        foreach (int asset in assets)
        {
            _members[asset] = Measure(sample, weights, _members[asset].Column);
        }

        Summarize();
    }

    private static History Measure(in Sample sample, DayWeights weights, int column)
    {
        ReadOnlySpan<double> returns = sample.Returns.Column(column), roots = weights.Roots;
        if (double.IsFinite(TensorPrimitives.Sum(returns)))
        {
            return new History(column, HasGaps: false, weights.Days, Coverage: 1, weights.EffectiveDays);
        }

        int days = 0;
        double sum = 0, sumOfSquares = 0;
        for (int day = 0; day < returns.Length; day++)
        {
            if (double.IsInfinity(returns[day]))
            {
                throw sample.InfiniteReturn(column, day);
            }

            if (!double.IsNaN(returns[day]) && roots[day] > 0)
            {
                double weight = roots[day] * roots[day];
                (days, sum, sumOfSquares) = (days + 1, sum + weight, sumOfSquares + (weight * weight));
            }
        }

        return new History(column, HasGaps: true, days, sum, days == 0 ? 0 : sum * sum / sumOfSquares);
    }

    private static bool IsAbsent(ReadOnlySpan<double> returns) =>
        !returns.IsEmpty && TensorPrimitives.IsNaNAll(returns);

    private void Summarize()
    {
        (MissingShare, HasGaps) = (0, false);
        foreach (History history in Members)
        {
            (MissingShare, HasGaps) = (MissingShare + Math.Max(0, 1 - history.Coverage), HasGaps || history.HasGaps);
        }

        MissingShare /= Count;
    }

    /// <summary>How much of the sample an asset has.</summary>
    /// <param name="Column">Its place in the data.</param>
    /// <param name="HasGaps">Whether any return is missing.</param>
    /// <param name="Days">Its returns on days that have weight.</param>
    /// <param name="Coverage">The total weight of those days.</param>
    /// <param name="EffectiveDays">The number of equally weighted days that they are worth.</param>
    public readonly record struct History(int Column, bool HasGaps, int Days, double Coverage, double EffectiveDays);

    private readonly ref struct Job(Sample sample, DayWeights weights, Span<History> histories) : IAssetJob
    {
        private readonly Sample _sample = sample;
        private readonly Span<History> _histories = histories;

        public void Run(int first, int count, Workspace scratch)
        {
            for (int column = first; column < first + count; column++)
            {
                _histories[column] = Measure(_sample, weights, column);
            }
        }
    }
}
