using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Text;

namespace FactorCov;

/// <summary>Replaces a file all at once, so that a failure, a kill or a power cut leaves the old one whole.</summary>
/// <remarks>The tool compiles this one file too, so it needs nothing else from the library.</remarks>
internal static class AtomicFile
{
    private const int BufferBytes = 1 << 16;
    private const int MostLinks = 40;

    private static readonly TimeSpan TimeForALoad = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan TimeForAnyReader = TimeSpan.FromSeconds(3);

    /// <summary>
    /// Gives <paramref name="write"/> a new file beside the target, flushes it to disk, and renames it.
    /// </summary>
    public static void Write(string path, Action<Stream> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        string target = FollowLinks(path);
        Unix.Status? old = OperatingSystem.IsWindows() ? null : Unix.StatusOf(target);
        if (Directory.Exists(target) || !(IsDevice(target) || Directory.Exists(Path.GetDirectoryName(target))))
        {
            throw new IOException(
                $"Cannot write '{path}': "
                + $"{(Directory.Exists(target) ? "it is a folder" : "its folder does not exist")}.");
        }

        if (IsDevice(target) || old is { IsOrdinary: false })
        {
            WriteThrough(target, write);
            return;
        }

        string temporary = Beside(target);
        try
        {
            using (FileStream file =
                new(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, BufferBytes))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    KeepRights(file, target, path);
                }

                write(file);
                FlushToDisk(file, path);
            }

