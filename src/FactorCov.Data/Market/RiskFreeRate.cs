using System.Numerics.Tensors;

namespace FactorCov.Data;

/// <summary>The factor file's RF column, which is subtracted from the returns and is no factor.</summary>
internal static class RiskFreeRate
{
    // United States bills peaked near 16% a year.
    private const double HighestYearlyRate = 0.5;

    public static bool IsNamed(string name) => name.Equals("RF", StringComparison.OrdinalIgnoreCase);

    /// <summary>Makes the returns excess returns, if there is a rate. The tables must have the same dates.</summary>
    /// <returns>The rate of each date, or none.</returns>
    public static Dictionary<DateTime, double> Subtract(DatedTable returns, DatedTable factors, ReadContext context)
    {
        int column = Array.FindIndex(factors.Names, IsNamed);
        if (column < 0)
        {
            return [];
        }

        if (column != Array.FindLastIndex(factors.Names, IsNamed))
        {
            throw new DataFileException($"{factors.File}: the column RF is duplicated. Delete one of them.");
        }

        foreach ((DatedRow row, DatedRow rates) in returns.Rows.Zip(factors.Rows))
        {
            TensorPrimitives.Subtract(row.Values, rates.Values[column], row.Values);
        }

        context.Notes.Add($"{factors.File}: RF was subtracted from the returns.");
        double yearly = factors.Rows.Average(row => row.Values[column]) * returns.Frequency.PerYear;
        if (yearly > HighestYearlyRate)
        {
            context.Warnings.Add(Invariant($"{factors.File}: RF comes to {yearly:0%} a year. ")
                + "It must be the rate for one period, in the unit of the factors.");
        }

        return factors.Rows.ToDictionary(row => row.Date, row => row.Values[column]);
    }
}
