using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Regresses each series on the scores. A short history is pulled towards its peers' loadings, by as much as its noise
/// exceeds the differences among assets. One with no return at all gets theirs.
/// </summary>
internal static class PeerRegression
{
    // An asset that has this share of the best coverage stands on its own, and is a peer to the others.
    private const double NearlyWhole = 0.8;
    private const double LeastDoubt = 1e-9;

    /// <summary>Fits every asset. A spread has no peers, and is pulled towards no loadings.</summary>
    public static void Run(
        WeightedSample data,
        ForecastUniverse universe,
        MatrixView scores,
        Peers peers,
        ReadOnlySpan<bool> isSpread,
        ScoreFit fit,
        WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<bool> isPeer = scratch.Take<bool>(data.Assets);
        Span<int> order = scratch.Take<int>(data.Assets);
        double best = 0;
        for (int asset = 0; asset < data.Assets; asset++)
        {
            best = Math.Max(best, universe.IsEstablished[asset] ? data.Histories[asset].Coverage : 0);
        }

        int whole = 0;
        for (int asset = 0, last = data.Assets - 1; asset < data.Assets; asset++)
        {
            Universe.History history = data.Histories[asset];
            bool stands = history.Coverage >= NearlyWhole * best && history.Days >= universe.EnoughReturns;
            order[stands ? whole++ : last--] = asset;
            isPeer[asset] = stands && universe.IsEstablished[asset] && !isSpread[asset];
        }

        ScoreBasis basis = new(data, scores, scratch);
        AssetBatches.Run(new Job(data, basis, order[..whole], default, [], fit), whole, team);
        if (whole < data.Assets)
        {
            Peers.Means means = Describe(peers, isPeer, data.EffectiveDays, fit, scratch);
            AssetBatches.Run(new Job(data, basis, order[whole..], means, isSpread, fit), data.Assets - whole, team);
        }
    }

    /// <summary>Fits again some series that have become spreads of established assets.</summary>
    public static void Refit(
        WeightedSample data, MatrixView scores, ReadOnlySpan<int> assets, ScoreFit fit, WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        AssetBatches.Run(
            new Job(data, new ScoreBasis(data, scores, team.Scratch), assets, default, [], fit), assets.Length, team);
    }

    /// <summary>
    /// Sets the factors' likeness, and averages over each group the correlations with the factors, then their squares,
    /// then the logarithm of the variance.
    /// </summary>
    private static Peers.Means Describe(
        Peers peers, ReadOnlySpan<bool> isPeer, double effectiveDays, ScoreFit fit, Workspace scratch)
    {
        int factors = fit.Loadings.Rows;
        MatrixSpan figures = scratch.TakeMatrix((2 * factors) + 1, isPeer.Length);
        for (int asset = 0; asset < isPeer.Length; asset++)
        {
            if (isPeer[asset])
            {
                Span<double> own = figures.Column(asset);
                TensorPrimitives.Divide(fit.Loadings.Column(asset), Math.Sqrt(fit.Variances[asset]), own);
                TensorPrimitives.Multiply(own[..factors], own[..factors], own[factors..]);
                own[^1] = Math.Log(fit.Variances[asset]);
            }
        }

        Peers.Means means = peers.Average(figures, isPeer, scratch);

        // A handful of peers cannot show how much assets differ, so they start from differing a good deal.
        double unknown = (0.1 / Math.Max(1, isPeer.Count(true))) + (1 / effectiveDays);
        for (int k = 0; k < factors; k++)
        {
            double mean = means.OfEveryone[k];
            fit.Likeness[k] = 1 / (Math.Max(0, means.OfEveryone[factors + k] - (mean * mean)) + unknown);
        }

        return means;
    }

    /// <summary>The scores in the three forms that the regression needs.</summary>
    private readonly ref struct ScoreBasis
    {
        public ScoreBasis(WeightedSample data, MatrixView scores, Workspace scratch)
        {
            MatrixSpan plain = scratch.TakeMatrix(scores.Rows, scores.Columns);
            MatrixSpan projector = scratch.TakeMatrix(scores.Columns, scores.Rows);
            for (int k = 0; k < scores.Columns; k++)
            {
                TensorPrimitives.Multiply(scores.Column(k), data.Roots, plain.Column(k));
            }

            plain.View.TransposeTo(projector);
            for (int k = 0; k < scores.Columns; k++)
            {
                TensorPrimitives.Multiply(scores.Column(k), data.Gains, plain.Column(k));
            }

            Plain = plain;
            Projector = projector;
            OwnDays = new OwnDaysGram(data, scores, scratch);
        }

        /// <summary>Days by factors, not weighted.</summary>
        public MatrixView Plain { get; }

        /// <summary>Factors by days: what turns a whole series into its loadings.</summary>
        public MatrixView Projector { get; }

        public OwnDaysGram OwnDays { get; }
    }

