namespace FactorCov.Data;

/// <summary>What the column that is read holds.</summary>
internal enum Measure
{
    /// <summary>Shares of the whole, or numbers that nothing else in the file bears on.</summary>
    Weight,
    Money,
    Shares,
    Alpha,
}

/// <summary>
/// Which column of a book is read, and which others change its meaning or can check it. An absent one is -1.
/// </summary>
internal sealed class HoldingColumns
{
    private readonly List<Line> _body;

    // The header without the column of assets, and without those that the user ignores.
    private readonly string[] _names;

    public HoldingColumns(string file, Line header, List<Line> body, bool alphas, ReadContext context)
    {
        (File, Header, Row, Context) = (file, header.Cells, header.Row, context);
        _body = body.FindAll(line => line.HasNumbers) is [_, ..] numbered ? numbered : body;
        int[] all = [.. Enumerable.Range(0, Header.Length)];
        _names = Array.ConvertAll(Header, name => context.Format.Ignores(name) ? "" : name);
        int guess = Vocabulary.Best(_names, Role.Asset) is >= 0 and int known ? known
            : Header.Length == 2 ? (HoldingWords.IsHolding(Header[0]) && !HoldingWords.IsHolding(Header[1]) ? 1 : 0)
            : all.FirstOrDefault(column => !IsNumeric(column));
        Asset = NameColumn.Find(Header, _body, guess, Place, context);
        _names[Asset] = "";

        // "Holding" may name the asset, so a column of text is no candidate while there is another.
        string[] numeric = Array.ConvertAll(all, column =>
            Header.Length == 2 || IsNumeric(column) || Vocabulary.Says(Header[column], Role.Weight)
                ? _names[column]
                : "");
        string[] filled = Array.ConvertAll(all, column => IsIdle(column) ? "" : numeric[column]);
        if (!alphas)
        {
            FindModifiers(filled);
        }

        (Read, Measure) = alphas ? (PickAlpha(numeric), Measure.Alpha) : Pick(numeric, filled);
        Value = Measure == Measure.Money ? Read : Value;
        ColumnNames.CheckDistinct(Header, [Asset, Read], Place);
        Tell(others: numeric.Count(name => name != "") > 1);
    }

    public string File { get; }

    public string[] Header { get; }

    /// <summary>The last row above the holdings, or 0 if they start the file.</summary>
    public long Row { get; }

    public ReadContext Context { get; }

    public int Asset { get; }

    public int Read { get; }

    public Measure Measure { get; }

    public int Value { get; private set; } = -1;

    public int Notional { get; private set; } = -1;

    public int Shares { get; private set; } = -1;

    public int Price { get; private set; } = -1;

    public int Multiplier { get; private set; } = -1;

    public int Rate { get; private set; } = -1;

    public int Side { get; private set; } = -1;

    /// <summary>A column that marks the shorts, or holds them apart from the longs.</summary>
    public int Shorts { get; private set; } = -1;

    /// <summary>Whether rates to the base came from a statement's totals, and not from a column.</summary>
    public bool RatesAreImplied { get; set; }

    public int Currency { get; private set; } = -1;

    public bool IsPercent => HoldingWords.IsPercent(Header[Read]);

    /// <summary>Whether the user named the column that is read.</summary>
    public bool IsDeclared => Context.Format.WeightColumn is { } named && ColumnNames.Find(Header, named) == Read;

    private string Place => Wording.Place(File, Row);

    /// <summary>The columns with a role, the likeliest first.</summary>
    public List<int> With(Role role) => Vocabulary.Ranked(_names, role);

    public string Quote(int column) => Wording.Quote(Header[column]);

    public void Note(string text) => Context.Notes.Add($"{File}: {text}");

    public void Warn(string text) => Context.Warnings.Add($"{File}: {text}");

    public DataFileException Error(string problem, Holding? row = null) =>
        new($"{Wording.Place(File, row?.Line.Row ?? Row)}: {problem}");

    private IEnumerable<string> Cells(int column) => _body.Select(line => line[column]).Where(cell => cell != "");

    private bool IsNumeric(int column) =>
        Cells(column).Any(cell => NumberText.IsNumber(cell)) || Cells(column).All(cell => NumberText.IsMissing(cell));

    // Nothing but zeros and blanks, as in a broker's column for the weight of bullion.
    private bool IsIdle(int column) => !Cells(column).Any(cell => cell.AsSpan().ContainsAnyInRange('1', '9'));

    private void FindModifiers(string[] filled)
    {
        List<int> values = Vocabulary.Ranked(filled, Role.Amount);
        values.AddRange(Enumerable.Range(0, filled.Length).Where(column => HoldingWords.IsValue(filled[column])));
        Side = Find(Role.Side, cell => cell.Length > 2 && HoldingWords.SignOf(cell) != 0);
        Shorts = Array.FindIndex(
            _names, name => HoldingWords.OneSide().Match(ColumnNames.Key(name)).Groups["side"].Value == "short");
        Currency = Find(Role.Currency, cell => CurrencyCodes.IsKnown(cell) && char.IsUpper(cell[1]));
        Value = values.FirstOrDefault(
            column => Currency >= 0 && HoldingWords.IsInOneCurrency(filled[column]), values.FirstOrDefault(-1));
        Notional = Vocabulary.Best(filled, Role.Notional);
        Shares = Vocabulary.Best(filled, Role.Shares);
        Price = Vocabulary.Best(filled, Role.Close, Role.Price, Role.Mark);
        Multiplier = Vocabulary.Best(filled, Role.Multiplier);
        Rate = Vocabulary.Best(filled, Role.Rate);
        Shares = Shares < 0 && Value >= 0 ? Vocabulary.Best(filled, Role.Position) : Shares;
    }

