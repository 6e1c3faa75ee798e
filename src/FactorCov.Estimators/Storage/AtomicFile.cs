namespace FactorCov;

/// <summary>Replaces a file all at once, so that a failure, a kill or a power cut leaves the old one whole.</summary>
internal static class AtomicFile
{
    /// <summary>
    /// Gives <paramref name="write"/> a new file beside the target, flushes it to disk, and renames it.
    /// </summary>
    public static void Write(string path, Action<Stream> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        FileInfo named = new(path);
        if (IsDevice(named.FullName))
        {
            WriteThrough(named.FullName, write);
            return;
        }

        string target =
            named.LinkTarget is null ? named.FullName : named.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        if (Directory.Exists(target) || !Directory.Exists(Path.GetDirectoryName(target)))
        {
            throw new IOException(
                $"Cannot write '{path}': "
                + $"{(Directory.Exists(target) ? "it is a folder" : "its folder does not exist")}.");
        }

        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".factorcov-{Path.GetRandomFileName()}.tmp");
        try
        {
            using (FileStream file = new(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(file);
                file.Flush(flushToDisk: true);
            }

            File.Move(temporary, target, overwrite: true);
        }
        catch when (File.Exists(temporary))
        {
            File.Delete(temporary);
            throw;
        }
    }

    private static bool IsDevice(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    /// <summary>Renaming would replace a device with a file, so it gets a copy of the finished bytes.</summary>
    private static void WriteThrough(string device, Action<Stream> write)
    {
        using FileStream staged = File.Create(Path.GetTempFileName(), 1 << 16, FileOptions.DeleteOnClose);
        write(staged);
        staged.Position = 0;
        using FileStream target = new(device, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        staged.CopyTo(target);
    }
}
