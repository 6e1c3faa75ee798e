using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Step 3. Regresses each series on the scores, over its own days. A short history is pulled towards its peers'
/// loadings, and one with no return at all gets theirs. A spread that is like nobody is pulled towards zero.
/// </summary>
internal static class PeerRegression
{
    /// <summary>Returns factors by assets, in the caller's frame of the team's scratch.</summary>
    public static MatrixView Run(in ForecastSeries series, MatrixView scores, Peers peers, WorkerTeam team)
    {
        WeightedSample all = series.All;
        Workspace scratch = team.Scratch;
        MatrixSpan loadings = scratch.TakeMatrix(scores.Columns, all.Assets);
        using Workspace.Frame frame = scratch.Enter();
        double best = 0;
        foreach (Universe.History history in series.Established.Histories)
        {
            best = Math.Max(best, history.Coverage);
        }

        Span<bool> isWhole = scratch.Take<bool>(all.Assets), isShort = scratch.Take<bool>(all.Assets);
        for (int asset = 0; asset < all.Assets; asset++)
        {
            (_, _, int days, double coverage, _) = all.Histories[asset];
            isShort[asset] = !(isWhole[asset] = coverage >= Tuning.NearlyWhole * best && days >= series.EnoughReturns);
        }

        RunAlone(all.Among(isWhole, scratch), scores, loadings, team);
        if (all.Among(isShort, scratch) is { Assets: > 0 } young)
        {
            Pull pull = new(series, peers, loadings, isWhole, scratch);
            AssetBatches.Run(new Job(young, new(young, scores, scratch), pull, loadings), young.Assets, team);
        }

        return loadings;
    }

    /// <summary>Writes the columns of some series that need no peers.</summary>
    public static void RunAlone(WeightedSample some, MatrixView scores, MatrixSpan loadings, WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        AssetBatches.Run(new Job(some, new(some, scores, team.Scratch), default, loadings), some.Assets, team);
    }

    /// <summary>The peers' loadings, as made-up days of a series' own. The default adds none.</summary>
    private readonly ref struct Pull
    {
        private readonly ReadOnlySpan<double> _volatilities;

        // The correlations with each factor, and then the logarithm of the variance.
        private readonly Peers.Means _means;

        public Pull(
            ForecastSeries series, Peers peers, MatrixView loadings, ReadOnlySpan<bool> isWhole, Workspace scratch)
        {
            _volatilities = series.Volatilities;
            Span<bool> serves = scratch.Take<bool>(isWhole.Length);
            MatrixSpan figures = scratch.TakeMatrix(loadings.Rows + 1, isWhole.Length);
            for (int asset = 0; asset < serves.Length; asset++)
            {
                if (serves[asset] = isWhole[asset] && series.IsEstablished[asset])
                {
                    TensorPrimitives.Divide(loadings.Column(asset), _volatilities[asset], figures.Column(asset));
                    figures.Column(asset)[^1] = 2 * Math.Log(_volatilities[asset]);
                }
            }

            _means = peers.Average(figures, serves, scratch);
        }

        /// <summary>Adds those days' products with the scores to a series' own, and returns their weight.</summary>
        public double Add(Universe.History history, double effectiveDays, Span<double> products)
        {
            double weight =
                _volatilities.IsEmpty ? 0 : Tuning.PeerDays * Math.Max(0, 1 - history.Coverage) / effectiveDays;
            if (weight > 0 && !_means.IsLikeNobody(history.Column))
            {
                ReadOnlySpan<double> usual = _means.For(history.Column);
                double own = Math.Pow(_volatilities[history.Column], 2);
                double variance = Peers.Blend(own, Math.Exp(usual[^1]), history.Days, Peers.Share(history.Days));
                TensorPrimitives.MultiplyAdd(usual[..^1], weight * Math.Sqrt(variance), products, products);
            }

            return Math.Max(weight, Tuning.Trace);
        }
    }

    private readonly ref struct Job(
        WeightedSample data, OwnDaysGram ownDays, Pull pull, MatrixSpan loadings) : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly OwnDaysGram _ownDays = ownDays;
        private readonly Pull _pull = pull;
        private readonly MatrixSpan _loadings = loadings;

        public void Run(int first, int count, Workspace scratch)
        {
            MatrixSpan products = scratch.TakeMatrix(_loadings.Rows, count);
            KernelSet.Widest.Multiply(
                _ownDays.ByDay, _data.Weigh(first, count, scratch), products, Update.Overwrite, scratch);
            for (int asset = first; asset < first + count; asset++)
            {
                Span<double> own = _loadings.Column(_data.Histories[asset].Column);
                products.Column(asset - first).CopyTo(own);
                _ownDays.Solve(_data, asset, _pull.Add(_data.Histories[asset], _data.EffectiveDays, own), own, scratch);
            }
        }
    }
}
