namespace FactorCov;

/// <summary>Replaces a file all at once, so that a failure, a kill or a power cut leaves the old one whole.</summary>
internal static class AtomicFile
{
    /// <summary>Gives <paramref name="write"/> a new file beside the target, flushes it to disk, and renames it.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        FileInfo named = new(path);
        string target = named.LinkTarget is null ? named.FullName : named.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        if (Directory.Exists(target) || !Directory.Exists(Path.GetDirectoryName(target)))
        {
            throw new IOException($"Cannot write '{path}': {(Directory.Exists(target) ? "it is a folder" : "its folder does not exist")}.");
        }

        // Renaming would replace a device or a pipe with a file.
        if (target.StartsWith("/dev/", StringComparison.Ordinal) && !target.StartsWith("/dev/shm/", StringComparison.Ordinal))
        {
            throw new IOException($"Cannot write '{path}': it is a device, not a file.");
        }

        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".factorcov-{Path.GetRandomFileName()}.tmp");
        try
        {
            using (FileStream file = new(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, bufferSize: 1 << 16))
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
}
