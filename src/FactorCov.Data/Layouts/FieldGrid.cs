namespace FactorCov.Data;

/// <summary>One reading of a header that gives each column an asset and a field, of which one field is read.</summary>
/// <param name="Columns">The columns that have both.</param>
/// <param name="Assets">Each one's asset.</param>
/// <param name="Fields">Each one's field; empty for a column that is an asset and nothing more.</param>
internal sealed record FieldGrid(int[] Columns, string[] Assets, string[] Fields)
{
    /// <summary>Whether every asset has every field.</summary>
    public bool IsFull => Assets.Distinct().Count() * Fields.Distinct().Count() == Columns.Length;

    // LOW and NAV are known words, but beside Open and Close they are the tickers.
    private bool HasKnownFields =>
        Fields.Any(name => Vocabulary.Says(name, Role.Series))
        && Fields.Count(name => Vocabulary.Says(name, Role.Field)) * 4 >= Fields.Length
        && !(Fields.All(Vocabulary.CouldBeTicker) && Assets.Count(Vocabulary.IsSurelyField) * 2 > Assets.Length);

    public static bool Repeats(string[] names) => names.Distinct().Count() < names.Length;

    /// <summary>The first reading whose fields are known words, or else hold the one that the user named.</summary>
    public static FieldGrid? ByNames(Evidence table, params FieldGrid[] readings) =>
        Array.Find(readings, grid => grid.HasKnownFields) ?? Array.Find(
            readings, grid => table.Request.ValueColumn is { } named && ColumnNames.Find(grid.Fields, named) >= 0);

    /// <summary>A high and its low belong to one asset, and that shows which reading is right.</summary>
    public static Layout? ByNumbers(Evidence table, FieldGrid[] readings)
    {
        foreach (FieldGrid grid in readings.Where(grid => grid.IsFull && Repeats(grid.Fields) && Repeats(grid.Assets)))
        {
            int[] own = [.. grid.Columns.Where((_, index) => grid.Assets[index] == grid.Assets[0])];
            if (own.Length <= PriceBar.MostFields && PriceBar.Find(table, own) is [{ IsCertain: true } bar])
            {
                return grid.Take(table, grid.FieldOf(bar.ChooseClose(table, grid.FieldOf)));
            }
        }

        return null;
    }

    /// <summary>Takes the field that the user named, or else the best of those that most assets have.</summary>
    public Layout Choose(Evidence table)
    {
        // yfinance gives a ticker that failed an empty Adj Close, even where the others have none.
        KeyValuePair<string, int>[] uses = [.. Fields.Where(name => name != "").CountBy(name => name)];
        int most = table.Request.ValueColumn is null ? uses.Select(use => use.Value).DefaultIfEmpty().Max() : 0;
        string[] common = [.. uses.Where(use => use.Value * 2 > most).Select(use => use.Key)];
        return Take(table, common.Length == 0 ? "" : table.Choose(common));
    }

    private string FieldOf(int column) => Fields[Array.IndexOf(Columns, column)];

    public Layout Take(Evidence table, string field)
    {
        HashSet<string> served = [.. Assets.Where((_, index) => Fields[index] == field)];
        string[] header = [.. Enumerable.Repeat("", Columns[^1] + 1)];
        for (int index = 0; index < Columns.Length; index++)
        {
            bool isTaken = Fields[index] == field || (Fields[index] == "" && !served.Contains(Assets[index]));
            header[Columns[index]] = isTaken ? Assets[index] : "";
        }

        int[] columns = Array.FindAll(Columns, column => header[column] != "");
        string[] names = Array.ConvertAll(columns, column => header[column]);
        if (columns.Length == 0)
        {
            throw table.Refusal($"the columns {Wording.Quote(field)} name no asset. Name them like AAPL_Close.");
        }

        ColumnNames.CheckDistinct(header, columns, table.Place);
        if (Assets.Except(names).ToArray() is { Length: > 0 } lacking)
        {
            table.Warn($"left out assets that have no column {Wording.Quote(field)}: {Wording.Names(lacking)}.");
        }

        return new Layout(columns, names) { Field = field };
    }
}
