using FactorCov.Data;

namespace FactorCov.Cli;

/// <summary>What to assume where a file could be read two ways.</summary>
internal sealed class FormatFlags
{
    private readonly Option<DateOrder?> _dateOrder = Flag.Choice(
        "--date-order", "How to read 01/02/2024.", ("dmy", DateOrder.DayFirst), ("mdy", DateOrder.MonthFirst));

    private readonly Option<DecimalMark?> _decimalMark = Flag.Choice(
        "--decimal-mark", "How to read 1,234.", ("point", DecimalMark.Point), ("comma", DecimalMark.Comma));

    private readonly Option<string?> _encoding = Flag.Text(
        "--encoding", "NAME", "The encoding of text that is not UTF-8, such as shift_jis.");

    private readonly Option<string?> _timeZone = Flag.Text(
        "--time-zone", "ZONE", "The market's zone, for daily data stamped in UTC: Asia/Tokyo or +09:00.");

    private readonly Option<string?> _weightColumn = Flag.Text(
        "--weight-column", "COL", "The column to read in a file of weights that has several.");

    private readonly Option<string?> _nameColumn = Flag.Text(
        "--name-column", "COL", "The column of assets' names in such a file. Default: the one that the model knows.");

    private readonly Option<string?> _table = Flag.Text(
        "--table", "TITLE", "The sheet or table to read, where such a file has several.");

    private readonly Option<string?> _ignored = Flag.Text(
        "--ignore-columns", "A,B", "Columns to pass over, such as one that is no side, currency or adjustment.");

    private readonly Option<RateQuote?> _rateQuote = Flag.Choice(
        "--rate-quote",
        "Whether an exchange rate is what one unit costs in the base, or what one of the base buys.",
        ("in-base", RateQuote.InBase),
        ("per-base", RateQuote.PerBase));

    public IEnumerable<Option> All =>
        [_dateOrder, _decimalMark, _encoding, _timeZone, _weightColumn, _nameColumn, _table, _ignored, _rateQuote];

    public FileFormat Read(ParseResult arguments) => new()
    {
        DateOrder = arguments.GetValue(_dateOrder) ?? DateOrder.Auto,
        DecimalMark = arguments.GetValue(_decimalMark) ?? DecimalMark.Auto,
        Encoding = arguments.GetValue(_encoding),
        TimeZone = arguments.GetValue(_timeZone),
        WeightColumn = arguments.GetValue(_weightColumn),
        NameColumn = arguments.GetValue(_nameColumn),
        Table = arguments.GetValue(_table),
        IgnoreColumns = arguments.GetValue(_ignored)?.Split(',', StringSplitOptions.TrimEntries),
        RateQuote = arguments.GetValue(_rateQuote) ?? RateQuote.Auto,
    };
}
