using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Step 1: least squares of each asset on the design, over the days that the asset has.</summary>
internal sealed class Regression(DayWeights weights, Universe universe, Design design)
{
    public const int AssetsPerTask = 48;

    // With one regressor to eight days, fitting noise adds under 2% to the residual variance.
    private const double DaysPerLatentFactor = 8;

    private readonly Matrix _residuals = new();
    private readonly Matrix _coordinates = new();
    private readonly Buffer<double> _deviations = new();
    private readonly Buffer<double> _origins = new();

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
    public ReadOnlySpan<double> Origins => _origins.Span;

    public int Tasks => WorkerTeam.TasksFor(universe.Count, AssetsPerTask);

    public long Bytes => _residuals.Bytes + _coordinates.Bytes + _deviations.Bytes + _origins.Bytes;

    public void Run(Sample sample, WorkerTeam team)
    {
        _residuals.Resize(sample.Days, universe.Count);
        _coordinates.Resize(design.Regressors, universe.Count);
        _deviations.Resize(universe.Count);
        _origins.Resize(universe.Count);
        team.Run(new Job(this, sample), Tasks);
    }

    /// <summary>Makes room for coordinates along the latent factors, keeping those already found.</summary>
    public void AddLatent(Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan known = scratch.TakeMatrix(_coordinates.Rows, _coordinates.Columns);
        _coordinates.View.CopyTo(known);
        known.View.CopyTo(_coordinates.Resize(design.Regressors, known.Columns).Block(0, 0, known.Rows, known.Columns));
    }

    /// <summary>Regresses one asset, from its returns, on all the regressors that the design now has.</summary>
    public void Fit(Sample sample, int asset, Workspace scratch)
    {
        Universe.History history = universe.Members[asset];
        ReadOnlySpan<double> returns = sample.Returns.Column(history.Column);
        Span<double> residual = Residuals.Column(asset), coordinates = Coordinates.Column(asset);
        double origin = _origins[asset] = design.FirstFactor == 1 ? LastKnown(returns) : 0;
        TensorPrimitives.AddMultiply(returns, -origin, weights.Roots, residual);
        if (history.HasGaps)
        {
            ClearGaps(returns, residual);
        }

        double own = Math.Sqrt(history.Coverage), before = TensorPrimitives.Norm(residual);
        double spread = before > 0 ? before / own : Math.Abs(TensorPrimitives.MaxMagnitude(residual));
        if (Magnitudes.IsConstant(spread, origin))
        {
            coordinates.Clear();
            Finish(asset, lengthBefore: double.PositiveInfinity, unit: 0);
            return;
        }

        Magnitudes.Check(spread, "Asset", sample.AssetNames[history.Column]);
        if (history.HasGaps)
        {
            RemoveOnOwnDays(sample, history, residual, coordinates, scratch);
        }
        else
        {
            GramSchmidt.Remove(design.Basis, residual, coordinates);
        }

        Finish(asset, before, unit: 1 / own);
    }

    /// <summary>Scales an asset's residual to unit length, and records that length times a unit as its deviation.</summary>
    public void Finish(int asset, double lengthBefore, double unit)
    {
        Span<double> residual = Residuals.Column(asset);
        double length = GramSchmidt.Normalize(residual);
        if (Magnitudes.IsExplained(length, lengthBefore))
        {
            residual.Clear();
            length = 0;
        }

        _deviations[asset] = length * unit;
    }

    private static void ClearGaps(ReadOnlySpan<double> returns, Span<double> series)
    {
        for (int day = 0; day < returns.Length; day++)
        {
            series[day] = double.IsNaN(returns[day]) ? 0 : series[day];
        }
    }

    private double LastKnown(ReadOnlySpan<double> returns)
    {
        int day = returns.Length - 1;
        while (double.IsNaN(returns[day]) || weights.Roots[day] == 0)
        {
            day--;
        }

        return returns[day];
    }

    /// <summary>The basis is not orthonormal on part of the days, so an asset with gaps needs a QR of its own.</summary>
    private void RemoveOnOwnDays(
        Sample sample, Universe.History history, Span<double> residual, Span<double> coordinates, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        int used = design.FirstLatent + LatentFactorsFor(history);
        MatrixSpan basis = scratch.TakeMatrix(residual.Length, used), upper = scratch.TakeMatrix(used, used);
        Span<double> present = scratch.Take(residual.Length, 1.0);
        ClearGaps(sample.Returns.Column(history.Column), present);
        for (int k = 0; k < used; k++)
        {
            TensorPrimitives.Multiply(design.Basis.Column(k), present, basis.Column(k));
            if (GramSchmidt.Extend(basis, k, upper.Column(k), scratch) < Design.Dependent)
            {
                used = k >= design.FirstLatent ? k : throw new ArgumentException(
                    $"Factor '{sample.FactorNames[k - design.FirstFactor]}' is constant or collinear on the days that "
                    + $"asset '{sample.AssetNames[history.Column]}' has. Remove one of the two.");
            }
        }

        coordinates.Clear();
        GramSchmidt.Remove(basis.ColumnRange(0, used), residual, coordinates[..used]);
        for (int k = used - 1; k >= 0; k--)
        {
            coordinates[k] /= upper[k, k];
            TensorPrimitives.MultiplyAdd(upper.Column(k)[..k], -coordinates[k], coordinates[..k], coordinates[..k]);
        }
    }

    /// <summary>
    /// A short history takes only the leading latent factors: as many as its days can support, or as many a day as a
    /// full history has. What the others would explain stays in its residual variance.
    /// </summary>
    private int LatentFactorsFor(Universe.History history)
    {
        double share = Math.Min(1, history.EffectiveDays / weights.EffectiveDays);
        double supported = Math.Max(history.EffectiveDays / DaysPerLatentFactor, design.LatentFactors * share);
        return Math.Min((int)Math.Round(supported), Math.Min(design.LatentFactors, history.Days - design.FirstLatent - 2));
    }

    private readonly ref struct Job(Regression regression, Sample sample) : IJob
    {
        private readonly Sample _sample = sample;

        public void Run(int task, Workspace scratch)
        {
            int end = Math.Min(regression.Deviations.Length, (task + 1) * AssetsPerTask);
            for (int asset = task * AssetsPerTask; asset < end; asset++)
            {
                regression.Fit(_sample, asset, scratch);
            }
        }
    }
}
