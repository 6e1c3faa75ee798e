namespace FactorCov.Data;

/// <summary>Reads the rows of a book, and tells the holdings from cash, lots, totals and footers.</summary>
internal sealed class HoldingRows(Sheet sheet, RowReader rows, HoldingColumns columns)
{
    private readonly NumberReader _read = new(sheet, rows, columns.Context, keepPercent: columns.IsPercent);
    private readonly NumberReader _others = new(sheet, rows, columns.Context);
    private readonly List<int> _accounts = columns.With(Role.Account), _classes = columns.With(Role.Class);
    private readonly List<int> _descriptions = columns.With(Role.Description), _strikes = columns.With(Role.Strike);
    private readonly int _level = ColumnNames.Find(columns.Header, ["datadiscriminator", "levelofdetail"]);
    private readonly List<Holding> _holdings = [], _totals = [];
    private readonly List<string> _passed = [];
    private long _lastRow = columns.Row;

    // Some brokers give each account a table of its own, under the same header.
    private int _table;
    private bool _isUnderShorts;
    private bool _marksAreUnclear;

    // What is wrong with a footer's first row, should more holdings follow and show that it was one of them.
    private DataFileException? _footer;

    private ReadContext Context => columns.Context;

    /// <summary>The holdings and the rows of cash.</summary>
    public static List<Holding> Read(Sheet sheet, HoldingColumns columns)
    {
        using RowReader rows = sheet.Open();
        HoldingRows reader = new(sheet, rows, columns);
        while (rows.Read())
        {
            if (rows.Width == 1 && columns.Row > 0
                && HoldingWords.OneSide().Match(ColumnNames.Key(rows[0].ToString())) is { Success: true } title)
            {
                reader._isUnderShorts = title.Groups["side"].Value == "short";
            }
            else if (rows.Row > columns.Row && !rows.IsRemark)
            {
                reader.Add(new Line(rows.Row, rows.Cells()));
            }
        }

        Conversion.ImplyRates(reader._holdings, reader._totals, columns);
        List<Holding> holdings =
            Totals.Remove(reader.WithoutLots(), columns, total => reader.Pass(total.Line, total.Asset, "a total"));
        if (reader._passed.Count > 0)
        {
            columns.Note($"passed over {Wording.List(reader._passed, 4)}.");
        }

        reader.CheckUnit(holdings.Sum(row => row.IsCash ? 0 : row.Amount));
        return holdings;
    }

    private static string At(Line line, int column) => column < 0 ? "" : line[column];

    private void Add(Line line)
    {
        bool follows = _footer is null && line.Row == _lastRow + 1;
        _lastRow = line.Row;
        if (columns.Row > 0 && line.Cells.SequenceEqual(columns.Header))
        {
            (_table, _footer) = (_table + 1, null);
            return;
        }

        if (line[1] == "Total" && columns.Header[1] == "Header")
        {
            _totals.Add(Parse(line, "", 0, isCash: false) with { Value = Number(columns.Value) });
            return;
        }

        string asset = line[columns.Asset], name = columns.Header[columns.Read];
        bool isNumber = _read.TryRead(columns.Read, name, out double amount);
        string label = asset != "" ? asset : Array.Find(line.Cells, cell => cell != "")!;
        if (Vocabulary.ExactRoleOf(label).HasAny(Role.Total) && !Vocabulary.CouldBeTicker(label)
            && (double.IsNaN(amount) || label.Contains(' ')))
        {
            Pass(line, label, "a total");
        }
        else if (IsCash(line, asset, label))
        {
            _holdings.Add(Parse(line, asset, double.IsNaN(amount) ? 0 : amount, isCash: true));
        }
        else if (double.IsNaN(amount) || !isNumber)
        {
            DataFileException fault = isNumber
                ? rows.Error($"{Wording.Quote(label)} has no weight. Write 0, or delete the row.")
                : _read.Refusal(columns.Read, name, "Correct it.");
            _footer = _holdings.Count > 0 && IsFooter(label, follows) ? _footer ?? fault : throw fault;
            Pass(line, label, "a footer");
        }
        else
        {
            if (_footer is not null)
            {
                throw _footer;
            }

            rows.CheckWidth(columns.Header.Length);
            RefuseOption(line, asset);
            _holdings.Add(Parse(line, asset, amount, isCash: false));
            Limits.CheckShape(rows.Name, 1, _holdings.Count);
        }
    }

