namespace FactorCov.Data;

/// <summary>Reads the numbers of one sheet, all under the same decimal mark.</summary>
internal sealed class NumberReader(Sheet sheet, RowReader rows, ReadContext context, bool keepPercent = false)
{
    private DecimalMark _mark;
    private RowParser? _parser;

    /// <summary>Whether a value had a percent sign.</summary>
    public bool SawPercentSign { get; private set; }

    /// <summary>Whether a value other than zero had none.</summary>
    public bool SawBareNumber { get; private set; }

    /// <summary>A cell of the current row: a finite number, or NaN where the file marks the value as missing.</summary>
    public double Read(int column, string name) =>
        TryRead(column, name, out double value) ? value : throw Refusal(column, name, "Correct it.");

    /// <summary>Reads many cells at once, or gives no values if any of them needs <see cref="TryRead"/>.</summary>
    /// <param name="columns">The same for every row, in increasing order.</param>
    public PlainRow ReadPlain(int[] columns)
    {
        _parser = _parser?.Mark == _mark ? _parser : new RowParser(columns, _mark);
        PlainRow row = rows.GetPlain(_parser);
        for (int series = 0; !SawBareNumber && series < row.Values?.Length; series++)
        {
            SawBareNumber = Math.Abs(row.Values[series]) > 0;
        }

        return row;
    }

    public bool TryRead(int column, string name, out double value)
    {
        if (rows.TryGetPlain(column, _mark, out value) || rows.TryGetStored(column, out value))
        {
            SawBareNumber |= Math.Abs(value) > 0;
            return !double.IsInfinity(value);
        }

        ReadOnlySpan<char> text = rows[column];
        if (_mark == DecimalMark.Auto && text.ContainsAny('.', ',') && NumberText.IsNumber(text))
        {
            _mark = NumberText.MarkOf(text) is var shown and not DecimalMark.Auto ? shown : Settle(text, name);
        }

        if (NumberText.TryParse(text, _mark, out value, keepPercent))
        {
            bool signed = NumberText.HasPercentSign(text);
            SawPercentSign |= signed;
            SawBareNumber |= !signed && value != 0;
            return true;
        }

        value = double.NaN;
        return NumberText.IsNumber(text) ? throw MixedMarks(text, name) : NumberText.IsMissing(text);
    }

    public DataFileException Refusal(int column, string name, string advice) =>
        rows.Error($"{Wording.Quote(rows[column])} is not a finite number. {advice}", name);

    private DataFileException MixedMarks(ReadOnlySpan<char> text, string name) => rows.Error(
        $"{Wording.Quote(text)} has another decimal mark than the rest of the file. Use one throughout.", name);

    // 1,234 could be either, so look through the sheet for a number that could not.
    private DecimalMark Settle(ReadOnlySpan<char> text, string name)
    {
        using RowReader ahead = sheet.Open();
        while (ahead.Read())
        {
            for (int column = 0; ahead.Row >= rows.Row && column < ahead.Count; column++)
            {
                if (!ahead.TryGetStored(column, out _)
                    && NumberText.MarkOf(ahead[column]) is var shown and not DecimalMark.Auto)
                {
                    return shown;
                }
            }
        }

        if (context.Format.DecimalMark != DecimalMark.Auto)
        {
            return context.Format.DecimalMark;
        }

        // Those who write 1.234 for a thousand do not separate cells with commas or spaces.
        return rows.Separator is ',' or ' ' && text.Contains('.') ? DecimalMark.Point : throw rows.Error(
            $"{Wording.Quote(text)} could have decimals or thousands. Give DecimalMark.Point or Comma.", name);
    }
}