            Rename(temporary, target);
        }
        catch when (File.Exists(temporary))
        {
            File.Delete(temporary);
            throw;
        }

        if (!OperatingSystem.IsWindows() && Unix.FlushFolder(Path.GetDirectoryName(target)!) is string cause)
        {
            throw new IOException(
                $"'{path}' is written, but a power cut may undo that: its folder's flush failed. {cause}.");
        }
    }

    /// <summary>Gives the new file the old one's owner, access list and mode, before anything is in it.</summary>
    [UnsupportedOSPlatform("windows")]
    private static void KeepRights(FileStream file, string target, string path)
    {
        // The owner first, since a change of owner clears some bits of the mode.
        Unix.SetOwner(file, Unix.StatusOf(target));
        if (OperatingSystem.IsLinux() && Unix.CopyAccessList(target, file) is string cause)
        {
            throw new IOException($"Cannot write '{path}': its access list cannot be kept. {cause}.");
        }

        UnixFileMode mode = File.GetUnixFileMode(target);
        try
        {
            File.SetUnixFileMode(file.SafeFileHandle, mode);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // A share such as CIFS gives every file one mode, and refuses any. That is harmless unless it shows more.
            const UnixFileMode Others = (UnixFileMode)0b000_111_111;
            if ((File.GetUnixFileMode(file.SafeFileHandle) & ~mode & Others) != 0)
            {
                throw new IOException(
                    $"Cannot write '{path}': its mode cannot be kept, and the new file would be open to more users. "
                    + "Delete the old file first, if that is acceptable.",
                    problem);
            }
        }
    }

    /// <summary>It stops at a name such as /dev/stdout, which stands for a file that is already open.</summary>
    private static string FollowLinks(string path)
    {
        string name = Path.GetFullPath(path);
        for (int links = 0; links < MostLinks; links++)
        {
            if (IsDevice(name) || new FileInfo(name).LinkTarget is not string next)
            {
                return name;
            }

            // A link's ".." is from where its folder really is.
            string folder = Path.GetDirectoryName(name)!;
            name = Path.GetFullPath(next, OperatingSystem.IsWindows() ? folder : Unix.RealPath(folder));
        }

        throw new IOException($"Cannot write '{path}': its symbolic links go round in a circle.");
    }

    private static bool IsDevice(string path) =>
        (path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal))
        || (path.StartsWith("/proc/", StringComparison.Ordinal) && path.Contains("/fd/", StringComparison.Ordinal))
        || path.StartsWith(@"\\.\", StringComparison.Ordinal);

    private static string Beside(string target) =>
        Path.Combine(Path.GetDirectoryName(target)!, $".factorcov-{Path.GetRandomFileName()}.tmp");

    /// <summary>A rename would replace a device or a pipe, so it gets a copy of the finished bytes.</summary>
    private static void WriteThrough(string device, Action<Stream> write)
    {
        using FileStream staged = File.Create(Path.GetTempFileName(), BufferBytes, FileOptions.DeleteOnClose);
        write(staged);
        staged.Position = 0;

        // Opened anew, a file behind a descriptor would be written from its start. The console's streams go on from
        // where the shell is, and any other such file is added to.
        using Stream target = device switch
        {
            "/dev/stdout" or "/dev/fd/1" or "/proc/self/fd/1" => Console.OpenStandardOutput(),
            "/dev/stderr" or "/dev/fd/2" or "/proc/self/fd/2" => Console.OpenStandardError(),
            _ => new FileStream(device, FileMode.Open, FileAccess.Write, FileShare.ReadWrite),
        };
        if (target.CanSeek && device.Contains("/fd/", StringComparison.Ordinal))
        {
            target.Seek(0, SeekOrigin.End);
        }

        staged.CopyTo(target);
    }

    private static void FlushToDisk(FileStream file, string path)
    {
        // On Unix the runtime's own flush swallows errors, and the system tells of each only once, so ours is first.
        file.Flush();
        if (!OperatingSystem.IsWindows() && Unix.Flush(file) is string cause)
        {
            throw new IOException($"Cannot write '{path}': the disk did not take it. {cause}.");
        }

        // On macOS only this also empties the drive's cache.
        if (!OperatingSystem.IsLinux())
        {
            file.Flush(flushToDisk: true);
        }
    }

    /// <summary>
    /// Windows renames nothing over an open file. A load is soon over, so it is waited for. After that the old file is
    /// moved aside, which its readers may allow, though it leaves an instant with no file under the name.
    /// </summary>
    private static void Rename(string temporary, string target)
    {
        for (long start = Stopwatch.GetTimestamp(); ; Thread.Sleep(20))
        {
            try
            {
                if (OperatingSystem.IsWindows() && Stopwatch.GetElapsedTime(start) > TimeForALoad
                    && File.Exists(target))
                {
                    ReplaceOpenFile(temporary, target);
                }
                else
                {
                    File.Move(temporary, target, overwrite: true);
                }

                return;
            }
            catch (IOException problem) when (!OperatingSystem.IsWindows() && problem.HResult == Unix.Busy)
            {
                throw new IOException(
                    $"Cannot write '{target}': it is mounted by itself, so it cannot be replaced. Mount its folder "
                    + "instead, or write another file and copy that over it.",
                    problem);
            }
            catch (Exception problem)
                when (OperatingSystem.IsWindows() && problem is IOException or UnauthorizedAccessException)
            {
                if (Stopwatch.GetElapsedTime(start) > TimeForAnyReader)
                {
                    throw new IOException(
                        $"Cannot write '{target}': another program has it open, or it is read-only. {problem.Message}",
                        problem);
                }
            }
        }
    }

    /// <summary>Without a name for the old file, a replacement that fails half-way would lose it.</summary>
    private static void ReplaceOpenFile(string temporary, string target)
    {
        string aside = Beside(target);
        try
        {
            File.Replace(temporary, target, aside, ignoreMetadataErrors: true);
        }
        catch when (File.Exists(aside) && !File.Exists(target))
        {
            File.Move(aside, target);
            throw;
        }

        File.Delete(aside);
    }
}

