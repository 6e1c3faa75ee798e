using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// Step 1. Makes the forecast's own copy of the returns, cleans it in place, and describes the result.
/// </summary>
internal sealed class Cleaning
{
    /// <summary>Some asset must have this many returns.</summary>
    public const int FewestReturns = 8;

    private readonly ReturnsCopy _copy = new();
    private readonly DayWeights _weights = new();
    private readonly Universe _universe = new();

    /// <summary>Each asset's column in the data.</summary>
    public ReadOnlySpan<int> Columns => _copy.Columns;

    public long Bytes => _copy.Bytes;

    public ForecastSeries Run(
        Sample given,
        ReadOnlySpan<DataChecks.Stretch> unreliable,
        TimeScales times,
        FitOptions options,
        List<FitWarning> warnings,
        WorkerTeam team)
    {
        Sample sample = _copy.Load(given, times, unreliable, options.MinimumHistory, warnings, team);
        Links declared = Links.Declare(options.Links, _copy.Names, team.Scratch);
        declared.ToSpreads(_copy.Values, team.Scratch);
        DaySizes days = DaySizes.Of(sample.Returns, team);
        ReadOnlySpan<double> calmed =
            RiskChanges.Follow(sample, _copy.Values, days.Sizes, given.Days - sample.Days, warnings, team);

        // A wild day says more about loadings than a calm one, but not as much more as its size.
        Span<double> deviations = team.Scratch.Take<double>(sample.Days);
        TensorPrimitives.Sqrt(days.Sizes, deviations);
        _weights.Set(times.Slow, deviations);
        _universe.IncludeAll(sample, _weights, team);

        WeightedSample all = new(sample, _weights, _universe);
        Span<double> volatilities = team.Scratch.Take<double>(all.Assets);
        Span<int> moves = team.Scratch.Take<int>(all.Assets);
        AssetBatches.Run(new Job(all, volatilities, moves), all.Assets, team);
        int enough = EnoughReturns(all, volatilities);
        Span<bool> isEstablished = team.Scratch.Take<bool>(all.Assets);
        for (int asset = 0; asset < all.Assets; asset++)
        {
            isEstablished[asset] = volatilities[asset] > 0 && all.Histories[asset].Days >= enough;
        }

        ForecastSeries series = new()
        {
            Times = times,
            All = all,
            Established = all.Among(isEstablished, team.Scratch),
            IsEstablished = isEstablished,
            EnoughReturns = enough,
            Volatilities = volatilities,
            Moves = moves,
            SizesBeforeCalm = calmed,
            Declared = declared,
            Days = days,
        };
        MatrixView leading = MarketMoves.Find(series, Synchronization.MovesFor(times.Horizon), team);
        Synchronization.Run(series, leading, _copy.Values, team);
        return series with { Market = leading.Column(0) };
    }

    private static int EnoughReturns(WeightedSample all, ReadOnlySpan<double> volatilities)
    {
        int longest = 0;
        for (int asset = 0; asset < all.Assets; asset++)
        {
            longest = Math.Max(longest, volatilities[asset] > 0 ? all.Histories[asset].Days : 0);
        }

        return longest >= FewestReturns
            ? Math.Clamp(longest / 2, FewestReturns, Universe.UsualMinimumHistory)
            : throw new ArgumentException(
                Invariant($"A forecast needs an asset that varies and has at least {FewestReturns} returns. ")
                + (longest == 0 ? "None varies." : Invariant($"The longest history has {longest}.")));
    }

    private readonly ref struct Job(WeightedSample data, Span<double> volatilities, Span<int> moves) : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly Span<double> _volatilities = volatilities;
        private readonly Span<int> _moves = moves;

        public void Run(int first, int count, Workspace scratch)
        {
            for (int asset = first; asset < first + count; asset++)
            {
                _volatilities[asset] = Math.Sqrt(Presence.MeanSquare(_data.Returns(asset), _data.Weights));
                _moves[asset] = _data.CountBeyond(asset, Tuning.Idle * _volatilities[asset]);
            }
        }
    }
}
