namespace FactorCov.Cli;

/// <summary>A destination that was checked before the long work, and is replaced whole or not at all.</summary>
internal sealed class OutputFile
{
    private OutputFile(string name) => Name = name;

    /// <summary>The path as the user gave it.</summary>
    public string Name { get; }

    /// <summary>Refuses a path that cannot be written, or that the command also reads.</summary>
    public static OutputFile Check(string path, params IEnumerable<string?> inputs)
    {
        // Standard output is open already, whatever stands behind it.
        if (path is "/dev/stdout" or "/dev/stderr")
        {
            return new OutputFile(path);
        }

        string target = Resolve(path), folder = Path.GetDirectoryName(target) ?? target;
        string[] sources = [.. inputs.OfType<string>().Select(Resolve)];
        StringComparer paths = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        string? obstacle = path == "-" ? "--out takes the name of a file"
            : Directory.Exists(target) || Path.EndsInDirectorySeparator(path) ? "it is a folder"
            : !Directory.Exists(folder) ? "its folder does not exist"
            : sources.Contains(target, paths) ? "it is an input of this command. Choose another --out"
            : sources.Contains(folder, paths) && !paths.Equals(Path.GetExtension(target), ".fcov")
                ? "its folder is an input of this command. Choose another folder, or the extension .fcov"
            : !CanCreateIn(folder) ? "no file can be created in its folder"
            : null;
        return obstacle is null ? new OutputFile(path) : throw new IOException($"Cannot write '{path}': {obstacle}.");
    }

    /// <summary>As <see cref="Check"/>, for a command that prints its result unless it is given a path.</summary>
    public static OutputFile? CheckOptional(string? path, params IEnumerable<string?> inputs) =>
        path is null ? null : Check(path, inputs);

    public void Write(Action<Stream> write) => AtomicFile.Write(Name, write);

    private static bool CanCreateIn(string folder)
    {
        try
        {
            File.Create(Path.Combine(folder, $".{Path.GetRandomFileName()}"), 0, FileOptions.DeleteOnClose).Dispose();
            return true;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    // Follows links in every part of the path, so that two names of one file compare equal.
    private static string Resolve(string path)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(path) is not string folder)
        {
            return path;
        }

        FileInfo file = new(Path.Combine(Resolve(folder), Path.GetFileName(path)));
        return file.LinkTarget is null ? file.FullName : Resolve(file.ResolveLinkTarget(true)!.FullName);
    }
}
