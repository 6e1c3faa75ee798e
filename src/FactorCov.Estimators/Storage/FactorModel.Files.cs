using FactorCov.Kernels;

namespace FactorCov;

// Saving and loading.
public sealed partial class FactorModel
{
    /// <summary>Opens a saved model and factors it for solving.</summary>
    /// <param name="path">A file that <see cref="Save"/> wrote, in this release or an earlier one.</param>
    /// <param name="backend">The dense back end, or null for <see cref="DenseBackend.Auto"/>.</param>
    /// <param name="threads">The threads to factor with, the caller's included.</param>
    /// <exception cref="InvalidDataException">The file is damaged, is no model, or is from a newer release.</exception>
    public static FactorModel Load(string path, DenseBackend? backend = null, int threads = 1)
    {
        FactorModel model = new(isReusable: false);
        using WorkerTeam team = new(threads);
        ModelReader.Read(path, model.UncheckedState, backend ?? DenseBackend.Auto, team);
        return model;
    }

    /// <summary>
    /// Saves the model. It is written under a temporary name, flushed to disk and then renamed, so a file that was at
    /// <paramref name="path"/> stays whole unless the new one is.
    /// </summary>
    public void Save(string path) => ModelWriter.Write(path, State);
}
