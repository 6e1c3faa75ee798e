namespace FactorCov.Data;

/// <summary>Finds every column that holds dates or parts of them. None of these is ever an asset.</summary>
internal sealed class DateColumns
{
    private const int Telling = 8;

    private readonly Header _header;
    private readonly RowReader _rows;
    private readonly Preview _preview;
    private readonly Role[] _roles;

    public DateColumns(TableScanner table, Preview preview, Role[] roles, bool isNamedByUser)
    {
        (_header, _rows, _preview, _roles) = (table.Header, table.Rows, preview, roles);
        int main = isNamedByUser ? _header.DateColumn : PassOverIdentifier(_header.DateColumn);
        Main = WithTime(WithParts(main));
        Others = FindOthers(Main.Column);
        Parts = [.. Main.Parts, .. Enumerable.Range(0, roles.Length).Where(c => c != Main.Column && IsPart(c))];
    }

    /// <summary>The table's dates.</summary>
    public DateSource Main { get; }

    /// <summary>Further columns of dates, in order.</summary>
    public int[] Others { get; }

    /// <summary>Columns of the year, month, day or time of the main dates.</summary>
    public int[] Parts { get; }

    /// <summary>Date for Date2 or Date.1, as programs tell equal names apart.</summary>
    public static string WithoutNumber(string name) => name.AsSpan().TrimEnd("0123456789._ ").ToString();

    /// <summary>How far apart the texts are, if they are dates that run one way at a calendar's pace.</summary>
    public static Period? PeriodOf(string[] texts)
    {
        if (Parse(texts) is not { Length: > 1 } dates)
        {
            return null;
        }

        int direction = dates[1].CompareTo(dates[0]);
        return direction != 0 && dates.Skip(1).Zip(dates).All(pair => pair.First.CompareTo(pair.Second) == direction)
            && Frequency.Of(dates).Period is var period and not Period.Irregular ? period : null;
    }

    /// <summary>The texts as dates, with day and month in either order; null unless they all are.</summary>
    public static DateTime[]? Parse(string[] texts) => new[] { DateOrder.MonthFirst, DateOrder.DayFirst }
        .Select(order => texts.Select(text => DateText.Parse(text, order)).TakeWhile(stamp => stamp is not null)
            .Select(stamp => stamp!.Value.Clock).ToArray())
        .FirstOrDefault(dates => dates.Length == texts.Length);

    // In a long table with unknown names, an identifier such as 10001 passes for a date. Prefer one such as 202401.
    private int PassOverIdentifier(int column)
    {
        if (_roles[column].HasAny(Role.Calendar) || _rows[column].Length is 6 or 8
            || !NumberText.IsNumber(_rows[column]))
        {
            return column;
        }

        for (int other = 0; other < Math.Min(_roles.Length, Preview.Leading); other++)
        {
            if (_rows[other].Length is 6 or 8 && DateText.IsDate(_rows[other]) && Parse(_preview[other]) is not null
                && (Repeats(column) || Repeats(other)))
            {
                return other;
            }
        }

        return column;

        bool Repeats(int index) => _preview[index].Distinct().Count() * 2 <= _preview[index].Length;
    }

    private DateSource WithParts(int column)
    {
        DateSource year = new(column);
        if (_rows[column] is not ([_, _, _, _] or [_, _, _, _, '.', '0']))
        {
            return year;
        }

        int month = Find(Role.Month), day = Find(Role.Day), quarter = Find(Role.Quarter);
        if (month < 0 && quarter < 0 && Counts(column + 1, most: 12, column))
        {
            // Fewer than twelve numbers, with no days after them, could be quarters or firms.
            day = day < 0 && Counts(column + 2, most: 31, column, column + 1) ? column + 2 : day;
            month = day >= 0 || _preview[column + 1].Distinct().Count() == 12 ? column + 1 : month;
        }

        DateSource[] readings =
        [
            year with { Parts = [month, day] }, year with { Parts = [month] },
            year with { Parts = [quarter], IsQuarterly = true },
        ];
        return Array.Find(readings, parts => !parts.Parts.Contains(-1) && DateText.IsDate(parts.Text(_rows))) ?? year;

        int Find(Role role) => Array.FindIndex(_roles, own => own.HasAny(role));
    }

