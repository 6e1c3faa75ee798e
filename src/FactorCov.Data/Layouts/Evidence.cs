namespace FactorCov.Data;

/// <summary>What the rules of <see cref="Layout"/> judge a table by, and how they tell the user.</summary>
internal sealed class Evidence
{
    /// <summary>The scanner must stand on the table's first row.</summary>
    public Evidence(TableScanner table, TableRequest request, ReadContext context)
    {
        (Header, FirstRow, Request, Context) = (table.Header, table.Rows, request, context);
        Preview = new Preview(table);
        Roles = new Role[Math.Max(Math.Max(Header.Names.Length, FirstRow.Width), Header.DateColumn + 1)];
        for (int column = 0; column < Roles.Length; column++)
        {
            Roles[column] = Vocabulary.RoleOf(Header[column]);
        }

        Dates = new DateColumns(table, Preview, Roles, request.DateColumn is not null);
        HashSet<int> dates = [Dates.Main.Column, .. Dates.Others, .. Dates.Parts];
        Undated = [.. Enumerable.Range(0, Roles.Length).Where(column => !dates.Contains(column))];

        // pandas saves its row numbers unasked.
        Named = Array.FindAll(Undated, column => Header[column] is not ("" or "Unnamed: 0" or "__index_level_0__")
            && !HasFailed(column) && !context.Format.Ignores(Header[column]));
        int[] failed = Array.FindAll(Undated, HasFailed);
        if (failed.Length > 0)
        {
            FailedEnd = failed[^1] + 1;
            Warn($"left out {Wording.Count(failed.Length, "column")} headed #ERROR, for which the vendor had no data.");
        }

        bool HasFailed(int column) => Header.Block.Any(line => line[column] == "#ERROR");
    }

    public Header Header { get; }

    public RowReader FirstRow { get; }

    public TableRequest Request { get; }

    public ReadContext Context { get; }

    public Preview Preview { get; }

    public DateColumns Dates { get; }

    /// <summary>What each column's name says.</summary>
    public Role[] Roles { get; }

    /// <summary>The columns that hold no dates.</summary>
    public int[] Undated { get; }

    /// <summary>Those of them that have a name.</summary>
    public int[] Named { get; }

    /// <summary>The end of the columns that Datastream could not fill, which may have no name.</summary>
    public int FailedEnd { get; }

    public string Place => Wording.Place(FirstRow.Name, Header.Row);

    public string[] NamesOf(int[] columns) => Array.ConvertAll(columns, Header.NameOf);

    public bool HasAny(Role role) => Array.Exists(Named, column => Roles[column].HasAny(role));

    public void Note(string text) => Context.Notes.Add($"{Request.Name}: {text}");

    public void Warn(string text) => Context.Warnings.Add($"{FirstRow.Name}: {text}");

    public DataFileException Refusal(string problem) => new($"{Place}: {problem}");

    /// <summary>The field that the user named, or else the best by its name, or else the only one.</summary>
    public string Choose(string[] fields, string remark = "")
    {
        bool prices = Request.Content == Content.Prices;
        int index = Request.ValueColumn is { } named
            ? ColumnNames.Require(fields, named, "DataOptions.ValueColumn", Place)
            : Vocabulary.Best(fields, prices ? Vocabulary.Prices : Vocabulary.Returns);
        if (index < 0 && fields.Length != 1)
        {
            bool swapped = Vocabulary.Best(fields, prices ? Vocabulary.Returns : Vocabulary.Prices) >= 0;
            throw Refusal(
                $"it is not clear which of {Wording.Names(fields)} holds the " + (prices ? "prices. " : "returns. ")
                + (Request.Content == Content.Factors ? "Name that column 'value'."
                    : swapped ? $"Give the file as {(prices ? "DataOptions.ReturnsPath" : "DataOptions.PricesPath")}, "
                        + "or name one with DataOptions.ValueColumn."
                    : "Name one with DataOptions.ValueColumn.")
                + remark);
        }

        string chosen = fields[Math.Max(index, 0)];
        bool canPick = fields.Length > 1 && Request.Content != Content.Factors;
        Note($"values are from column {Wording.Quote(chosen)}"
            + (canPick ? "; DataOptions.ValueColumn picks another." : "."));
        return chosen;
    }
}
