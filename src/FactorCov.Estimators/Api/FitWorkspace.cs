using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The scratch memory and threads of a fit, kept between fits. It grows to the largest problem that it has seen, with
/// room to spare, and then allocates no more. It serves one fit at a time.
/// </summary>
public sealed class FitWorkspace : IDisposable
{
    private readonly Estimator _estimator = new();
    private WorkerTeam? _team;
    private int _busy;
    private bool _disposed;

    /// <summary>
    /// The bytes held for the regression, the kept pairs and the threads' scratch, with spare room not yet touched.
    /// Other buffers, such as those of cross-validation, are not counted.
    /// </summary>
    public long Bytes => _estimator.Bytes + (_team?.Bytes ?? 0);

    /// <summary>How long each step of the last successful fit took.</summary>
    public FitTimings Timings => _estimator.Timings;

    /// <summary>
    /// Fits as <see cref="FactorModel.Fit"/> does, into storage that the caller owns. Once this workspace and that
    /// storage have each been through a fit of the same size, it allocates nothing.
    /// </summary>
    /// <param name="returns">Days by assets. NaN marks a missing return.</param>
    /// <param name="factors">The observed factors on the same days, or null for none.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    /// <param name="destination">Its earlier model is overwritten, and is lost even if the fit fails.</param>
    /// <param name="cancellation">Stops the fit.</param>
    /// <returns>The model, valid until the next fit into <paramref name="destination"/> starts.</returns>
    /// <exception cref="ArgumentException">
    /// The data cannot be fitted. The message names the asset, factor or day.
    /// </exception>
    public FactorModel Fit(
        Panel returns,
        Panel? factors,
        FitOptions? options,
        ModelStorage destination,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(destination);
        return Fit(Sample.Of(returns, factors), options ?? FitOptions.Default, destination.Model, cancellation);
    }

    /// <summary>Stops the threads. Models that were fitted here stay valid.</summary>
    public void Dispose()
    {
        _disposed = true;
        _team?.Dispose();
    }

    /// <summary>The workspace's threads, which are started again if their number has changed.</summary>
    internal WorkerTeam TeamOf(int threads)
    {
        if (_team?.Threads != threads)
        {
            _team?.Dispose();
            _team = null; // In case the new threads cannot start.
            _team = new WorkerTeam(threads);
        }

        return _team;
    }

    internal FactorModel Fit(Sample sample, FitOptions options, FactorModel model, CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (Interlocked.Exchange(ref _busy, 1) == 1)
        {
            throw new InvalidOperationException("This workspace is in use by another fit. Give each thread its own.");
        }

        try
        {
            WorkerTeam team = TeamOf(options.Threads);
            team.Cancellation = cancellation;
            _estimator.Fit(sample, options, model.UncheckedState, team);
            if (model.UncheckedState.IsReusable)
            {
                // Scratch that grew piecemeal may have no room left for the next fit's slightly different needs.
                team.Scratch.Reserve(team.Scratch.PeakBytes);
            }

            return model;
        }
        finally
        {
            Volatile.Write(ref _busy, 0);
        }
    }
}