    // By name, or else by what nine in ten of its cells say. Of several, one that varies is the one that matters.
    private int Find(Role role, Func<string, bool> fits)
    {
        IEnumerable<int> fitting = Enumerable.Range(0, Header.Length).Where(column => _names[column] != ""
            && !(role == Role.Side && HoldingWords.NoSide().IsMatch(ColumnNames.Key(_names[column])))
            && Cells(column).Count(fits) * 10 > Cells(column).Count(cell => cell is not ("-" or "--")) * 9);
        int[] found = [.. With(role).Where(column => Cells(column).Any()).Union(fitting)];
        int named = found.FirstOrDefault(-1);
        return named >= 0 && ColumnNames.Key(Header[named]) == "currency"
            ? named
            : found.FirstOrDefault(column => Cells(column).Distinct().Count() > 1, named);
    }

    // A benchmark of two columns may be read beside a portfolio that needs the flag.
    private int Declared(string[] numeric) =>
        Context.Format.WeightColumn is { } named && (numeric.Length > 2 || ColumnNames.Find(numeric, named) >= 0)
            ? ColumnNames.Require(numeric, named, "FileFormat.WeightColumn", Place)
            : -1;

    private int PickAlpha(string[] numeric)
    {
        // One flag serves the holdings too, which may be this same file.
        int alpha = Vocabulary.Best(numeric, Role.Alpha, Role.Return);
        bool isForOthers = alpha >= 0 && Context.Format.WeightColumn is { } named
            && (HoldingWords.IsHolding(named) || ColumnNames.Find(numeric, named) < 0);
        return !isForOthers && Declared(numeric) is >= 0 and int declared ? declared
            : alpha >= 0 ? alpha
            : numeric.Count(name => name != "") == 1 ? Array.FindIndex(numeric, name => name != "")
            : Unclear(numeric, "alpha");
    }

    private (int Column, Measure Measure) Pick(string[] numeric, string[] filled)
    {
        if (Declared(numeric) is >= 0 and int declared)
        {
            bool isWeight = HoldingWords.IsWeight(Header[declared]) || HoldingWords.IsPercent(Header[declared]);
            return (declared, isWeight ? Measure.Weight : Measure.Money);
        }

        int weight = Weights(filled), position = Vocabulary.Best(filled, Role.Position);
        if (weight >= 0 || Value >= 0)
        {
            return weight >= 0 ? (weight, Measure.Weight) : (Value, Measure.Money);
        }

        if (Shares >= 0 && Price >= 0)
        {
            return (Shares, Measure.Shares);
        }

        if (position >= 0 && Price < 0 && Multiplier < 0)
        {
            return (position, Measure.Money);
        }

        if (Math.Max(Shares, position) is >= 0 and int count)
        {
            throw Error($"{Quote(count)} looks like numbers of shares, and risk needs weights or amounts. Add a column "
                + "'value' with shares times price, or if these are amounts, give FileFormat.WeightColumn "
                + $"{Quote(count)}.");
        }

        // A book may be flat, but zeros beside other numbers show nothing.
        int flat = Weights(numeric) is >= 0 and int zeros ? zeros : Array.FindIndex(numeric, HoldingWords.IsHolding);
        bool isFlat = flat >= 0 && (Price >= 0 || filled.All(name => name == "") || Shares < 0 && Header.Length <= 3);
        return (isFlat ? flat : Unclear(numeric, "weight"), Measure.Weight);

        static int Weights(string[] names) => Vocabulary.Best(names, Role.Weight) is >= 0 and int known
            ? known
            : Array.FindIndex(names, HoldingWords.IsWeight);
    }

    private int Unclear(string[] numeric, string what) => numeric.Length == 2 ? 1 - Asset : throw Error(
        numeric.All(name => name == "")
            ? $"no column holds numbers. Add a column '{what}'."
            : $"it is not clear which column holds the {what}s. Give FileFormat.WeightColumn one of "
                + $"{Wording.Names(numeric)}.");

    private void Tell(bool others)
    {
        if (Measure == Measure.Shares)
        {
            Warn($"there is no column of weights or values, so each amount is {Quote(Shares)} times {Quote(Price)}"
                + (Multiplier >= 0 ? $" times {Quote(Multiplier)}." : ", with no multiplier."));
        }
        else if (others || IsPercent || (Context.Format.WeightColumn is not null && !IsDeclared))
        {
            Note($"{(Measure == Measure.Alpha ? "alphas" : "weights")} are from column {Quote(Read)}"
                + (IsPercent ? ", in percent" : "")
                + (others ? "; FileFormat.WeightColumn picks another." : "."));
        }
    }
}