/// <summary>What the runtime does not offer. A flush gives the cause of its failure, or null.</summary>
file static class Unix
{
    public const int Busy = 16;

    private const int Interrupted = 4, AccessDenied = 13, Invalid = 22, NoData = 61;

    private static int NotSupported => OperatingSystem.IsLinux() ? 95 : 45;

    /// <summary>Null if there is no such file, or if this system's record of one is not known here.</summary>
    public static Status? StatusOf(string path)
    {
        // Unlike stat's, the record of statx is the same on every processor.
        const int FromCurrentFolder = -100, TypeAndOwners = 0x19;
        byte[] name = Text(path), record = new byte[256];
        try
        {
            return OperatingSystem.IsLinux() && statx(FromCurrentFolder, name, 0, TypeAndOwners, record) == 0
                    ? Parse(modeAt: 28, ownersAt: 20)
                : OperatingSystem.IsMacOS() && MacStat(name, record) == 0 ? Parse(modeAt: 4, ownersAt: 16)
                : null;
        }
        catch (EntryPointNotFoundException)
        {
            return null;
        }

        Status Parse(int modeAt, int ownersAt) => new(
            IsOrdinary: (BitConverter.ToUInt16(record, modeAt) & 0xF000) == 0x8000,
            BitConverter.ToInt32(record, ownersAt),
            BitConverter.ToInt32(record, ownersAt + sizeof(int)));
    }

    /// <summary>Only root may give a file away, but any member of its group may keep the group.</summary>
    public static void SetOwner(FileStream file, Status? old)
    {
        if (old is Status status && fchown(Descriptor(file), status.User, status.Group) != 0)
        {
            _ = fchown(Descriptor(file), -1, status.Group);
        }
    }

    /// <summary>
    /// Under an access list the mode's group bits are its mask, so the mode alone would let the group in. A file with
    /// no list must not gain its folder's default one either. Gives the cause of a failure, or null.
    /// </summary>
    public static string? CopyAccessList(string from, FileStream to)
    {
        byte[] name = Text("system.posix_acl_access"), list = new byte[1 << 16];
        nint length = getxattr(Text(from), name, list, list.Length);
        if (length < 0 && Marshal.GetLastPInvokeError() is var error && (error == NoData || error == NotSupported))
        {
            _ = fremovexattr(Descriptor(to), name);
            return null;
        }

        return length >= 0 && fsetxattr(Descriptor(to), name, list, length, 0) == 0
            ? null
            : Marshal.GetLastPInvokeErrorMessage();
    }

    public static string RealPath(string path)
    {
        byte[] real = new byte[4096];
        return realpath(Text(path), real) == 0 ? path : Encoding.UTF8.GetString(real, 0, Array.IndexOf(real, (byte)0));
    }

    public static string? Flush(FileStream file) => Flush(Descriptor(file));

    /// <summary>A rename is on disk only once its folder is. One that may not be read cannot be flushed.</summary>
    public static string? FlushFolder(string path)
    {
        nint folder = opendir(Text(path));
        if (folder == 0)
        {
            return Marshal.GetLastPInvokeError() == AccessDenied ? null : Marshal.GetLastPInvokeErrorMessage();
        }

        string? failure = Flush(dirfd(folder));
        _ = closedir(folder);
        return failure;
    }

    private static string? Flush(int descriptor)
    {
        int error;
        do
        {
            error = fsync(descriptor) == 0 ? 0 : Marshal.GetLastPInvokeError();
        }
        while (error == Interrupted);

        // Some file systems have no flush, which is no failure of one.
        return error is 0 or Invalid || error == NotSupported ? null : Marshal.GetPInvokeErrorMessage(error);
    }

    private static int Descriptor(FileStream file) => (int)file.SafeFileHandle.DangerousGetHandle();

    private static int MacStat(byte[] path, byte[] record) =>
        RuntimeInformation.ProcessArchitecture == Architecture.X64 ? stat64(path, record) : stat(path, record);

    private static byte[] Text(string path) => Encoding.UTF8.GetBytes(path + '\0');

    [DllImport("libc")]
    private static extern int statx(int folder, byte[] path, int flags, int fields, [Out] byte[] record);

    [DllImport("libc")]
    private static extern int stat(byte[] path, [Out] byte[] record);

    [DllImport("libc")]
    private static extern int stat64(byte[] path, [Out] byte[] record);

    [DllImport("libc")]
    private static extern nint realpath(byte[] path, [Out] byte[] real);

    [DllImport("libc")]
    private static extern int fchown(int descriptor, int user, int group);

    [DllImport("libc", SetLastError = true)]
    private static extern nint getxattr(byte[] path, byte[] name, [Out] byte[] value, nint size);

    [DllImport("libc", SetLastError = true)]
    private static extern int fsetxattr(int descriptor, byte[] name, byte[] value, nint size, int flags);

    [DllImport("libc")]
    private static extern int fremovexattr(int descriptor, byte[] name);

    [DllImport("libc", SetLastError = true)]
    private static extern int fsync(int descriptor);

    [DllImport("libc", SetLastError = true)]
    private static extern nint opendir(byte[] path);

    [DllImport("libc")]
    private static extern int dirfd(nint folder);

    [DllImport("libc")]
    private static extern int closedir(nint folder);

    public readonly record struct Status(bool IsOrdinary, int User, int Group);
}
