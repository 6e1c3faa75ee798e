namespace FactorCov;

/// <summary>A position, with the records that tell a small real one from the rounding left by closing it.</summary>
/// <param name="Sum">The fills since it was last flat.</param>
/// <param name="Rounding">How far rounding may have moved the caller's own total of those fills.</param>
/// <param name="Smallest">The smallest of those fills, and of the positions that they left.</param>
internal readonly record struct Holding(CompensatedSum Sum, double Rounding, double Smallest)
{
    // Two units in the last place: one for an amount's own rounding, and one for adding it up.
    private const double RoundingOfStep = 1.0 / (1L << 51);

    // Rounding alone would take a real position of 100 for dust, once a mistaken fill of 1e18 had been reversed.
    private const double LargestDust = 1e-3;

    public double Amount => Sum.Rounded;

    public static Holding Of(double amount) => default(Holding).Plus(amount);

    public Holding Plus(double amount)
    {
        if (amount == 0)
        {
            return this;
        }

        CompensatedSum sum = Sum.Plus(amount).Normalized;
        double size = Math.Abs(amount), left = Math.Abs(sum.Rounded);
        double rounding = Rounding + (RoundingOfStep * (size + left));
        double smallest = Amount == 0 ? size : double.MinNative(Smallest, size);
        return left <= rounding && left <= LargestDust * smallest
            ? default
            : new Holding(sum, rounding, double.MinNative(smallest, left));
    }

    /// <summary>Whether a trade would make it smaller or close it, without going through zero.</summary>
    public bool IsReducedBy(double amount) =>
        Amount > 0 ? amount < 0 && Plus(amount).Amount >= 0 : Amount < 0 && amount > 0 && Plus(amount).Amount <= 0;

    public Holding Times(double growth)
    {
        Holding grown = Of(Amount * growth);
        return grown.Amount == 0 ? default : grown with { Rounding = grown.Rounding + (Rounding * growth) };
    }
}
