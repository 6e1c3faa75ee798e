using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov.Data;

/// <summary>Brings returns to decimals, and catches prices that were given in their place.</summary>
internal static class Units
{
    // The median size of normal noise over its mean size, to one digit.
    private const double MedianOverMean = 0.8;
    private const double BeyondPercent = 1_000;
    private const double Doubtful = 1.6;
    private const int MostSampled = 300;

    public static void ToDecimal(DatedTable table, TableRequest request, ReadContext context)
    {
        ReturnUnit unit = request.Unit;
        double[][] series = Sample(table, request);
        if (unit == ReturnUnit.Auto && table.HasPercentSigns)
        {
            context.Notes.Add(table.HasBareNumbers
                ? throw Unsure(table, request, "some values have a % sign and some do not")
                : $"{table.File}: read as percent, since the values have % signs.");
            return;
        }

        // Medians, so that neither a cash column nor a few wild ones decide.
        double[] sizes = Array.ConvertAll(series, values => Median.Of(Array.ConvertAll(values, Math.Abs)));
        double typical = sizes.Length == 0 ? 0 : Median.Of(sizes);
        double ratio = typical / Boundary(Math.Min(table.Frequency.PerYear, TradingTime.DaysPerYear));
        string evidence = Invariant($"the typical {table.Frequency.Name} value is {typical:G2}");
        if (unit == ReturnUnit.Auto)
        {
            CheckGuessable(table, request, series, typical);
            unit = ratio > 1 ? ReturnUnit.Percent : ReturnUnit.Decimal;
            bool doubtful = ratio is > 1 / Doubtful and < Doubtful;
            (doubtful ? context.Warnings : context.Notes).Add(
                $"{table.File}: assumed {Word(unit)}, since {evidence}"
                + (doubtful ? ", but that is a close call; " : "; ")
                + $"{request.UnitOption} overrides this.");
        }
        else if (unit == ReturnUnit.Decimal ? ratio > Doubtful * 2 : ratio is > 0 and < 0.25)
        {
            context.Warnings.Add($"{table.File}: read as {Word(unit)} as asked, although {evidence}.");
        }
        else
        {
            context.Notes.Add($"{table.File}: read as {Word(unit)} as asked.");
        }

        foreach (DatedRow row in unit == ReturnUnit.Percent ? table.Rows : [])
        {
            TensorPrimitives.Divide(row.Values, 100, row.Values);
        }
    }

    private static void CheckGuessable(DatedTable table, TableRequest request, double[][] series, double typical)
    {
        if (series.Count(LooksLikePrices) * 2 > series.Length)
        {
            throw new DataFileException(
                Invariant($"{table.File}: these look like prices, not returns: most columns are never negative, and ")
                + Invariant($"the typical value is {typical:G4}. ")
                + "Give the "
                + (request.Content == Content.Factors ? "factors' returns" : "file as DataOptions.PricesPath")
                + $", or give {request.UnitOption} decimal or percent if they are returns."
                + (typical is > 0.9 and < 1.1 ? " If they are gross returns, subtract 1 from each." : ""));
        }

        if (typical > BeyondPercent)
        {
            throw Unsure(table, request, Invariant($"a typical value of {typical:G2} fits neither unit"));
        }

        if (request.Content == Content.Factors && table.Names.All(RiskFreeRate.IsNamed))
        {
            throw Unsure(table, request, "a risk-free rate alone does not show its unit");
        }

        // What is small for a day in percent is large for a minute in decimals.
        if (typical <= Boundary(TradingTime.DaysPerYear) && typical > Boundary(table.Frequency.PerYear))
        {
            throw Unsure(table, request, Invariant($"a typical intraday value of {typical:G2} fits either unit"));
        }
    }

    // A short run of gains is chance, unless the values are also too large for decimals.
    private static bool LooksLikePrices(double[] values) =>
        values.All(value => value > 0) && values.Max() > values.Min()
        && (values.Length >= 20 || (values.Length >= 3 && Median.Of(values) > 0.5));

    // The values other than zero, of columns and rows spread evenly over the table.
    private static double[][] Sample(DatedTable table, TableRequest request)
    {
        double[][] rows = [.. DatedTable.Spread(table.Rows.Count, MostSampled).Select(row => table.Rows[row].Values)];
        return [.. DatedTable.Spread(table.Names.Length, MostSampled)
            .Where(column => request.Content != Content.Factors || !RiskFreeRate.IsNamed(table.Names[column]))
            .Select(column => rows.Select(row => row[column]).Where(value => Math.Abs(value) > 0).ToArray())
            .Where(values => values.Length > 0)];
    }

    private static double Boundary(double rowsPerYear) =>
        MedianOverMean * Yardstick.UnitBoundary(TradingTime.DaysPerYear / rowsPerYear);

    private static string Word(ReturnUnit unit) => unit == ReturnUnit.Percent ? "percent" : "decimal";

    private static DataFileException Unsure(DatedTable table, TableRequest request, string reason) =>
        new($"{table.File}: {reason}. Give {request.UnitOption} decimal or percent.");
}