    private Holding Parse(Line line, string asset, double amount, bool isCash)
    {
        string side = At(line, columns.Side), money = At(line, columns.Value >= 0 ? columns.Value : columns.Price);
        if (HoldingWords.SignOf(side) == 0 && side is not ("" or "-" or "--") && !isCash && amount != 0)
        {
            throw rows.Error(
                $"{Wording.Quote(side)} is neither long nor short. Correct it, or if the amounts have their signs, "
                + $"give FileFormat.IgnoreColumns {columns.Quote(columns.Side)}.");
        }

        return new Holding(line, asset)
        {
            // A workbook stores 0.5 for the 50% that it shows.
            Amount = columns.IsPercent && !rows.IsShownInPercent(columns.Read) ? amount / 100 : amount,
            Value = columns.Value == columns.Read ? amount : Number(columns.Value),
            Notional = Number(columns.Notional),
            Shares = Number(columns.Shares),
            Price = Number(columns.Price),
            Multiplier = NumberText.IsMissing(At(line, columns.Multiplier)) ? 1 : Number(columns.Multiplier),
            Rate = Number(columns.Rate),
            Side = IsMarkedShort(line, amount) ? -1 : HoldingWords.SignOf(side),
            Currency = columns.Currency >= 0 ? line[columns.Currency] : string.Concat(money.Where("$€£¥".Contains)),
            Account = Invariant($"{_table} ") + string.Join('\n', _accounts.Select(column => line[column])),
            IsCash = isCash,
        };
    }

    private bool IsMarkedShort(Line line, double amount)
    {
        string mark = At(line, columns.Shorts).ToUpperInvariant();
        bool isMarked = mark is "Y" or "YES" or "TRUE" or "X" or "SHORT"
            || (mark == "1" && ColumnNames.Key(columns.Header[columns.Shorts]) is "short" or "isshort" or "shortflag");
        return isMarked || amount < 0 || !(Math.Abs(Number(columns.Shorts)) > 0)
            ? isMarked || _isUnderShorts
            : throw rows.Error($"{columns.Quote(columns.Shorts)} holds a short apart from the longs. Add a column "
                + "'value' with the net amount, negative for a short, and give FileFormat.IgnoreColumns "
                + $"{columns.Quote(columns.Shorts)}.");
    }

    // NaN for anything but a number. Whoever needs the number refuses that, and a mere check does without.
    private double Number(int column)
    {
        bool onlyChecks = columns.Measure == Measure.Weight
            || (columns.Measure == Measure.Money && (column == columns.Shares || column == columns.Price));
        try
        {
            return column < 0 ? double.NaN
                : onlyChecks && _marksAreUnclear ? Roughly(rows[column])
                : _others.TryRead(column, columns.Header[column], out double value) ? value
                : double.NaN;
        }
        catch (DataFileException) when (onlyChecks)
        {
            // 1,000 shares could have decimals, which is no reason to refuse the weights beside them.
            _marksAreUnclear = true;
            return Roughly(rows[column]);
        }

        static double Roughly(ReadOnlySpan<char> text) => NumberText.TryParse(text, DecimalMark.Point, out double value)
            || NumberText.TryParse(text, DecimalMark.Comma, out value) ? value : double.NaN;
    }

