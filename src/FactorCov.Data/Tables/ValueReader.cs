namespace FactorCov.Data;

/// <summary>Reads prices and returns: numbers, less the vendors' codes for a missing one.</summary>
internal sealed class ValueReader(Sheet sheet, RowReader rows, Layout layout, TableRequest request, ReadContext context)
{
    private const double LargestCode = -55;
    private const string Advice = "Correct it, or leave it empty if it is missing.";

    private readonly NumberReader _numbers = new(sheet, rows, context, request.Unit == ReturnUnit.Percent);
    private readonly bool _isSigned = request.Content == Content.Prices && layout.Field is { } field
        && Vocabulary.Says(field, Role.Signed);

    private DataFileException? _firstBadPrice;
    private long _values;
    private long _negatives;
    private int _codes;
    private int _averages;

    public DataFileException Refusal(int series) =>
        _numbers.Refusal(layout.Columns[series], layout.Titles[series], Advice);

    /// <summary>The whole of the current row, unless it has a cell that needs <see cref="TryRead"/>.</summary>
    public double[]? ReadPlain()
    {
        PlainRow row = _numbers.ReadPlain(layout.Columns);
        if (row.Values is null || row.Least <= (request.Content == Content.Prices ? 0 : LargestCode))
        {
            return null;
        }

        _values += row.Known;
        return row.Values;
    }

    /// <summary>Reads a cell of the current row, unless it holds something other than a finite number.</summary>
    public bool TryRead(int series, out double value)
    {
        (int column, string name) = (layout.Columns[series], layout.Titles[series]);
        if (!_numbers.TryRead(column, name, out value))
        {
            return false;
        }

        if (_isSigned && value < 0)
        {
            _averages++;
            value = -value;
        }
        else if (_isSigned ? value == 0 : value <= LargestCode && IsCode(value, layout.Field ?? name))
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
                + ". Give the file as DataOptions.ReturnsPath.");
        }

        if (_firstBadPrice is not null)
        {
            throw _firstBadPrice;
        }

        if (_codes > 0)
        {
            string example = _isSigned ? "0" : "-99.99";
            context.Notes.Add($"{rows.Name}: {Wording.Count(_codes, "code")} such as {example} read as missing.");
        }

        if (_averages > 0)
        {
            context.Notes.Add($"{rows.Name}: took the size of {Wording.Count(_averages, "negative price")}, since "
                + "CRSP's minus sign marks an average of bid and ask.");
        }

        return table with { HasPercentSigns = _numbers.SawPercentSign, HasBareNumbers = _numbers.SawBareNumber };
    }

    // The French library's codes are never real values. CRSP's could be, in percent, so they count only under its name.
    private bool IsCode(double value, string name) =>
        value is -99.99 or -99.99f or -999
        || (value is -55 or -66 or -77 or -88 or -99
            && request.Unit != ReturnUnit.Percent && ColumnNames.Key(name) is "ret" or "retx");
}
