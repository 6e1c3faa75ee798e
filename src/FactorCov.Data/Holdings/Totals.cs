namespace FactorCov.Data;

/// <summary>Finds the rows that add up others. SUM and Total are also companies, so a name is not enough.</summary>
internal static class Totals
{
    private const double Rounding = 1e-9;

    public static List<Holding> Remove(List<Holding> rows, HoldingColumns columns, Action<Holding> pass)
    {
        List<Holding> kept = [];
        double Sum(bool ofCash) => rows.Where(row => !MayBeTotal(row) && row.IsCash == ofCash).Sum(row => row.Amount);
        double whole = Sum(ofCash: false), cash = Sum(ofCash: true), above = 0, section = 0;
        foreach (Holding row in rows)
        {
            bool isTicker = row.Asset != "" && Vocabulary.CouldBeTicker(row.Asset);
            bool mayBeTotal = MayBeTotal(row) && !columns.Context.Expects(row.Asset);
            bool isRuledOut = columns.Context.RulesOut(row.Asset) && row.Asset != "";
            if (mayBeTotal && kept.Count > 1 && isTicker && !isRuledOut && Adds(row, above, 1e-3))
            {
                throw columns.Error(
                    $"{Wording.Quote(row.Asset)} is the sum of the rows above. Delete the row, or if it is an asset, "
                    + "move it above the others.",
                    row);
            }

            // A hedged book's total is zero, so a relative test would miss it. And a row that completes a sum of one is
            // a holding, even if it equals the sum of the others. A total has no price.
            bool adds = Adds(row, whole, 1e-2) || Adds(row, whole + cash, 1e-3) || Adds(row, section, 1e-3)
                || Math.Abs(whole - row.Amount) < Rounding
                || (row.Asset != "" && columns.Price >= 0 && double.IsNaN(row.Price));
            if (mayBeTotal && (!isTicker || isRuledOut) && rows.Count > 2 && adds
                && Math.Abs(whole + row.Amount - 1) > Rounding)
            {
                pass(row);
                section = 0;
                continue;
            }

            kept.Add(row.Asset != "" || row.IsCash
                ? row
                : throw columns.Error("the weight has no asset. Name it, or delete the row.", row));
            (above, section) = (above + row.Amount, section + row.Amount);
        }

        return kept;
    }

    // "Equities total" is one, but "Total Stock Market" is a fund.
    private static bool MayBeTotal(Holding row) =>
        !row.IsCash && (row.Asset == "" || Vocabulary.Says(row.Asset.Split(' ')[^1], Role.Total));

    private static bool Adds(Holding row, double sum, double tolerance) =>
        Math.Abs(sum - row.Amount) < tolerance * Math.Abs(row.Amount);
}
