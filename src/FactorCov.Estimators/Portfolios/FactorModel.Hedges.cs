using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>What a hedge achieves. The variances are per period.</summary>
/// <param name="Count">The number of instruments in it.</param>
/// <param name="VarianceBefore">That of the portfolio alone.</param>
/// <param name="Variance">That of the portfolio with the hedge added.</param>
public readonly record struct HedgeResult(int Count, double VarianceBefore, double Variance)
{
    /// <summary>The square root of <see cref="VarianceBefore"/>.</summary>
    public double VolatilityBefore => Math.Sqrt(VarianceBefore);

    /// <summary>The square root of <see cref="Variance"/>.</summary>
    public double Volatility => Math.Sqrt(Variance);
}

// Trades in a few instruments that leave a portfolio the least variance. They need no inverse of Sigma.
public sealed partial class FactorModel
{
    /// <summary>
    /// Writes the amounts of some instruments J to add to p weights: -inv(Sigma_JJ) (Sigma w)_J. An instrument that
    /// has no risk, or that is a combination of those before it, gets 0 and is not counted.
    /// </summary>
    /// <param name="weights">The portfolio, as fractions or amounts of money.</param>
    /// <param name="instruments">Indices of assets, which the portfolio may hold already.</param>
    /// <param name="amounts">Receives one trade for each instrument.</param>
    /// <exception cref="ArgumentException">An instrument is unknown, repeated, or has stopped trading.</exception>
    /// <exception cref="InvalidOperationException">The model is not positive semi-definite.</exception>
    public HedgeResult Hedge(ReadOnlySpan<double> weights, ReadOnlySpan<int> instruments, Span<double> amounts)
    {
        Check.Length(amounts, instruments.Length);
        using Workspace.Frame frame = Scratch.Enter();
        ReadOnlySpan<int> tradable = Tradable(instruments, nameof(instruments));
        if (tradable.Length < instruments.Length)
        {
            int stopped = instruments[instruments.CommonPrefixLength(tradable)];
            throw new ArgumentException(
                $"'{Assets[stopped]}' has stopped trading, so it cannot be a hedge.", nameof(instruments));
        }

        SubsetSelection selection = StartHedge(weights, instruments, instruments.Length, out double before);
        selection.TakeAll();
        Span<double> solved = Scratch.Take<double>(selection.Count);
        selection.Solve(solved);
        amounts.Clear();
        for (int j = 0; j < solved.Length; j++)
        {
            amounts[selection.Members[j]] = solved[j];
        }

        return new HedgeResult(selection.Count, before, Math.Max(0, before - selection.Gain));
    }

    /// <summary>The same, for a book's positions.</summary>
    /// <inheritdoc cref="Hedge(ReadOnlySpan{double}, ReadOnlySpan{int}, Span{double})"/>
    public HedgeResult Hedge(Book book, ReadOnlySpan<int> instruments, Span<double> amounts) =>
        Hedge(PositionsOf(book), instruments, amounts);

    /// <summary>Chooses the instruments too, from among the assets that have not stopped trading.</summary>
    /// <remarks>
    /// One instrument is the best there is, and so are several if there are few enough subsets to try. Otherwise they
    /// are added one by one and then exchanged, until no exchange of one for another lowers the variance.
    /// </remarks>
    /// <param name="weights">The portfolio: p fractions or amounts of money.</param>
    /// <param name="instruments">
    /// Receives as many indices as it has room for, with the most volatile trade first. If fewer are of any use, the
    /// result says how many, and the rest are -1 with an amount of 0.
    /// </param>
    /// <param name="amounts">Receives one trade for each instrument.</param>
    /// <exception cref="InvalidOperationException">The model is not positive semi-definite.</exception>
    public HedgeResult BestHedge(ReadOnlySpan<double> weights, Span<int> instruments, Span<double> amounts)
    {
        using Workspace.Frame frame = Scratch.Enter();
        return ChooseHedge(weights, Tradable(), instruments, amounts);
    }

    /// <summary>Chooses the instruments from a list of candidates, less any that have stopped trading.</summary>
    /// <inheritdoc cref="BestHedge(ReadOnlySpan{double}, Span{int}, Span{double})"/>
    public HedgeResult BestHedge(
        ReadOnlySpan<double> weights, ReadOnlySpan<int> candidates, Span<int> instruments, Span<double> amounts)
    {
        using Workspace.Frame frame = Scratch.Enter();
        return ChooseHedge(weights, Tradable(candidates, nameof(candidates)), instruments, amounts);
    }

