using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>Which assets have enough history to be fitted, and how much each has.</summary>
internal sealed class Universe
{
    public const int UsualMinimumHistory = 60;

    private readonly Buffer<History> _members = new();
    private readonly Buffer<Gap> _gaps = new();
    private readonly Buffer<int> _firstGaps = new();

    /// <summary>The assets that are fitted, in the order of the data.</summary>
    public ReadOnlySpan<History> Members => _members.Span;

    public int Count => _members.Length;

    /// <summary>The share of the weight that the members lack, on average.</summary>
    public double MissingShare { get; private set; }

    public bool HasGaps => _firstGaps[Count] > 0;

    /// <summary>A member's gaps, in order.</summary>
    public ReadOnlySpan<Gap> Gaps(int asset) => _gaps.Span[_firstGaps[asset].._firstGaps[asset + 1]];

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
        Span<History> histories = MeasureAll(sample, weights, team);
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
        Summarize(sample, team);
    }

    /// <summary>Checks the returns, and takes every asset, however few it has.</summary>
    public void IncludeAll(Sample sample, DayWeights weights, WorkerTeam team)
    {
        MeasureAll(sample, weights, team);
        Summarize(sample, team);
    }

    private static History Measure(in Sample sample, DayWeights weights, int column, Workspace scratch)
    {
        ReadOnlySpan<double> returns = sample.Returns.Column(column), roots = weights.Roots;
        if (double.IsFinite(TensorPrimitives.Sum(returns)))
        {
            return new History(column, GapCount: 0, weights.Days, Coverage: 1, weights.EffectiveDays);
        }

        if (Presence.CountWithin(returns, double.MaxValue) < Presence.CountWithin(returns, double.PositiveInfinity))
        {
            throw sample.InfiniteReturn(column, returns.IndexOfAny(double.PositiveInfinity, double.NegativeInfinity));
        }

        using Workspace.Frame frame = scratch.Enter();
        Span<double> own = scratch.Take<double>(returns.Length);
        Presence.Keep(returns, roots, own);
        int days = own.Length - Presence.CountWithin(own, 0);
        TensorPrimitives.Multiply(own, own, own);
        double sum = TensorPrimitives.Sum<double>(own), sumOfSquares = TensorPrimitives.SumOfSquares<double>(own);
        return new History(column, Gap.Find(returns, []), days, sum, days == 0 ? 0 : sum * sum / sumOfSquares);
    }

    private static bool IsAbsent(ReadOnlySpan<double> returns) =>
        !returns.IsEmpty && TensorPrimitives.IsNaNAll(returns);

    private Span<History> MeasureAll(Sample sample, DayWeights weights, WorkerTeam team)
    {
        Span<History> histories = _members.Resize(sample.Returns.Columns);
        AssetBatches.Run(new Job(sample, weights, histories), histories.Length, team);
        return histories;
    }

    private void Summarize(Sample sample, WorkerTeam team)
    {
        Span<int> firstGaps = _firstGaps.Resize(Count + 1);
        (MissingShare, firstGaps[0]) = (0, 0);
        for (int asset = 0; asset < Count; asset++)
        {
            MissingShare += Math.Max(0, 1 - Members[asset].Coverage);
            firstGaps[asset + 1] = firstGaps[asset] + Members[asset].GapCount;
        }

        MissingShare /= Count;

        // There is room for a gap in every asset, so that the day on which a feed breaks is not the day to allocate.
        _gaps.Resize(firstGaps[^1] + Count);
        AssetBatches.Run(new GapJob(sample.Returns, Members, firstGaps, _gaps.Span), HasGaps ? Count : 0, team);
    }

    /// <summary>How much of the sample an asset has.</summary>
    /// <param name="Column">Its place in the data.</param>
    /// <param name="GapCount">The runs of days that it lacks.</param>
    /// <param name="Days">Its returns on days that have weight.</param>
    /// <param name="Coverage">The total weight of those days.</param>
    /// <param name="EffectiveDays">The number of equally weighted days that they are worth.</param>
    public readonly record struct History(int Column, int GapCount, int Days, double Coverage, double EffectiveDays)
    {
        public bool HasGaps => GapCount > 0;
    }

    private readonly ref struct Job(Sample sample, DayWeights weights, Span<History> histories) : IAssetJob
    {
        private readonly Sample _sample = sample;
        private readonly Span<History> _histories = histories;

        public void Run(int first, int count, Workspace scratch)
        {
            for (int column = first; column < first + count; column++)
            {
                _histories[column] = Measure(_sample, weights, column, scratch);
            }
        }
    }

    private readonly ref struct GapJob(
        MatrixView returns, ReadOnlySpan<History> members, ReadOnlySpan<int> firstGaps, Span<Gap> gaps) : IAssetJob
    {
        private readonly MatrixView _returns = returns;
        private readonly ReadOnlySpan<History> _members = members;
        private readonly ReadOnlySpan<int> _firstGaps = firstGaps;
        private readonly Span<Gap> _gaps = gaps;

        public void Run(int first, int count, Workspace scratch)
        {
            for (int asset = first; asset < first + count; asset++)
            {
                Gap.Find(
                    _members[asset].HasGaps ? _returns.Column(_members[asset].Column) : [], _gaps[_firstGaps[asset]..]);
            }
        }
    }
}
