namespace FactorCov;

/// <summary>A book's answer to an order.</summary>
public readonly record struct OrderDecision
{
    internal OrderDecision(OrderVerdict verdict, double largest, int level, int exposure) =>
        (Verdict, Largest, Level, Exposure) = (verdict, largest, level, exposure);

    /// <summary>That it passes, or else the limit that leaves it the least room.</summary>
    public OrderVerdict Verdict { get; }

    /// <summary>Whether it passes.</summary>
    public bool IsAccepted => Verdict == OrderVerdict.Accepted;

    /// <summary>The most of the amount that passes, with its sign: all of it, a part, or 0.</summary>
    public double Largest { get; internal init; }

    /// <summary>Whose limit it is: 0 for the book's own, 1 for its firm's, 2 for that firm's firm, and so on.</summary>
    public int Level { get; }

    /// <summary>For a limit on an exposure, its index in that book's <see cref="Exposures.Names"/>; else -1.</summary>
    public int Exposure { get; }
}
