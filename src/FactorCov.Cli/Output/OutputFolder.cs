namespace FactorCov.Cli;

/// <summary>A destination for several files.</summary>
internal static class OutputFolder
{
    /// <summary>Makes the folder and checks each file now, not after minutes of work.</summary>
    public static OutputFile[] Prepare(string folder, IEnumerable<string> names)
    {
        if (folder == "-" || File.Exists(folder))
        {
            throw new IOException($"Cannot write to '{folder}': --out takes the name of a folder.");
        }

        Directory.CreateDirectory(folder);
        return [.. names.Select(name => OutputFile.Check(Path.Combine(folder, name)))];
    }
}
