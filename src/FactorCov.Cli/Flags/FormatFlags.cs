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

    public IEnumerable<Option> All => [_dateOrder, _decimalMark, _encoding, _timeZone, _weightColumn];

    public FileFormat Read(ParseResult arguments) => new()
    {
        DateOrder = arguments.GetValue(_dateOrder) ?? DateOrder.Auto,
        DecimalMark = arguments.GetValue(_decimalMark) ?? DecimalMark.Auto,
        Encoding = arguments.GetValue(_encoding),
        TimeZone = arguments.GetValue(_timeZone),
        WeightColumn = arguments.GetValue(_weightColumn),
    };
}
