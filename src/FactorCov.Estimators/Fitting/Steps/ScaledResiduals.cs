using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// A regression's residuals while components are sought in them. They are scaled in place for the basis, until
/// <see cref="RemoveScores"/> makes a regression's result of them again.
/// </summary>
internal readonly ref struct ScaledResiduals
{
    /// <summary>Gives each series unit variance over its own days. This lives in the caller's frame.</summary>
    public ScaledResiduals(WeightedSample data, RegressionResult result, Workspace scratch)
    {
        Result = result;
        Units = scratch.Take<double>(data.Assets);
        Deviations = scratch.Take(data.Assets, 1.0);
        result.Deviations.CopyTo(Units);
        for (int asset = 0; asset < data.Assets && data.HasGaps; asset++)
        {
            Scale(asset, Math.Sqrt(data.Histories[asset].Coverage));
        }
    }

    public RegressionResult Result { get; }

    /// <summary>Days by assets.</summary>
    public MatrixSpan Series => Result.Residuals;

    /// <summary>
    /// What each series must be multiplied by to give the residual in its own units; 0 for a zero series.
    /// </summary>
    public Span<double> Units { get; }

    /// <summary>Each series' standard deviation as it is now scaled.</summary>
    public Span<double> Deviations { get; }

    /// <summary>Puts all series in one unit, that of the most volatile.</summary>
    public void RestoreVariances()
    {
        double largest = TensorPrimitives.Max<double>(Units);
        for (int asset = 0; asset < Units.Length; asset++)
        {
            if (Units[asset] > 0)
            {
                Scale(asset, Deviations[asset] = Units[asset] / largest);
                Units[asset] = largest;
            }
        }
    }

    public void Scale(int asset, double factor) =>
        TensorPrimitives.Multiply(Series.Column(asset), factor, Series.Column(asset));

    /// <summary>Regresses the scores out. Assets with gaps start again from their real returns.</summary>
    public void RemoveScores(WeightedSample data, Regressors regressors, WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        OwnDaysGram ownDays = new(regressors.Basis, team.Scratch);
        AssetBatches.Run(new RemoveJob(data, regressors, ownDays, Units, Result), data.Assets, team);
    }

    private readonly ref struct RemoveJob(
        WeightedSample data,
        Regressors regressors,
        OwnDaysGram ownDays,
        ReadOnlySpan<double> units,
        RegressionResult result) : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly Regressors _regressors = regressors;
        private readonly OwnDaysGram _ownDays = ownDays;
        private readonly ReadOnlySpan<double> _units = units;

        public void Run(int first, int count, Workspace scratch)
        {
            MatrixSpan residuals = result.Residuals.ColumnRange(first, count);
            MatrixSpan loadings = result.LatentLoadings(_regressors).ColumnRange(first, count);
            KernelSet.Widest.Multiply(
                _ownDays.ByDay.Block(_regressors.FirstLatent, 0, loadings.Rows, residuals.Rows),
                residuals,
                loadings,
                Update.Overwrite,
                scratch);
            KernelSet.Widest.Multiply(_regressors.Scores, loadings, residuals, Update.Subtract, scratch);
            for (int asset = first; asset < first + count; asset++)
            {
                if (_data.Histories[asset].HasGaps)
                {
                    Regression.Fit(_data, asset, _regressors, _ownDays, result, scratch);
                    continue;
                }

                double unit = _units[asset];
                TensorPrimitives.Multiply(loadings.Column(asset - first), unit, loadings.Column(asset - first));
                result.Finish(asset, lengthBefore: unit > 0 ? result.Deviations[asset] / unit : 0, unit);
            }
        }
    }
}
