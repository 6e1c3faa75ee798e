using System.Runtime;

namespace FactorCov.Cli;

/// <summary>
/// Has the runtime prepare, on another core, the methods that the last successful run of the same command called. Most
/// of a short run goes to compiling generic and vector code, which cannot be compiled ahead of time.
/// </summary>
/// <remarks>
/// The lists are kept in the tool's own folder, and hold no data. The runtime rewrites its list in place, and can crash
/// on a spoilt one. So a run takes the list away under a name of its own, and puts it back only if it succeeds.
/// </remarks>
internal sealed class StartupProfile : IDisposable
{
    private readonly string _kept, _taken;

    private StartupProfile(string command)
    {
        string folder = Directory.CreateDirectory(Path.Join(AppContext.BaseDirectory, "startup")).FullName;
        (_kept, _taken) = (Path.Join(folder, command), Path.Join(folder, Path.GetRandomFileName()));
        if (File.Exists(_kept))
        {
            File.Move(_kept, _taken);
        }

        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(Path.GetFileName(_taken));

        // It has been read, and a run that is killed should leave nothing behind.
        File.Delete(_taken);
    }

    /// <summary>Whether this run's list is worth keeping.</summary>
    public bool Succeeded { get; set; }

    /// <summary>
    /// Null for the commands that time a cold fit, and where the folder is read-only: the tool then only starts slower.
    /// </summary>
    public static StartupProfile? Start(string[] arguments)
    {
        try
        {
            return arguments is [not ("" or "bench" or "demo") and string command, ..]
                && command.All(char.IsAsciiLetterLower)
                ? new StartupProfile(command)
                : null;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        try
        {
            if (Succeeded && File.Exists(_taken))
            {
                File.Move(_taken, _kept, overwrite: true);
            }

            File.Delete(_taken);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // The command's own work is done, and the next run does without the list.
        }
    }
}