    /// <summary>With no <c>isSpread</c> there are no peers, and the assets stand on their own.</summary>
    private readonly ref struct Job(
        WeightedSample data,
        ScoreBasis basis,
        ReadOnlySpan<int> assets,
        Peers.Means peers,
        ReadOnlySpan<bool> isSpread,
        ScoreFit fit) : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly ScoreBasis _basis = basis;
        private readonly ReadOnlySpan<int> _assets = assets;
        private readonly Peers.Means _peers = peers;
        private readonly ReadOnlySpan<bool> _isSpread = isSpread;
        private readonly ScoreFit _fit = fit;

        public void Run(int first, int count, Workspace scratch)
        {
            ReadOnlySpan<int> assets = _assets.Slice(first, count);
            MatrixSpan series = scratch.TakeMatrix(_data.Days, count);
            MatrixSpan loadings = scratch.TakeMatrix(_fit.Loadings.Rows, count);
            Span<double> weighted = scratch.Take<double>(_data.Days);
            for (int j = 0; j < count; j++)
            {
                Presence.Keep(_data.Returns(assets[j]), _data.Returns(assets[j]), series.Column(j));
                _fit.Variances[assets[j]] = MeanSquare(assets[j], series.Column(j), weighted);
            }

            KernelSet.Widest.Multiply(_basis.Projector, series, loadings, Update.Overwrite, scratch);
            for (int j = 0; j < count; j++)
            {
                _fit.Doubts[assets[j]] =
                    _data.Histories[assets[j]].HasGaps ? Solve(assets[j], loadings.Column(j), scratch) : 0;
            }

            KernelSet.Widest.Multiply(_basis.Plain, loadings, series, Update.Subtract, scratch);
            for (int j = 0; j < count; j++)
            {
                int asset = assets[j];
                Span<double> residual = _fit.Residuals.Column(asset);
                Presence.Keep(_data.Returns(asset), series.Column(j), residual);
                loadings.Column(j).CopyTo(_fit.Loadings.Column(asset));
                _fit.ResidualVariances[asset] = MeanSquare(asset, residual, weighted);
                double before = Math.Sqrt(_fit.Variances[asset]);
                if (RoundingLimits.IsExplained(Math.Sqrt(_fit.ResidualVariances[asset]), before))
                {
                    residual.Clear();
                    _fit.ResidualVariances[asset] = 0;
                }
            }
        }

        private double MeanSquare(int asset, ReadOnlySpan<double> series, Span<double> weighted)
        {
            TensorPrimitives.Multiply(series, _data.Roots, weighted);
            double coverage = _data.Histories[asset].Coverage;
            return coverage > 0 ? TensorPrimitives.SumOfSquares<double>(weighted) / coverage : 0;
        }

        /// <summary>Turns an asset's products with the scores into its loadings, and returns its doubt.</summary>
        private double Solve(int asset, Span<double> loadings, Workspace scratch)
        {
            using Workspace.Frame frame = scratch.Enter();
            Universe.History history = _data.Histories[asset];
            Span<double> pull = scratch.Take<double>(loadings.Length);
            double doubt = LeastDoubt;
            if (!_isSpread.IsEmpty)
            {
                // The noise in a loading is the share of the variance that is not the asset's leading factor.
                double variance = _fit.Variances[asset];
                double lead = TensorPrimitives.MaxMagnitude<double>(loadings) / history.Coverage;
                double noise = variance > 0 ? Math.Max(1 - (lead * lead / variance), 4.0 / (4 + history.Days)) : 1;
                doubt = Math.Max(LeastDoubt, noise * (1 - history.Coverage) / _data.EffectiveDays);
            }

            TensorPrimitives.Multiply(_fit.Likeness, doubt, pull);
            if (!_isSpread.IsEmpty && !_isSpread[asset])
            {
                ReadOnlySpan<double> usual = _peers.For(asset);
                double volatility = ExpectedScale(_fit.Variances[asset], history.Days, Math.Exp(usual[^1]));
                for (int k = 0; k < loadings.Length; k++)
                {
                    loadings[k] += pull[k] * volatility * usual[k];
                }
            }

            _basis.OwnDays.Solve(_data, asset, pull, loadings, scratch);
            return doubt;
        }

        /// <summary>
        /// What turns the peers' correlations into this asset's loadings. A calm asset has small ones, but what makes
        /// a young one wild is mostly its own news.
        /// </summary>
        private static double ExpectedScale(double variance, int returns, double peersVariance)
        {
            double own = NewListings.Blend(variance, peersVariance, returns, NewListings.PeerShare(returns));
            return Math.Sqrt(Math.Min(own, Math.Sqrt(own * peersVariance)));
        }
    }
}
