namespace FactorCov.Data;

/// <summary>Reads prices and returns: numbers, less the vendors' codes for a missing one.</summary>
internal sealed class ValueReader(Sheet sheet, RowReader rows, Header header, TableRequest request, ReadContext context)
{
    private const string Advice = "Correct it, or leave it empty if it is missing.";

    private readonly NumberReader _numbers = new(sheet, rows, context, request.Unit == ReturnUnit.Percent);
    private DataFileException? _firstBadPrice;
    private long _values;
    private long _negatives;
    private int _codes;

    public DataFileException Refusal(int column) => _numbers.Refusal(column, header.NameOf(column), Advice);

    /// <summary>Reads a cell of the current row, unless it holds something other than a finite number.</summary>
    public bool TryRead(int column, out double value)
    {
        string name = header.NameOf(column);
        if (!_numbers.TryRead(column, name, out value))
        {
            return false;
        }

        if (value <= -55 && IsCode(value, name))
        {
            _codes++;
            value = double.NaN;
        }

        _values += double.IsNaN(value) ? 0 : 1;
        if (value <= 0 && request.Content == Content.Prices)
        {
            _negatives += value < 0 ? 1 : 0;
            _firstBadPrice ??= rows.Error($"the price {Wording.Quote(rows[column])} is not positive. {Advice}", name);
        }

        return true;
    }

    /// <summary>Refuses bad prices. That waits for the end, when their share tells a slip from a wrong file.</summary>
    public DatedTable Finish(DatedTable table)
    {
        bool manyNegatives = _negatives >= 2 && _negatives > _values / 5;
        if (request.Content == Content.Prices && (manyNegatives || _numbers.SawPercentSign))
        {
            throw new DataFileException(
                $"{rows.Name}: these look like returns, not prices: "
                + (manyNegatives ? Invariant($"{_negatives:N0} of {_values:N0} are negative") : "they have % signs")
                + ". Give the file as --returns.");
        }

        if (_firstBadPrice is not null)
        {
            throw _firstBadPrice;
        }

        if (_codes > 0)
        {
            context.Notes.Add($"{rows.Name}: {Wording.Count(_codes, "code")} such as -99.99 read as missing.");
        }

        return table with { HasPercentSigns = _numbers.SawPercentSign, HasBareNumbers = _numbers.SawBareNumber };
    }

    // The French library's codes are never real values. CRSP's could be, in percent, so they count only under its name.
    private bool IsCode(double value, string name) =>
        value is -99.99 or -999
        || (value is -55 or -66 or -77 or -88 or -99
            && request.Unit != ReturnUnit.Percent && ColumnNames.Key(name) is "ret" or "retx");
}
