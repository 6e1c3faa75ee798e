namespace FactorCov.Data;

/// <summary>One row of a book. A number that the row lacks is NaN, and a text is empty.</summary>
/// <param name="Line">Its cells.</param>
/// <param name="Asset">Its name.</param>
internal sealed record Holding(Line Line, string Asset)
{
    /// <summary>What the column that is read says, and in the end what is held.</summary>
    public double Amount { get; set; }

    public double Value { get; init; }

    public double Notional { get; init; }

    public double Shares { get; init; }

    public double Price { get; init; }

    public double Multiplier { get; init; } = 1;

    public double Rate { get; set; }

    /// <summary>1 if a column says long, -1 if it says short, and otherwise 0.</summary>
    public int Side { get; init; }

    public string Currency { get; init; } = "";

    public string Account { get; init; } = "";

    public bool IsCash { get; init; }

    /// <summary>Shares times price times multiplier.</summary>
    public double Product => Shares * Price * Multiplier;

    /// <summary>The size of the value over that of the product, which is 1 where they agree.</summary>
    public double Ratio => Math.Abs(Value / Product);
}
