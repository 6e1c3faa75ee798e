using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Step 1: least squares of each asset on the design, over the days that the asset has.</summary>
internal sealed class Regression(DayWeights weights, Universe universe, Design design)
{
    public const int AssetsPerTask = 48;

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

    /// <summary>
    /// Makes room for coordinates along the latent factors, keeping those along the other regressors.
    /// </summary>
    public void AddLatent(Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan known = scratch.TakeMatrix(design.FirstLatent, _coordinates.Columns);
        _coordinates.View.Block(0, 0, known.Rows, known.Columns).CopyTo(known);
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
            OwnDaysRegression.ClearGaps(returns, residual);
        }

        double own = Math.Sqrt(history.Coverage), before = TensorPrimitives.Norm(residual);
        double spread = before > 0 ? before / own : Math.Abs(TensorPrimitives.MaxMagnitude(residual));
        if (design.FirstFactor == 1 ? RoundingLimits.IsConstant(spread, origin) : RoundingLimits.IsConstant(returns))
        {
            coordinates.Clear();
            Finish(asset, lengthBefore: double.PositiveInfinity, unit: 0);
            return;
        }

        using Workspace.Frame frame = scratch.Enter();
        RoundingLimits.Check(spread, "Asset", sample.AssetNames[history.Column]);
        if (history.HasGaps)
        {
            new OwnDaysRegression(sample, history, design, weights, scratch).Remove(residual, coordinates);
        }
        else
        {
            GramSchmidt.Remove(design.Basis, residual, coordinates);
        }

        Finish(asset, before, unit: 1 / own);
    }

    /// <summary>
    /// Scales an asset's residual to unit length, and records that length times a unit as its deviation.
    /// </summary>
    public void Finish(int asset, double lengthBefore, double unit)
    {
        Span<double> residual = Residuals.Column(asset);
        double length = GramSchmidt.Normalize(residual);
        if (RoundingLimits.IsExplained(length, lengthBefore))
        {
            residual.Clear();
            length = 0;
        }

        _deviations[asset] = length * unit;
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
