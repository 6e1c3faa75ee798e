using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>A portfolio that is to be hedged. Trades x add 2 x' Sigma w + x' Sigma x to its variance.</summary>
internal readonly ref struct Hedging
{
    private readonly ModelState _model;
    private readonly ReadOnlySpan<double> _weights;
    private readonly Workspace _scratch = Workspace.OfThisThread;

    // A book's own variance, if it carries positions that the model does not cover.
    private readonly RunningVariance? _book;

    public Hedging(ModelState model, ReadOnlySpan<double> weights)
    {
        Check.Length(weights, model.Assets.Count);
        model.Inverse.RequireSemidefinite();
        _model = model;
        _weights = weights;
    }

    public Hedging(ModelState model, BookCoverage book)
        : this(model, PositionsOf(book, model.Assets)) => _book = book.Carried.IsEmpty ? null : book.Variance;

    /// <summary>Finds the amounts of given instruments.</summary>
    public HedgeResult Size(ReadOnlySpan<int> instruments, Span<double> amounts)
    {
        Check.Length(amounts, instruments.Length);
        using Workspace.Frame frame = _scratch.Enter();
        SubsetSelection selection = TakeAll(instruments, out ReadOnlySpan<int> used, out double before);
        HedgeResult result = Finish(selection, used, before, out Span<int> assets, out Span<double> trades);
        Place(assets, trades, instruments, amounts);
        return result;
    }

    /// <summary>Finds by how much the hedged volatility would be higher without each of the instruments.</summary>
    public void Gains(ReadOnlySpan<int> instruments, Span<double> gains)
    {
        Check.Length(gains, instruments.Length);
        using Workspace.Frame frame = _scratch.Enter();
        SubsetSelection selection = TakeAll(instruments, out ReadOnlySpan<int> used, out double before);
        HedgeResult hedge = Finish(selection, used, before, out Span<int> assets, out Span<double> own);
        selection.CopyOwnGainsTo(own);
        foreach (ref double gain in own)
        {
            // The difference of two roots, in a form that does not cancel.
            gain = gain > 0 ? gain / (Math.Sqrt(hedge.Variance + gain) + hedge.Volatility) : 0;
        }

        Place(assets, own, instruments, gains);
    }

    /// <summary>Chooses instruments from among all the assets.</summary>
    public HedgeResult Choose(Span<int> instruments, Span<double> amounts)
    {
        using Workspace.Frame frame = _scratch.Enter();
        Span<int> tradable = _scratch.Take<int>(_weights.Length);
        return ChooseAmong(tradable[.._model.ListTrading(tradable)], instruments, amounts);
    }

    /// <summary>Chooses instruments from a list.</summary>
    public HedgeResult Choose(ReadOnlySpan<int> candidates, Span<int> instruments, Span<double> amounts)
    {
        using Workspace.Frame frame = _scratch.Enter();
        return ChooseAmong(Tradable(candidates, refusesHalted: false), instruments, amounts);
    }

    private static ReadOnlySpan<double> PositionsOf(BookCoverage book, NameList assets) =>
        book.Assets.IsSameAs(assets) ? book.Variance.Positions[..assets.Count] : throw new ArgumentException(
            "The book has other assets than this model, or has them in another order. Move it to this model first.",
            nameof(book));

    /// <summary>Writes each asset's value at its place among the instruments, and 0 at the other places.</summary>
    private static void Place(
        ReadOnlySpan<int> assets, ReadOnlySpan<double> values, ReadOnlySpan<int> instruments, Span<double> destination)
    {
        for (int k = 0, j = 0; k < instruments.Length; k++)
        {
            destination[k] = j < assets.Length && assets[j] == instruments[k] ? values[j++] : 0;
        }
    }

    private SubsetSelection TakeAll(ReadOnlySpan<int> instruments, out ReadOnlySpan<int> tradable, out double before)
    {
        tradable = Tradable(instruments, refusesHalted: true);
        SubsetSelection selection = Start(tradable, tradable.Length, out before);
        selection.TakeAll();
        return selection;
    }

    private HedgeResult ChooseAmong(ReadOnlySpan<int> candidates, Span<int> instruments, Span<double> amounts)
    {
        Check.Length(amounts, instruments.Length);
        int most = Math.Min(instruments.Length, candidates.Length);
        SubsetSelection selection = Start(candidates, most, out double before);
        selection.Choose();
        HedgeResult result = Finish(selection, candidates, before, out Span<int> assets, out Span<double> trades);
        Span<(double Rank, int Asset, double Trade)> ranked = _scratch.Take<(double, int, double)>(assets.Length);
        for (int j = 0; j < ranked.Length; j++)
        {
            ranked[j] = (-trades[j] * trades[j] * _model.Variances[assets[j]], assets[j], trades[j]);
        }

        Ascending.Sort(ranked);
        for (int j = 0; j < instruments.Length; j++)
        {
            (_, instruments[j], amounts[j]) = j < ranked.Length ? ranked[j] : (0, -1, 0);
        }

        return result;
    }

    private SubsetSelection Start(ReadOnlySpan<int> candidates, int most, out double variance)
    {
        Span<double> covariances = _scratch.Take<double>(_weights.Length);
        if (_book is null)
        {
            _model.Multiply(_weights, covariances, _scratch);
            double product = TensorPrimitives.Dot(_weights, covariances);
            variance = Math.Max(0, Check.Result(product, _weights, _model.Assets, "weights"));
        }
        else
        {
            // Two opposite what-ifs give a covariance, and to every digit if they are as risky as the book.
            variance = _book.Value;
            foreach (int asset in candidates)
            {
                double trade = Math.Sqrt(variance / _model.Variances[asset]);
                covariances[asset] = double.IsNormal(trade)
                    ? (_book.WhatIf(asset, trade) - _book.WhatIf(asset, -trade)) / (4 * trade)
                    : 0;
            }
        }

        return new SubsetSelection(_model.AsMatrix(), covariances, candidates, most, 1e-15 * variance, _scratch);
    }

    private HedgeResult Finish(
        scoped in SubsetSelection selection,
        ReadOnlySpan<int> candidates,
        double before,
        out Span<int> assets,
        out Span<double> trades)
    {
        assets = _scratch.Take<int>(selection.Count);
        trades = _scratch.Take<double>(selection.Count);
        selection.Solve(trades);
        for (int j = 0; j < assets.Length; j++)
        {
            assets[j] = candidates[selection.Members[j]];
        }

        // For a near-perfect hedge the subtraction cancels, so the variance that is left is computed afresh.
        double after = before - selection.Gain;
        return new HedgeResult(selection.Count, before, after > 1e-4 * before ? after : VarianceAfter(assets, trades));
    }

    private double VarianceAfter(ReadOnlySpan<int> assets, ReadOnlySpan<double> trades)
    {
        Span<double> hedged = _scratch.Take<double>(_weights.Length);
        _weights.CopyTo(hedged);
        for (int j = 0; j < assets.Length; j++)
        {
            hedged[assets[j]] += trades[j];
        }

        return _book?.WhatIf(assets, trades) ?? new PortfolioRisk(_model).Variance(hedged);
    }

    /// <summary>Checks a list, and returns all but cash and what is halted, in the caller's scratch.</summary>
    private ReadOnlySpan<int> Tradable(
        ReadOnlySpan<int> assets, bool refusesHalted, [CallerArgumentExpression(nameof(assets))] string name = "")
    {
        Span<bool> seen = _scratch.Take(_weights.Length, false);
        Span<int> tradable = _scratch.Take<int>(assets.Length);
        int count = 0;
        foreach (int asset in assets)
        {
            if (seen[Check.Index(asset, seen.Length, name)])
            {
                throw new ArgumentException($"The instrument '{_model.Assets[asset]}' is named twice.", name);
            }

            AssetStatus status = _model.StatusOf(asset);
            if (refusesHalted && status == AssetStatus.Halted)
            {
                throw new ArgumentException(
                    $"'{_model.Assets[asset]}' has stopped trading, so it cannot be a hedge.", name);
            }

            (seen[asset], tradable[count]) = (true, asset);
            count += status == AssetStatus.Trading ? 1 : 0;
        }

        return tradable[..count];
    }
}
