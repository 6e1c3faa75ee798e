using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>A portfolio that is to be hedged. Trades x add 2 x' Sigma w + x' Sigma x to its variance.</summary>
internal readonly ref struct Hedging
{
    private readonly FactorModel _model;
    private readonly ReadOnlySpan<double> _weights;
    private readonly Workspace _scratch = Workspace.OfThisThread;

    // Only if it carries positions that the model does not cover.
    private readonly Book? _book;

    public Hedging(FactorModel model, ReadOnlySpan<double> weights)
    {
        Check.Length(weights, model.Assets.Count);
        model.State.Inverse.RequireSemidefinite();
        _model = model;
        _weights = weights;
    }

    public Hedging(FactorModel model, Book book)
        : this(model, PositionsOf(book, model)) => _book = book.Carried.IsEmpty ? null : book;

    /// <summary>Finds the amounts of given instruments.</summary>
    public HedgeResult Size(ReadOnlySpan<int> instruments, Span<double> amounts)
    {
        Check.Length(amounts, instruments.Length);
        using Workspace.Frame frame = _scratch.Enter();
        ReadOnlySpan<int> tradable = Tradable(instruments);
        if (tradable.Length < instruments.Length)
        {
            string stopped = _model.Assets[instruments[instruments.CommonPrefixLength(tradable)]];
            throw new ArgumentException(
                $"'{stopped}' has stopped trading, so it cannot be a hedge.", nameof(instruments));
        }

        SubsetSelection selection = Start(instruments, instruments.Length, out double before);
        selection.TakeAll();
        HedgeResult result = Finish(selection, instruments, before, out _, out Span<double> trades);
        amounts.Clear();
        for (int j = 0; j < trades.Length; j++)
        {
            amounts[selection.Members[j]] = trades[j];
        }

        return result;
    }

    /// <summary>Chooses instruments from among all the assets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public HedgeResult Choose(Span<int> instruments, Span<double> amounts)
    {
        using Workspace.Frame frame = _scratch.Enter();
        ReadOnlySpan<RiskBasis> bases = _model.State.Bases.Span;
        Span<int> tradable = _scratch.Take<int>(bases.Length);
        int count = 0;
        for (int asset = 0; asset < bases.Length; asset++)
        {
            tradable[count] = asset;
            count += bases[asset].HasStopped ? 0 : 1;
        }

        return ChooseAmong(tradable[..count], instruments, amounts);
    }

    /// <summary>Chooses instruments from a list.</summary>
    public HedgeResult Choose(ReadOnlySpan<int> candidates, Span<int> instruments, Span<double> amounts)
    {
        using Workspace.Frame frame = _scratch.Enter();
        return ChooseAmong(Tradable(candidates), instruments, amounts);
    }

    private static ReadOnlySpan<double> PositionsOf(Book book, FactorModel model)
    {
        ArgumentNullException.ThrowIfNull(book);
        IReadOnlyList<string> own = model.Assets, other = book.Assets;
        bool same = own.Count == other.Count;
        for (int asset = 0; same && own != other && asset < own.Count; asset++)
        {
            same = own[asset] == other[asset];
        }

        return same ? book.Positions : throw new ArgumentException(
            "The book has other assets than this model, or has them in another order. Move it to this model first.",
            nameof(book));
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
            ranked[j] = (-trades[j] * trades[j] * _model.AssetVariances[assets[j]], assets[j], trades[j]);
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
        ModelState state = _model.State;
        Span<double> covariances = _scratch.Take<double>(_weights.Length);
        if (_book is null)
        {
            state.Multiply(_weights, covariances, _scratch);
            double product = TensorPrimitives.Dot(_weights, covariances);
            variance = Math.Max(0, Check.Result(product, _weights, state.Assets, "weights"));
        }
        else
        {
            // Two opposite what-ifs give a covariance, and to every digit if they are as risky as the book.
            variance = _book.Variance;
            foreach (int asset in candidates)
            {
                double trade = Math.Sqrt(variance / state.Variances[asset]);
                covariances[asset] = double.IsNormal(trade)
                    ? (_book.VarianceAfter(asset, trade) - _book.VarianceAfter(asset, -trade)) / (4 * trade)
                    : 0;
            }
        }

        return new SubsetSelection(state.AsMatrix(), covariances, candidates, most, 1e-15 * variance, _scratch);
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

        // A small difference has lost its digits, and its root would show a perfect hedge as leaving some risk.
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

        return _book?.VarianceAfter(assets, trades) ?? _model.Variance(hedged);
    }

    /// <summary>Checks a list, and returns those that have not stopped, in the caller's frame of scratch.</summary>
    private ReadOnlySpan<int> Tradable(
        ReadOnlySpan<int> assets, [CallerArgumentExpression(nameof(assets))] string name = "")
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

            (seen[asset], tradable[count]) = (true, asset);
            count += _model.BasisOf(asset).HasStopped ? 0 : 1;
        }

        return tradable[..count];
    }
}
