namespace FactorCov.Data;

/// <summary>Reads <see cref="Exposures"/> from a table with a header and a row for each asset.</summary>
public static class ExposuresFile
{
    // Not NA, which is North America and Namibia, nor the single letters that are also credit ratings.
    private static readonly HashSet<string> NoLabel = new(StringComparer.OrdinalIgnoreCase)
    {
        "", "N/A", "#N/A", "#N/A N/A", "<NA>", "NaN", "null", "\\N", "-", "--",
    };

    private static readonly string[] Classifications =
        ["sector", "industry", "group", "country", "region", "class", "gics", "sic", "naics", "icb"];

    /// <summary>
    /// Reads a column of numbers as one exposure, and a column of text as one for each label. A header that ends in =,
    /// such as <c>gics=</c>, makes labels of numeric codes.
    /// </summary>
    /// <param name="path">A file in any format that <see cref="MarketData"/> reads, or "-" for standard input.</param>
    /// <param name="columns">The columns to read (<c>--exposure-columns</c>), or null for all.</param>
    /// <param name="format">What to assume where the file could be read two ways.</param>
    /// <param name="warn">Receives warnings, such as that a column of sectors was read as numbers.</param>
    /// <exception cref="DataFileException">
    /// An asset repeats, a column of numbers has text, or reading fails.
    /// </exception>
    public static Exposures Read(
        string path, IEnumerable<string>? columns = null, FileFormat? format = null, Action<string>? warn = null) =>
        KeyedRows.Read(path, format, warn, "asset,sector,size", rows => Read(rows, columns));

    private static Exposures Read(KeyedRows rows, IEnumerable<string>? wanted)
    {
        int key = rows.Key;
        int[] columns = Choose(rows, key, wanted);
        bool[] numeric = rows.ReadAgain(first => FindNumeric(first, columns));
        List<string> assets = [];
        List<string?>[] labels = [.. columns.Select(_ => new List<string?>())];
        List<double>[] numbers = [.. columns.Select(_ => new List<double>())];
        while (rows.Read())
        {
            assets.Add(rows.Name(key));
            rows.CheckUnique(assets[^1]);
            foreach ((int k, int column) in columns.Index())
            {
                if (numeric[k])
                {
                    numbers[k].Add(Number(rows, column));
                }
                else
                {
                    labels[k].Add(rows.Text(column) is var label && NoLabel.Contains(label) ? null : label);
                }
            }
        }

        AddCurrencies(rows, columns, assets, labels, numbers);
        Exposures exposures = new(assets);
        foreach ((int k, int column) in columns.Index())
        {
            string name = rows.Header[column].TrimEnd('=', ' ');
            if (labels[k].Contains(name) && !NamesAssets(rows.Header[key]))
            {
                throw NoHeader(rows);
            }

            labels[k] = Labels.Unify(labels[k], joined => rows.Warn($"in {Wording.Quote(name)}, read {joined}."));
            WarnIfMisread(rows, name, numbers[k], labels[k]);
            try
            {
                exposures = numeric[k]
                    ? exposures.WithNumbers(name, [.. numbers[k]])
                    : exposures.WithLabels(name, labels[k]);
            }
            catch (ArgumentException)
            {
                throw rows.HeaderError($"{Wording.Quote(rows.Header[column])} needs a name of its own. Rename it.");
            }
        }

        return exposures;
    }

    private static bool NamesAssets(string header) => Vocabulary.ExactRoleOf(header).HasAny(Role.Asset);

    // A currency that is an asset is exposed to itself, so that a hedge counts against what it hedges.
    private static void AddCurrencies(
        KeyedRows rows, int[] columns, List<string> assets, List<string?>[] labels, List<double>[] numbers)
    {
        int own = Vocabulary.Best(Array.ConvertAll(columns, column => rows.Header[column]), Role.Currency);
        if (own < 0 || !labels[own].Any(label => label is not null && rows.Context.Expects(CurrencyCodes.Major(label))))
        {
            return;
        }

        labels[own] = labels[own].ConvertAll(label => label is null ? null : CurrencyCodes.Major(label));
        foreach (string currency in labels[own].OfType<string>().Where(rows.Context.Expects).Except(assets).ToArray())
        {
            assets.Add(currency);
            for (int k = 0; k < columns.Length; k++)
            {
                bool isNumeric = numbers[k].Count > 0;
                numbers[k].AddRange(isNumeric ? [double.NaN] : []);
                labels[k].AddRange(isNumeric ? [] : [k == own ? currency : null]);
            }
        }
    }

    private static int[] Choose(KeyedRows rows, int key, IEnumerable<string>? wanted)
    {
        string[] header = rows.Header;
        if (Enumerable.Range(1, header.Length - 1).Any(column => NumberText.IsNumber(header[column])))
        {
            throw NoHeader(rows);
        }

        IEnumerable<int> chosen =
            wanted?.Select(name => ColumnNames.Require(header, name, "the argument columns", rows.HeaderPlace))
            ?? Enumerable.Range(0, header.Length).Where(column => column > 0 || header[0].Length > 0)
                .Where(column => !rows.Context.Format.Ignores(header[column]));
        return chosen.Except([key]).ToArray() is [_, ..] columns
            ? columns
            : throw rows.HeaderError("there is no column beside the assets' names. Add one, such as sector.");
    }

    private static DataFileException NoHeader(KeyedRows rows) =>
        rows.HeaderError($"{Wording.Names(rows.Header)} is not a header. Add one, such as asset,sector,size.");

    // A column that is mostly numbers is read as numbers, so that one slip is an error and not a thousand labels.
    private static bool[] FindNumeric(KeyedRows rows, int[] columns)
    {
        int[] lead = new int[columns.Length];
        while (rows.Read())
        {
            foreach ((int k, int column) in columns.Index())
            {
                lead[k] += rows.IsNumber(column) ? 1 : IsMissing(rows.Text(column)) ? 0 : -1;
            }
        }

        return [.. columns.Select((column, k) => lead[k] > 0 && !rows.Header[column].EndsWith('='))];
    }

    private static bool IsMissing(string cell) => NumberText.IsMissing(cell) && !(cell is [var c] && char.IsLetter(c));

    private static double Number(KeyedRows rows, int column) =>
        rows.IsNumber(column) || IsMissing(rows.Text(column)) ? rows.NumberOrNaN(column) : throw rows.Error(
            $"{Wording.Quote(rows.Text(column))} is not a finite number, as most of the column is. Correct it, or "
            + $"head the column {Wording.Quote(rows.Header[column] + "=")} if it holds labels.",
            column);

    private static void WarnIfMisread(KeyedRows rows, string name, List<double> numbers, List<string?> labels)
    {
        const int Few = 20;
        string word = ColumnNames.Key(name);
        if (numbers.Any(value => value > 1)
            && numbers.All(value => double.IsNaN(value) || double.IsInteger(value))
            && Classifications.Any(kind => word.StartsWith(kind, StringComparison.Ordinal)
                || word.EndsWith(kind, StringComparison.Ordinal)))
        {
            rows.Warn($"{Wording.Quote(name)} was read as one exposure, because it holds numbers. "
                + $"If they are codes, head the column {Wording.Quote(name + "=")}.");
        }
        else if (labels.Count > Few && labels.Distinct().Count() > 0.9 * labels.Count)
        {
            rows.Warn($"{Wording.Quote(name)} gives nearly every asset a label of its own. "
                + "If it is a name or an identifier, leave it out with the argument columns.");
        }
    }
}