    // CASH is also a ticker, and Cash America a company, so words count only where nothing shows an asset.
    private bool IsCash(Line line, string asset, string label)
    {
        if (columns.Measure == Measure.Alpha || (Context.Expects(asset) && !CurrencyCodes.IsKnown(asset)))
        {
            return false;
        }

        if (Vocabulary.ExactRoleOf(label).HasAny(Role.Cash)
            || _classes.Any(column => HoldingWords.Cash().IsMatch(line[column]) && !line[column].Contains('/')))
        {
            return true;
        }

        double price = Number(columns.Price);
        bool isPriced = columns.Price >= 0 && (price == 1 || double.IsNaN(price));

        // Fidelity stars the fund in which it keeps an account's cash.
        if (asset is [not '*', .., '*', '*'] && (isPriced || columns.Price < 0))
        {
            return true;
        }

        return (asset == "" || isPriced || (columns.Price < 0 && Context.RulesOut(asset))) && line.HasNumbers
            && _descriptions.Select(column => line[column]).Append(label).Any(HoldingWords.Cash().IsMatch);
    }

    // Under the name of its underlying, an option's premium would pass for a holding of that.
    private void RefuseOption(Line line, string asset)
    {
        int column = _strikes.FirstOrDefault(
            strike => line[strike].Trim('0', '.', ',', '-') != "" && (line[strike] is "C" or "P"
                || !NumberText.IsMissing(line[strike])),
            _classes.FirstOrDefault(
                kind => line[kind] == "OPT" || line[kind].Contains("option", StringComparison.OrdinalIgnoreCase), -1));
        if (column >= 0 && asset != "" && !asset.Any(char.IsDigit) && columns.Measure != Measure.Alpha)
        {
            throw rows.Error($"{columns.Quote(column)} shows an option on {Wording.Quote(asset)}. Write its delta in "
                + $"money as its value, and give FileFormat.IgnoreColumns {columns.Quote(column)}; or delete the row.");
        }
    }

    // A statement may list each position, and then the lots that make it up.
    private List<Holding> WithoutLots()
    {
        bool IsLot(Holding row) => At(row.Line, _level).Equals("lot", StringComparison.OrdinalIgnoreCase);
        HashSet<(string, string)> whole = [.. _holdings.Where(row => !IsLot(row)).Select(r => (r.Account, r.Asset))];
        bool Repeats(Holding row) => IsLot(row) && whole.Contains((row.Account, row.Asset));
        _holdings.FindAll(Repeats).ForEach(row => Pass(row.Line, row.Asset, "a lot"));
        return _holdings.FindAll(row => !Repeats(row));
    }

    // A sentence, or a few words that stand apart. Never a bare ticker, which has lost its weight.
    private bool IsFooter(string label, bool follows)
    {
        const int Sentence = 5;
        int words = label.Count(' ') + 1;
        bool isSentence = words >= Sentence && !rows.HasNumbers();
        bool standsApart = !follows && rows.Width <= 2 && (words > 1 || columns.Header.Length > 2);
        return (label.Any(char.IsLower) && (isSentence || standsApart))
            || (standsApart && rows.Width == 1 && words > 1 && columns.Header.Length > 2);
    }

    // Weights are never rescaled, but a sum of exactly 100, or of 1%, is seldom meant.
    private void CheckUnit(double sum)
    {
        if (columns.IsPercent && Math.Abs(sum - 0.01) < 2e-4 && !_read.SawPercentSign)
        {
            columns.Warn($"{columns.Quote(columns.Read)} was read as percent, and adds up to only 1%. "
                + "If the weights are fractions, name the column 'weight'.");
        }
        else if (Math.Abs(sum - 100) < 2 && !columns.IsPercent
            && Vocabulary.Says(columns.Header[columns.Read], Role.Weight))
        {
            columns.Warn(Invariant($"the weights add up to {sum:0.##}, and were taken as written. ")
                + "If they are in percent, name their column 'weight %'.");
        }
    }

    private void Pass(Line line, string label, string kind) =>
        _passed.Add(Invariant($"row {line.Row} ({(label == "" ? "" : Wording.Quote(label) + ", ")}{kind})"));
}
