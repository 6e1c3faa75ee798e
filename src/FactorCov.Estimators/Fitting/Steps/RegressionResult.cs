using FactorCov.Kernels;

namespace FactorCov;

/// <summary>What regressing the assets leaves. A step that takes this, and not a view of it, writes to it.</summary>
internal sealed class RegressionResult
{
    private readonly Matrix _residuals = new();
    private readonly Matrix _coordinates = new();
    private readonly Buffer<double> _deviations = new();
    private readonly Buffer<double> _origins = new();
    private readonly Buffer<double> _peaks = new();

    /// <summary>
    /// Days by assets, each scaled to unit length, or zero if nothing is left. A missing day holds 0 so that it drops
    /// out of every sum; no mean counts it in its divisor.
    /// </summary>
    public MatrixSpan Residuals => _residuals.Span;

    /// <summary>Regressors by assets: the coordinates along the design's basis.</summary>
    public MatrixSpan Coordinates => _coordinates.Span;

    /// <summary>The residuals' root mean squares.</summary>
    public Span<double> Deviations => _deviations.Span;

    /// <summary>One return of each asset, taken off before anything else so that a huge mean costs no digits.</summary>
    public Span<double> Origins => _origins.Span;

    /// <summary>Each residual's <see cref="StrongPairs.PeakOf"/>, taken while it is in the cache.</summary>
    public Span<double> Peaks => _peaks.Span;

    public long Bytes => _residuals.Bytes + _coordinates.Bytes + _deviations.Bytes + _origins.Bytes;

    /// <summary>Sets the shape. With the same days and assets, only the coordinates are lost.</summary>
    public void Resize(int days, int regressors, int assets)
    {
        _residuals.Resize(days, assets);
        _coordinates.Resize(regressors, assets);
        _deviations.Resize(assets);
        _origins.Resize(assets);
        _peaks.Resize(assets);
    }

    /// <summary>The rows of <see cref="Coordinates"/> that belong to the latent factors.</summary>
    public MatrixSpan LatentLoadings(Regressors regressors) =>
        Coordinates.Block(regressors.FirstLatent, 0, regressors.LatentFactors, _coordinates.Columns);
}
