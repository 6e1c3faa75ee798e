using System.Runtime.CompilerServices;
using System.Text;

namespace FactorCov.Data;

/// <summary>The numbers of one row, with what a reader must know of them to accept them unseen.</summary>
/// <param name="Values">NaN where the value is missing. Null if the row must be read cell by cell.</param>
/// <param name="Known">How many are not missing.</param>
/// <param name="Least">The least of those, or infinity.</param>
internal readonly record struct PlainRow(double[]? Values, int Known, double Least);

/// <summary>
/// Parses given columns from a row of UTF-8 in one pass, on any thread. It never fails: a row with anything that needs
/// judging is left to <see cref="NumberReader"/>, which meets the rows in order.
/// </summary>
/// <param name="Columns">In increasing order.</param>
/// <param name="Mark">The decimal mark, or Auto while the file has shown none.</param>
internal sealed record RowParser(int[] Columns, DecimalMark Mark)
{
    private const int LongestCell = 64;

    /// <summary>Parses the bytes from <paramref name="at"/> to <paramref name="end"/>, which padding follows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PlainRow Parse(ReadOnlySpan<byte> text, int at, int end, char separator)
    {
        int[] columns = Columns;
        if (end - at < columns[^1])
        {
            return default;
        }

        double[] values = GC.AllocateUninitializedArray<double>(columns.Length);
        byte point = PlainNumber.Point(Mark, separator);
        double least = double.PositiveInfinity;
        int missing = 0;
        for (int series = 0, column = 0; series < values.Length; series++, column++)
        {
            for (; column < columns[series] && at <= end; column++)
            {
                at = TextLine.EndOfCell(text[..end], at, separator) + 1;
            }

            if (at > end)
            {
                return default;
            }

            int stop = PlainNumber.Read(text, at, point, out double value);
            if (stop < 0 || (text[stop] != separator && stop != end))
            {
                stop = TextLine.EndOfCell(text[..end], at, separator);
                value = stop == at ? double.NaN : ParseDressed(text, at, stop, point);
                if (double.IsInfinity(value))
                {
                    return default;
                }

                missing += double.IsNaN(value) ? 1 : 0;
            }

            if (value < least)
            {
                least = value;
            }

            values[series] = value;
            at = stop + 1;
        }

        return new PlainRow(values, values.Length - missing, least);
    }

    // A cell with padding, quotes, thousands or a word for "missing". Infinity stands for anything else.
    private double ParseDressed(ReadOnlySpan<byte> text, int start, int end, byte point)
    {
        ReadOnlySpan<byte> cell = text[start..end].TrimStart((byte)' ');
        start = end - cell.Length;
        cell = cell.TrimEnd((byte)' ');
        if (cell is [(byte)'"', .., (byte)'"'])
        {
            cell = cell[1..^1];
            start++;
        }

        if (PlainNumber.Read(text, start, point, out double value) == start + cell.Length)
        {
            return value;
        }

        Span<char> wide = stackalloc char[LongestCell];
        if (cell.Length > LongestCell || !Ascii.IsValid(cell))
        {
            return double.PositiveInfinity;
        }

        ReadOnlySpan<char> word = wide[..Encoding.ASCII.GetChars(cell, wide)].Trim();
        return NumberText.IsMissing(word) ? double.NaN
            : Mark != DecimalMark.Auto && !word.Contains('%') && NumberText.TryParse(word, Mark, out value) ? value
            : double.PositiveInfinity;
    }
}
