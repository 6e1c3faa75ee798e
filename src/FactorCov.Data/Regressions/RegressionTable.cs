using System.Globalization;

namespace FactorCov.Data;

/// <summary>Sorts the rows below a regression file's header into equations over the same times.</summary>
internal sealed class RegressionTable
{
    private readonly string _file;
    private readonly string[] _variables;
    private readonly Numbering _equations = new();
    private readonly Numbering _times = new();
    private readonly DateCells _timeCells;
    private readonly List<Observation> _observations = [];

    private RegressionTable(RowReader rows, string time, string[] variables) =>
        (_file, _variables, _timeCells) = (rows.Name, variables, new DateCells(rows, time));

    /// <summary>Reads the given columns: the equation, the time, the response, and then the regressors.</summary>
    public static SurEquation[] Read(
        Sheet sheet, RowReader rows, string[] header, int[] columns, ReadContext context)
    {
        RegressionTable table = new(rows, header[columns[1]], [.. columns.Skip(2).Select(c => header[c])]);
        NumberReader numbers = new(sheet, rows, context);
        while (rows.Read())
        {
            if (!rows.IsRemark)
            {
                table.Add(rows, header, columns, numbers);
            }
        }

        if (table._observations.Count == 0)
        {
            throw new DataFileException($"{rows.Name}: there are no rows below the header. Add the observations.");
        }

        long[] order = table.OrderTimes(context);
        int times = order.Distinct().Count();
        return [.. table._observations.GroupBy(row => row.Equation).Select(own => table.Assemble(own, order, times))];
    }

    private void Add(RowReader rows, string[] header, int[] columns, NumberReader numbers)
    {
        rows.CheckWidth(header.Length);
        foreach (int column in columns.Take(2).Where(column => rows[column].IsEmpty))
        {
            throw rows.Error("the cell is empty. Fill it in, or delete the row.", header[column]);
        }

        int equation = _equations.Of(rows.Label(columns[0])), time = _times.Of(rows[columns[1]]);
        if (time == _timeCells.Count)
        {
            _timeCells.Add(_times.Texts[time], rows.Row);
        }

        Limits.CheckShape(_file, _observations.Count + 1, _variables.Length);
        double[] values = [.. columns.Skip(2).Select(column => numbers.Read(column, header[column]))];
        _observations.Add(new Observation(equation, time, rows.Row, values));
    }

    // Years, period numbers, yyyyMMdd and Excel serials all sort as whole numbers.
    private long[] OrderTimes(ReadContext context)
    {
        long?[] whole = [.. _times.Texts.Select(text =>
            decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
            && decimal.IsInteger(number) && Math.Abs(number) < long.MaxValue ? (long)number : (long?)null)];
        return whole.Contains(null)
            ? Array.ConvertAll(Timeline.Of(_timeCells, context).Dates, date => date.Ticks)
            : Array.ConvertAll(whole, number => number!.Value);
    }

    private SurEquation Assemble(IGrouping<int, Observation> own, long[] order, int times)
    {
        string name = _equations.Texts[own.Key];
        Observation[] rows = [.. own.OrderBy(row => order[row.Time])];
        CheckTimes(name, rows, order, times);
        int[] used = [.. Enumerable.Range(0, _variables.Length)
            .Where(variable => variable == 0 || rows.Any(row => !double.IsNaN(row.Values[variable])))];
        double[] values = [.. used.SelectMany(variable => rows.Select(row => row.Values[variable]))];
        if (Array.FindIndex(values, double.IsNaN) is >= 0 and int gap)
        {
            Observation row = rows[gap % times];
            throw new DataFileException(
                $"{Wording.Place(_file, row.Row, _variables[used[gap / times]])}: equation {Wording.Quote(name)} "
                + $"has no value at time {_times.Texts[row.Time]}. Fill it in"
                + (gap < times ? "." : ", or empty the column for the whole equation."));
        }

        Panel? regressors =
            used.Length == 1 ? null : new(values.AsMemory(times), used.Skip(1).Select(v => _variables[v]));
        return new SurEquation(name, values.AsMemory(0, times), regressors);
    }

    private void CheckTimes(string name, Observation[] rows, long[] order, int times)
    {
        foreach ((Observation earlier, Observation later) in rows.Zip(rows.Skip(1)))
        {
            if (order[earlier.Time] == order[later.Time])
            {
                throw new DataFileException(
                    $"{Wording.Place(_file, later.Row)}: equation {Wording.Quote(name)} has time "
                    + Invariant($"{_times.Texts[later.Time]} twice, here and in row {earlier.Row}. Delete one."));
            }
        }

        if (rows.Length < times)
        {
            HashSet<long> present = [.. rows.Select(row => order[row.Time])];
            IEnumerable<string> absent = _times.Texts.Where((_, time) => !present.Contains(order[time]));
            throw new DataFileException(
                $"{_file}: equation {Wording.Quote(name)} lacks times that others have: {Wording.List(absent)}. "
                + "Add those rows, or delete these times from every equation.");
        }
    }

    private sealed record Observation(int Equation, int Time, long Row, double[] Values);
}