    /// <summary>Chooses the instruments for a book's positions, from among all the assets.</summary>
    /// <inheritdoc cref="BestHedge(ReadOnlySpan{double}, Span{int}, Span{double})"/>
    public HedgeResult BestHedge(Book book, Span<int> instruments, Span<double> amounts) =>
        BestHedge(PositionsOf(book), instruments, amounts);

    /// <summary>Chooses the instruments for a book's positions, from a list of candidates.</summary>
    /// <inheritdoc cref="BestHedge(ReadOnlySpan{double}, Span{int}, Span{double})"/>
    public HedgeResult BestHedge(Book book, ReadOnlySpan<int> candidates, Span<int> instruments, Span<double> amounts) =>
        BestHedge(PositionsOf(book), candidates, instruments, amounts);

    private HedgeResult ChooseHedge(
        ReadOnlySpan<double> weights, ReadOnlySpan<int> candidates, Span<int> instruments, Span<double> amounts)
    {
        Check.Length(amounts, instruments.Length);
        SubsetSelection selection =
            StartHedge(weights, candidates, Math.Min(instruments.Length, candidates.Length), out double before);
        selection.Choose();
        Span<double> solved = Scratch.Take<double>(selection.Count), ranks = Scratch.Take<double>(selection.Count);
        Span<int> order = Scratch.Take<int>(selection.Count);
        selection.Solve(solved);
        for (int j = 0; j < order.Length; j++)
        {
            (order[j], ranks[j]) = (j, -solved[j] * solved[j] * State.Variances[candidates[selection.Members[j]]]);
        }

        ranks.Sort(order);
        for (int j = 0; j < instruments.Length; j++)
        {
            (instruments[j], amounts[j]) =
                j < order.Length ? (candidates[selection.Members[order[j]]], solved[order[j]]) : (-1, 0);
        }

        return new HedgeResult(selection.Count, before, Math.Max(0, before - selection.Gain));
    }

    private SubsetSelection StartHedge(
        ReadOnlySpan<double> weights, ReadOnlySpan<int> candidates, int most, out double variance)
    {
        ModelState state = State;
        Check.Length(weights, state.Assets.Count);
        state.Inverse.RequireSemidefinite();
        Span<double> covariances = Scratch.Take<double>(weights.Length);
        state.Multiply(weights, covariances, Scratch);
        variance = Math.Max(0, Check.Result(TensorPrimitives.Dot(weights, covariances), weights, state.Assets));
        return new SubsetSelection(state.AsMatrix(), covariances, candidates, most, 1e-15 * variance, Scratch);
    }

    /// <summary>The assets that have not stopped, in the caller's frame of scratch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<int> Tradable()
    {
        ReadOnlySpan<RiskBasis> bases = State.Bases.Span;
        Span<int> tradable = Scratch.Take<int>(bases.Length);
        int count = 0;
        for (int asset = 0; asset < bases.Length; asset++)
        {
            tradable[count] = asset;
            count += bases[asset].HasStopped ? 0 : 1;
        }

        return tradable[..count];
    }

    /// <summary>The same from a list, which is checked.</summary>
    private ReadOnlySpan<int> Tradable(ReadOnlySpan<int> assets, string name)
    {
        Span<bool> seen = Scratch.Take(State.Assets.Count, false);
        Span<int> tradable = Scratch.Take<int>(assets.Length);
        int count = 0;
        foreach (int asset in assets)
        {
            if (seen[Check.Index(asset, seen.Length, name)])
            {
                throw new ArgumentException($"The instrument '{Assets[asset]}' is named twice.", name);
            }

            (seen[asset], tradable[count]) = (true, asset);
            count += State.Bases[asset].HasStopped ? 0 : 1;
        }

        return tradable[..count];
    }

    private ReadOnlySpan<double> PositionsOf(Book book)
    {
        ArgumentNullException.ThrowIfNull(book);
        IReadOnlyList<string> own = Assets, other = book.Assets;
        bool same = own.Count == other.Count;
        for (int asset = 0; same && own != other && asset < own.Count; asset++)
        {
            same = own[asset] == other[asset];
        }

        return same ? book.Positions : throw new ArgumentException(
            "The book has other assets than this model, or has them in another order. Move it to this model first.",
            nameof(book));
    }
}
