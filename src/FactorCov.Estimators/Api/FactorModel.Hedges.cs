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
    public HedgeResult Hedge(ReadOnlySpan<double> weights, ReadOnlySpan<int> instruments, Span<double> amounts) =>
        new Hedging(this, weights).Size(instruments, amounts);

    /// <summary>The same, for a book that is on this model. Its carried positions are hedged too.</summary>
    /// <inheritdoc cref="Hedge(ReadOnlySpan{double}, ReadOnlySpan{int}, Span{double})"/>
    public HedgeResult Hedge(Book book, ReadOnlySpan<int> instruments, Span<double> amounts) =>
        new Hedging(this, book).Size(instruments, amounts);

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
    public HedgeResult BestHedge(ReadOnlySpan<double> weights, Span<int> instruments, Span<double> amounts) =>
        new Hedging(this, weights).Choose(instruments, amounts);

    /// <summary>Chooses the instruments from a list of candidates, less any that have stopped trading.</summary>
    /// <inheritdoc cref="BestHedge(ReadOnlySpan{double}, Span{int}, Span{double})"/>
    public HedgeResult BestHedge(
        ReadOnlySpan<double> weights, ReadOnlySpan<int> candidates, Span<int> instruments, Span<double> amounts) =>
        new Hedging(this, weights).Choose(candidates, instruments, amounts);

    /// <summary>Chooses the instruments for a book's positions, from among all the assets.</summary>
    /// <inheritdoc cref="BestHedge(ReadOnlySpan{double}, Span{int}, Span{double})"/>
    public HedgeResult BestHedge(Book book, Span<int> instruments, Span<double> amounts) =>
        new Hedging(this, book).Choose(instruments, amounts);

    /// <summary>Chooses the instruments for a book's positions, from a list of candidates.</summary>
    /// <inheritdoc cref="BestHedge(ReadOnlySpan{double}, Span{int}, Span{double})"/>
    public HedgeResult BestHedge(
        Book book, ReadOnlySpan<int> candidates, Span<int> instruments, Span<double> amounts) =>
        new Hedging(this, book).Choose(candidates, instruments, amounts);
}
