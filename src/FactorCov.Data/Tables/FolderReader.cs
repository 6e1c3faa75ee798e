namespace FactorCov.Data;

/// <summary>Reads a folder with one file for each series or part, over the dates that any of them has.</summary>
internal static class FolderReader
{
    public static DatedTable Read(TableRequest request, ReadContext context)
    {
        string[] paths = List(request, context);
        if (AreParts(paths, request, context))
        {
            return ReadParts(paths, request, context);
        }

        TableRequest[] files = [.. paths
            .Select(path => request with { Path = path, OneSeries = true, AssetColumn = null })
            .OrderBy(file => file.Stem, StringComparer.Ordinal)];
        if (files.GroupBy(file => file.Stem, file => file.Path).FirstOrDefault(same => same.Count() > 1) is { } twins)
        {
            throw new DataFileException($"{Wording.List(twins)}: these files are all for {twins.Key}. Keep only one.");
        }

        ReadContext inner = context.Apart();
        Dictionary<DateTime, DatedRow> rows = [];
        List<DatedTable> voters = [];
        DatedTable? last = null;
        bool signs = false, bare = false;
        List<(string Note, string Series)> notes = [];
        foreach ((int column, TableRequest file) in files.Index())
        {
            DatedTable table = last = TableReader.Read(file, inner);
            if (table.Names.Length > 1)
            {
                throw new DataFileException($"{file.Name}: a file in a folder is for one asset, but this one has "
                    + $"{Wording.Names(table.Names)}. Give the file itself, or move it out of the folder.");
            }

            voters.AddRange(table.Rows.Count < 3 ? [] : [table with { Rows = [] }]);
            (signs, bare) = (signs || table.HasPercentSigns, bare || table.HasBareNumbers);
            foreach (DatedRow row in table.Rows)
            {
                if (!rows.TryGetValue(row.Date, out DatedRow? merged))
                {
                    Limits.CheckShape(request.Name, rows.Count + 1, files.Length);
                    rows[row.Date] = merged = DatedRow.Missing(row.Date, files.Length);
                }

                merged.Values[column] = row.Values[0];
            }

            notes.AddRange(inner.Notes.Select(note => (note[file.Name.Length..], file.Stem)));
            inner.Notes.Clear();
        }

        // A thousand files give one note, not a thousand.
        context.Notes.AddRange(notes.GroupBy(note => note.Note, note => note.Series)
            .Select(same => $"{request.Name} ({Wording.List(same, 3)}){same.Key}"));
        context.Warnings.AddRange(inner.Warnings);
        return (voters.Count == 0 ? last! : Commonest(voters)) with
        {
            File = request.Name,
            Names = [.. files.Select(file => file.Stem)],
            Rows = [.. rows.Values.OrderBy(row => row.Date)],
            HasPercentSigns = signs,
            HasBareNumbers = bare,
        };
    }

    // Partitions have folders of their own. Otherwise the first file shows it, by a column of several assets' names.
    private static bool AreParts(string[] paths, TableRequest request, ReadContext context)
    {
        if (paths.Any(path => Path.GetRelativePath(request.Path, path).Contains(Path.DirectorySeparatorChar)))
        {
            return true;
        }

        try
        {
            ReadContext quiet = context.Apart();
            TableRequest file = request with { Path = paths[0] };
            return TableReader.Read(file, quiet) is { IsLong: true, Names: [_, _, ..] names }
                && !names.Contains(file.Stem);
        }
        catch (DataFileException)
        {
            // It is no long table. Any fault that it has as one asset's file is met when it is read as that.
            return false;
        }
    }

    private static DatedTable ReadParts(string[] paths, TableRequest request, ReadContext context)
    {
        ReadContext inner = context.Apart();
        List<DatedTable> parts = [];
        SortedSet<string> notes = new(StringComparer.Ordinal);
        foreach (string path in paths)
        {
            string? asset = FolderParts.AssetOf(Path.GetRelativePath(request.Path, path), request.AssetColumn);
            DatedTable part = TableReader.Read(
                asset is null
                    ? request with { Path = path }
                    : request with { Path = path, OneSeries = true, AssetColumn = null },
                inner);
            parts.Add(asset is not null && part.Names.Length == 1 ? part with { Names = [asset] }
                : part.IsLong || part.Names.Length > 1 ? part
                : throw new DataFileException($"{path}: nothing names this file's asset. Add a column 'asset', or "
                    + "name its folder as ticker=AAPL."));
            notes.UnionWith(inner.Notes.Select(note => note[path.Length..]));
            inner.Notes.Clear();
        }

        context.Notes.Add($"{request.Name}: joined {Wording.Count(paths.Length, "file")} as parts of one table.");
        context.Notes.AddRange(notes.Select(note => request.Name + note));
        context.Warnings.AddRange(inner.Warnings);
        return FolderParts.Join(request.Name, parts);
    }

    // Hive, Spark and DuckDB name each partition's folder as column=value.
    private static IEnumerable<string> Files(string folder) => Directory.EnumerateFiles(folder)
        .Concat(Directory.EnumerateDirectories(folder, "*=*").SelectMany(Files));

    private static string[] List(TableRequest request, ReadContext context)
    {
        ILookup<bool, string> paths;
        try
        {
            paths = Files(request.Path).Order(StringComparer.Ordinal)
                .Where(path => !InputFile.IsHidden(Path.GetFileName(path))).ToLookup(InputFile.HasTableExtension);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw InputFile.Unreadable(request.Name, error);
        }

        if (paths.Contains(false))
        {
            string skipped = Wording.Names(paths[false].Select(path => Path.GetFileName(path)));
            context.Notes.Add($"{request.Name}: passed over {skipped}.");
        }

        return paths.Contains(true) ? [.. paths[true]] : throw new DataFileException(
            $"{request.Name}: the folder has no file that ends in {Wording.List(InputFile.Extensions)}. "
            + "Check the path.");
    }

    // A thin stock's file may look weekly. Such files are outvoted, but times of day and dates do not mix.
    private static DatedTable Commonest(List<DatedTable> tables)
    {
        IGrouping<Period, DatedTable> most = tables.GroupBy(file => file.Frequency.Period).MaxBy(kind => kind.Count())!;
        DatedTable usual = most.First();
        DatedTable? odd = tables.Find(table => table.IsUtc != usual.IsUtc || (table.Frequency.Period != most.Key
            && (most.Count() * 2 <= tables.Count || table.Frequency.Period == Period.Intraday)));
        return odd is null ? usual : throw new DataFileException(
            $"{odd.File} is {Describe(odd)}, but {usual.File} is {Describe(usual)}. "
            + "Keep only files of one kind in the folder.");
    }

    private static string Describe(DatedTable table) => table.Frequency.Name + (table.IsUtc ? " with UTC offsets" : "");
}