    // Under an unknown name, a part of a date is a small whole number after parts that repeat.
    private bool Counts(int column, int most, params int[] before) =>
        column < _roles.Length && _roles[column] == Role.None && _rows[column].Length <= 2
        && _preview.Numbers(column).All(number => double.IsInteger(number) && number >= 1 && number <= most)
        && _preview.TellApart(new DateSource(before[0]) { Parts = before[1..] }, [column]) is not null;

    // Beside daily dates a time is only when the last trade was. It counts where it alone tells two rows apart.
    private DateSource WithTime(DateSource dates)
    {
        int[] leading = [.. Enumerable.Range(0, Math.Min(_roles.Length, Preview.Leading))];
        int time = Array.FindIndex(leading, column => column != dates.Column && IsTime(column));
        if (time < 0)
        {
            return dates;
        }

        int[] keys = Array.FindAll(leading, column => column != time
            && (column == dates.Column || dates.Parts.Contains(column) || _roles[column].HasAny(Role.Asset)
                || _preview.IsText(column)));
        bool counts = _preview[time].Index()
            .GroupBy(row => string.Join('\n', keys.Select(key => _preview[key][row.Index])), row => row.Item)
            .Any(times => times.Distinct().Count() > 1);
        return counts ? dates with { Time = time } : dates;
    }

    private bool IsTime(int column) =>
        (_rows[column].Contains(':') || (_roles[column].HasAny(Role.Time) && _rows[column].Length == 6))
        && DateText.IsTime(_rows[column]);

    // DAY and YEAR are also tickers, so the cell must agree with the date, and not by the chance of a round price.
    private bool IsPart(int column)
    {
        if (!_roles[column].HasAny(Role.Calendar))
        {
            return column < Preview.Leading && IsTime(column);
        }

        double value = NumberText.TryParse(_rows[column], DecimalMark.Point, out double number) ? number : double.NaN;
        bool agrees = Agrees(DateText.Parse(Main.Text(_rows), DateOrder.DayFirst))
            || Agrees(DateText.Parse(Main.Text(_rows), DateOrder.MonthFirst));
        return IsTime(column) || (agrees && _preview.Numbers(column).All(double.IsInteger));

        bool Agrees(Stamp? stamp) => stamp?.Clock is { } date && _roles[column] switch
        {
            Role.Year => value == date.Year,
            Role.Quarter => value == (date.Month + 2) / 3,
            Role.Month => value == date.Month,
            Role.Day => value == date.Day,
            _ => false,
        };
    }

    private int[] FindOthers(int main)
    {
        List<int> found = Search(main, Preview.Leading);
        return [.. found.Count > 0 && _roles.Length > Preview.Leading ? Search(main, _roles.Length) : found];
    }

    // Columns before `closely` are also searched for dates that are bare numbers, or that begin below the first row.
    private List<int> Search(int main, int closely)
    {
        List<int> found = [], doubtful = [];
        for (int column = 0; column < _roles.Length; column++)
        {
            if (column == main || Main.Parts.Contains(column)
                || (column >= closely && _rows.TryGetPlain(column, DecimalMark.Point, out _)))
            {
                continue;
            }

            ReadOnlySpan<char> cell = _rows[column];
            if (DateText.IsPlainlyDate(cell))
            {
                found.Add(column);
            }
            else if (column < closely && (NumberText.IsMissing(cell) || DateText.IsDate(cell)))
            {
                doubtful.Add(column);
            }
        }

        if (closely > Preview.Leading)
        {
            _preview.Fetch(doubtful);
        }

        found.AddRange(doubtful.FindAll(column => HoldsDates(column, main)));
        found.Sort();
        return found;
    }

    // A price such as 45000 could be a date. A column holds dates only if it is named so, or keeps the table's pace.
    private bool HoldsDates(int column, int main)
    {
        string[] cells = Array.FindAll(_preview[column], cell => !NumberText.IsMissing(cell));
        string name = WithoutNumber(_header[column]);
        bool named = Vocabulary.Says(name, Role.Date) && (name == "DATE" || !Vocabulary.CouldBeTicker(name));
        if (cells.Length == 0 || !DateText.IsDate(cells[0]))
        {
            return named && cells.Length == 0;
        }

        return named || DateText.IsPlainlyDate(cells[0])
            || (cells.Length >= Telling && PeriodOf(cells) is { } period
                && period == PeriodOf(Array.FindAll(_preview[main], cell => !NumberText.IsMissing(cell))));
    }
}
