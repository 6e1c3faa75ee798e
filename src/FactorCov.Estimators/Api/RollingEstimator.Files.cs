namespace FactorCov;

// Saving and loading.
public sealed partial class RollingEstimator
{
    /// <summary>
    /// Opens a saved window. There is no model until <see cref="Refit"/>, which gives the one that the saved estimator
    /// would have given under the same options.
    /// </summary>
    /// <param name="path">A file that <see cref="Save(string)"/> wrote, in this release or an earlier one.</param>
    /// <param name="options">The options, which are not saved.</param>
    /// <exception cref="InvalidDataException">The file is damaged, is another kind, or is too new.</exception>
    public static RollingEstimator Load(string path, FitOptions options) =>
        new(SavedFile.Read(path, FileKind.Estimator, WindowFile.Read), options);

    /// <summary>The same from a stream, which need not seek. It is left open, just after the window.</summary>
    /// <exception cref="InvalidDataException">The data is damaged, is another kind, or is too new.</exception>
    public static RollingEstimator Load(Stream stream, FitOptions options) =>
        new(SavedFile.Read(stream, FileKind.Estimator, WindowFile.Read), options);

    /// <summary>
    /// Saves the names and the window of days. A file that was at <paramref name="path"/> stays whole unless the new
    /// one is.
    /// </summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>The same to a stream, which need not seek. It is flushed and left open.</summary>
    public void Save(Stream stream)
    {
        lock (_writer)
        {
            WindowFile.Write(stream, _window);
        }
    }
}
