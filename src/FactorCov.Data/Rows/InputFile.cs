using System.IO.Compression;

namespace FactorCov.Data;

/// <summary>Unwraps a file into its sheets. The first bytes tell the format; the extension is never trusted.</summary>
internal sealed class InputFile : IDisposable
{
    private readonly List<FileStream> _copies = [];
    private readonly ReadContext _context;

    private InputFile(ReadContext context) => _context = context;

    /// <summary>The files of a folder that are read. They also come off the name of a file's one series.</summary>
    public static string[] Extensions => [".csv", ".tsv", ".txt", ".gz", ".zip", ".xlsx", ".xls", ".parquet"];

    public static bool HasTableExtension(string name) =>
        Extensions.Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase);

    public static string NameOf(string path) => path == "-" ? "standard input" : path;

    /// <summary>Runs <paramref name="read"/> on a file's sheets, and words every failure to get at them.</summary>
    public static T Read<T>(string path, ReadContext context, Func<IReadOnlyList<Sheet>, T> read)
    {
        string name = NameOf(path);
        if (path != "-" && !File.Exists(path))
        {
            throw new DataFileException(Directory.Exists(path)
                ? $"{name}: this is a folder. Give the path of a file."
                : $"{name}: there is no such file. Check the path.");
        }

        try
        {
            using InputFile input = new(context);
            string stored = input.Store(path, name);
            return read(input.Unwrap(name, "", () => OpenShared(stored), new FileInfo(stored).Length, depth: 0));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw Unreadable(name, error);
        }
        catch (DataFileException error) when (context.Warnings.Contains(TextEncoding.Guessed(name)))
        {
            // A refusal ends the load, so the warning that may explain it would never be seen.
            throw new DataFileException($"{error.Message}\n{TextEncoding.Guessed(name)}", error.InnerException);
        }
    }

    /// <summary>Runs <paramref name="read"/> on a file's sheets, and passes on what it had to say.</summary>
    public static T? ReadWhole<T>(
        string path,
        FileFormat? format,
        Action<string>? warn,
        Action<string>? note,
        Func<IReadOnlyList<Sheet>, ReadContext, T?> read)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(path);
        ReadContext context = new(format ?? new FileFormat(), CancellationToken.None);
        T? table = Read(path, context, sheets => read(sheets, context));
        context.Notes.Distinct().ToList().ForEach(text => note?.Invoke(text));
        context.Warnings.Distinct().ToList().ForEach(text => warn?.Invoke(text));
        return table;
    }

    public static DataFileException Unreadable(string name, Exception error) => new(
        $"{name}: cannot be read ({error.Message.TrimEnd('.')}). Check that it is whole, or save it again.", error);

    public static bool IsHidden(string name) =>
        name.StartsWith('.') || name.StartsWith("~$", StringComparison.Ordinal) || name is "Thumbs.db" or "desktop.ini";

    public void Dispose() => _copies.ForEach(copy => copy.Dispose());

    private static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);

    // A pipe can be read only once, and both sniffing and random access need more than that.
    private string Store(string path, string name)
    {
        using Stream stream = path == "-" ? _context.OpenStandardInput() : OpenShared(path);
        if (path != "-" && stream.CanSeek)
        {
            return stream.Length <= Limits.Bytes ? path : throw Limits.TooManyBytes(name, Limits.Bytes);
        }

        using LimitedStream limited = new(stream, name, Limits.Bytes);
        return Copy(limited);
    }

    private string Copy(Stream stream)
    {
        FileStream copy = new(
            Path.GetTempFileName(), FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, 1 << 16,
            FileOptions.DeleteOnClose);
        _copies.Add(copy);
        stream.CopyToAsync(copy, _context.Cancellation).WaitAsync(_context.Cancellation).GetAwaiter().GetResult();
        copy.Flush();
        return copy.Name;
    }

    private Func<Stream> Seekable(Func<Stream> open)
    {
        using Stream stream = open();
        if (stream.CanSeek)
        {
            return open;
        }

        string path = Copy(stream);
        return () => OpenShared(path);
    }

    private List<Sheet> Unwrap(string name, string title, Func<Stream> open, long packedBytes, int depth)
    {
        const int DeepestNesting = 3;
        if (depth > DeepestNesting)
        {
            throw new DataFileException($"{name}: archives are nested too deeply. Unpack the file first.");
        }

        byte[] start = new byte[4];
        using (Stream stream = open())
        {
            stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        }

        long limit = Limits.ExpandedBytes(packedBytes);
        return start switch
        {
            [0x1F, 0x8B, ..] => Unwrap(name, title, Gunzip(name, open, limit), packedBytes, depth + 1),
            [(byte)'P', (byte)'K', 3 or 5, _] => Unzip(name, Seekable(open), packedBytes, depth),
            [0xD0, 0xCF, 0x11, 0xE0] => WorkbookRows.Sheets(name, Seekable(open), _context),
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1'] =>
                [ParquetRows.Sheet(name, title, Seekable(open), limit, _context)],
            _ => [TextRows.Sheet(name, title, open, _context)],
        };
    }

    private Func<Stream> Gunzip(string name, Func<Stream> open, long limit)
    {
        Func<Stream> seekable = Seekable(open);
        return () => Gzip.Open(seekable(), name, limit);
    }

    private List<Sheet> Unzip(string name, Func<Stream> open, long packedBytes, int depth)
    {
        long limit = Limits.ExpandedBytes(packedBytes);
        using ZipArchive archive = new(open());
        if (archive.Entries.Sum(entry => (double)entry.Length) > limit)
        {
            throw Limits.TooManyBytes(name, limit);
        }

        if (archive.Entries.Any(entry => entry.FullName is "xl/workbook.xml" or "xl/workbook.bin"))
        {
            return WorkbookRows.Sheets(name, open, _context, archive.GetEntry("xl/workbook.xml"));
        }

        const int MostEntries = 100;
        string[] entries =
            [.. archive.Entries.Where(e => e.Name.Length > 0 && !IsHidden(e.Name)).Select(e => e.FullName)];
        if (entries.Length > MostEntries)
        {
            throw new DataFileException(Invariant(
                $"{name}: the archive holds more than {MostEntries} files. Unpack it and give the folder."));
        }

        return [.. entries.SelectMany(entry => entries.Length == 1
            ? Unwrap(name, "", () => OpenEntry(entry), packedBytes, depth + 1)
            : Unwrap($"{name} ({entry})", entry, () => OpenEntry(entry), packedBytes, depth + 1))];

        Stream OpenEntry(string entry)
        {
            ZipArchive reopened = new(open());
            return new LimitedStream(reopened.GetEntry(entry)!.Open(), name, limit, reopened);
        }
    }
}
