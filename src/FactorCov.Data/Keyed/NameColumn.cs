namespace FactorCov.Data;

/// <summary>Finds the column that names the assets, alike in every file that is keyed by them.</summary>
internal static class NameColumn
{
    /// <summary>The column that the user named, or else that with the most of the expected names.</summary>
    /// <param name="header">The names of the columns.</param>
    /// <param name="body">The first rows below them.</param>
    /// <param name="guess">What the header alone suggests. It wins a tie.</param>
    /// <param name="place">The file and row of the header.</param>
    /// <param name="context">Has the user's choice and the expected names.</param>
    public static int Find(string[] header, IReadOnlyList<Line> body, int guess, string place, ReadContext context)
    {
        // A plain file may be read beside one that needs the flag.
        if (context.Format.NameColumn is { } named && (ColumnNames.Find(header, named) >= 0
            || (header.Length > 2 && ColumnNames.Key(header[guess]) != "asset")))
        {
            return ColumnNames.Require(header, named, "FileFormat.NameColumn", place);
        }

        // A column of currencies or of parents names assets too, but few of them or not its own.
        int Known(int column) => Vocabulary.Says(header[column], Role.Currency)
            ? 0
            : body.Select(line => line[column]).Distinct().Count(context.Expects);
        int best = Enumerable.Range(0, header.Length).MaxBy(Known);
        if (Known(best) <= 2 * Known(guess))
        {
            return guess;
        }

        context.Notes.Add($"{place}: the assets' names are in column {Wording.Quote(header[best])}; "
            + "FileFormat.NameColumn picks another.");
        return best;
    }
}
