using System.Diagnostics.CodeAnalysis;
using FactorCov.Kernels;

namespace FactorCov;

// Saving and loading.
public sealed partial class FactorModel
{
    /// <summary>Opens a saved model and factors it for solving.</summary>
    /// <param name="path">A file that <see cref="Save(string)"/> wrote, in this release or an earlier one.</param>
    /// <param name="backend">The dense back end, or null for <see cref="DenseBackend.Auto"/>.</param>
    /// <param name="threads">The threads to factor with, the caller's included.</param>
    /// <exception cref="InvalidDataException">The file is damaged, is no model, or is from a newer release.</exception>
    public static FactorModel Load(string path, DenseBackend? backend = null, int threads = 1) =>
        SavedFile.Read(path, FileKind.Model, ModelReader.Read).Factored(backend, threads);

    /// <summary>
    /// Reads a saved model from where a stream stands, and leaves the stream open just after it. The stream need not
    /// seek.
    /// </summary>
    /// <param name="stream">The saved model.</param>
    /// <param name="backend">The dense back end, or null for <see cref="DenseBackend.Auto"/>.</param>
    /// <param name="threads">The threads to factor with, the caller's included.</param>
    /// <exception cref="InvalidDataException">The data is damaged, is no model, or is from a newer release.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The first argument always tells the overloads apart.")]
    public static FactorModel Load(Stream stream, DenseBackend? backend = null, int threads = 1) =>
        SavedFile.Read(stream, FileKind.Model, ModelReader.Read).Factored(backend, threads);

    /// <summary>
    /// Saves the model. It is written under a temporary name, flushed to disk and then renamed, so a file that was at
    /// <paramref name="path"/> stays whole unless the new one is.
    /// </summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>Writes the model to a stream, which need not seek. It is flushed and left open.</summary>
    public void Save(Stream stream) => ModelWriter.Write(stream, State);

    private FactorModel Factored(DenseBackend? backend, int threads)
    {
        using WorkerTeam team = new(threads);
        ModelState model = UncheckedState;
        FitDiagnostics fit = model.Diagnostics;
        model.Inverse.Analyze(model.MemoryBudget, team.Scratch);
        model.Inverse.Factor(
            fit.Repaired ? fit.EigenvalueFloor : fit.SmallestEigenvalue, backend ?? DenseBackend.Auto, team);
        model.IsComplete = true;
        return this;
    }
}
