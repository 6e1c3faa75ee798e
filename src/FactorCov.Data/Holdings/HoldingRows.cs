namespace FactorCov.Data;

/// <summary>Reads the rows of a file of weights, and tells the holdings from totals and footers.</summary>
internal sealed class HoldingRows(RowReader rows, HoldingColumns columns, NumberReader numbers)
{
    private readonly List<Holding> _holdings = [];
    private readonly List<string> _passed = [];
    private long _lastRow = columns.Row;

    // What is wrong with a footer's first row, should more holdings follow and show that it was one of them.
    private DataFileException? _footer;

    /// <summary>Null if the sheet holds no weights.</summary>
    public static List<KeyValuePair<string, double>>? Read(Sheet sheet, ReadContext context)
    {
        if (HoldingColumns.Find(sheet, context) is not { } columns)
        {
            return null;
        }

        using RowReader rows = sheet.Open();
        HoldingRows reader = new(rows, columns, new NumberReader(sheet, rows, context, keepPercent: columns.IsPercent));
        while (rows.Read())
        {
            if (rows.Row > columns.Row && !rows.IsRemark)
            {
                reader.Add();
            }
        }

        List<KeyValuePair<string, double>> weights = reader.WithoutTotals();
        if (reader._passed.Count > 0)
        {
            context.Notes.Add($"{rows.Name}: passed over {Wording.List(reader._passed, 4)}.");
        }

        reader.CheckUnit(weights, context);
        return weights.Count > 0 ? weights : null;
    }

    private void Add()
    {
        string asset = rows.Label(columns.Asset).ToString();
        bool follows = _footer is null && rows.Row == _lastRow + 1;
        _lastRow = rows.Row;
        bool isNumber = numbers.TryRead(columns.Weight, columns.Header[columns.Weight], out double weight);
        string label = asset != "" ? asset : Array.Find(rows.Cells(), cell => cell != "")!;
        Role role = Vocabulary.ExactRoleOf(label);
        bool isTotal = role.HasAny(Role.Total) && !Vocabulary.CouldBeTicker(label)
            && (double.IsNaN(weight) || label.Contains(' '));
        if (isTotal || role.HasAny(Role.Cash))
        {
            Pass(rows.Row, label, isTotal ? "a total" : "cash, which has no risk");
        }
        else if (double.IsNaN(weight) || !isNumber)
        {
            DataFileException fault = isNumber
                ? rows.Error($"{Wording.Quote(label)} has no weight. Write 0, or delete the row.")
                : numbers.Refusal(columns.Weight, columns.Header[columns.Weight], "Correct it.");
            _footer = _holdings.Count > 0 && IsFooter(label, follows) ? _footer ?? fault : throw fault;
            Pass(rows.Row, label, "a footer");
        }
        else
        {
            if (_footer is not null)
            {
                throw _footer;
            }

            rows.CheckWidth(columns.Header.Length);
            _holdings.Add(new Holding(asset, Scale(asset, weight), rows.Row));
            Limits.CheckShape(rows.Name, 1, _holdings.Count);
        }
    }

    // A sentence, or a few words that stand apart. Never a bare ticker, which has lost its weight.
    private bool IsFooter(string label, bool follows)
    {
        const int Sentence = 5;
        int words = label.Count(' ') + 1;
        bool isSentence = words >= Sentence && !rows.HasNumbers();
        bool standsApart = !follows && rows.Width <= 2 && (words > 1 || columns.Header.Length > 2);
        return label.Any(char.IsLower) && (isSentence || standsApart);
    }

    private double Scale(string asset, double weight)
    {
        if (columns.Price is not { } column)
        {
            // A workbook stores 0.5 for the 50% that it shows.
            return columns.IsPercent && !rows.IsShownInPercent(columns.Weight) ? weight / 100 : weight;
        }

        return numbers.Read(column, columns.Header[column]) is var price and > 0
            ? weight * price
            : throw rows.Error($"{Wording.Quote(asset)} has no price. Fill it in.", columns.Header[column]);
    }

    private List<KeyValuePair<string, double>> WithoutTotals()
    {
        Dictionary<string, long> seen = new(StringComparer.Ordinal);
        List<KeyValuePair<string, double>> weights = [];
        double whole = _holdings.Where(row => !row.MayBeTotal).Sum(row => row.Weight), above = 0, section = 0;
        foreach (Holding row in _holdings)
        {
            // SUM and Total are also companies, so the name alone is not enough.
            bool isTicker = row.Asset != "" && Vocabulary.CouldBeTicker(row.Asset);
            if (row.MayBeTotal && weights.Count > 1 && isTicker && row.Adds(above, 1e-3))
            {
                throw Error(row, $"{Wording.Quote(row.Asset)} is the sum of the rows above. Delete the row, or if it "
                    + "is an asset, move it above the others.");
            }

            // A hedged book's total is zero, so a relative test would miss it. And a row that completes a sum of one is
            // a holding, even if it equals the sum of the others.
            const double Rounding = 1e-9;
            bool adds = row.Adds(whole, 1e-2) || row.Adds(section, 1e-3) || Math.Abs(whole - row.Weight) < Rounding;
            if (row.MayBeTotal && !isTicker && _holdings.Count > 2 && adds
                && Math.Abs(whole + row.Weight - 1) > Rounding)
            {
                Pass(row.Row, row.Asset, "a total");
                section = 0;
                continue;
            }

            if (row.Asset == "")
            {
                throw Error(row, "the weight has no asset. Name it, or delete the row.");
            }

            if (!seen.TryAdd(row.Asset, row.Row))
            {
                throw Error(row, Invariant($"the asset {Wording.Quote(row.Asset)} is a duplicate of row ")
                    + Invariant($"{seen[row.Asset]}. Add up the two weights."));
            }

            weights.Add(new(row.Asset, row.Weight));
            (above, section) = (above + row.Weight, section + row.Weight);
        }

        return weights;
    }

    // Weights are never rescaled, but a sum of exactly 100, or of 1%, is seldom meant.
    private void CheckUnit(List<KeyValuePair<string, double>> weights, ReadContext context)
    {
        string name = columns.Header[columns.Weight];
        double sum = weights.Sum(pair => pair.Value);
        if (columns.IsPercent && Math.Abs(sum - 0.01) < 2e-4 && !numbers.SawPercentSign)
        {
            context.Warnings.Add($"{rows.Name}: {Wording.Quote(name)} was read as percent, and adds up to only 1%. "
                + "If the weights are fractions, name the column 'weight'.");
        }
        else if (Math.Abs(sum - 100) < 2 && !columns.IsPercent && Vocabulary.Says(name, Role.Weight))
        {
            context.Warnings.Add(
                Invariant($"{rows.Name}: the weights add up to {sum:0.##}, and were taken as written. ")
                + "If they are in percent, name their column 'weight %'.");
        }
    }

    private void Pass(long row, string label, string kind) =>
        _passed.Add(Invariant($"row {row} ({(label == "" ? "" : Wording.Quote(label) + ", ")}{kind})"));

    private DataFileException Error(Holding row, string problem) =>
        new($"{Wording.Place(rows.Name, row.Row)}: {problem}");

    private sealed record Holding(string Asset, double Weight, long Row)
    {
        // "Equities total" is one, but "Total Stock Market" is a fund.
        public bool MayBeTotal { get; } = Asset == "" || Vocabulary.Says(Asset.Split(' ')[^1], Role.Total);

        public bool Adds(double sum, double tolerance) => Math.Abs(sum - Weight) < tolerance * Math.Abs(Weight);
    }
}
