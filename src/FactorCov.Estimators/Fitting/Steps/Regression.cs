using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Least squares of each asset on the regressors, over the days that the asset has.</summary>
internal static class Regression
{
    public static void Run(WeightedSample data, Regressors regressors, RegressionResult result, WorkerTeam team)
    {
        result.Resize(data.Days, regressors.Count, data.Assets);
        using Workspace.Frame frame = team.Scratch.Enter();
        AssetBatches.Run(
            new Job(data, regressors, new OwnDaysGram(regressors.Basis, team.Scratch), result), data.Assets, team);
    }

    /// <summary>Regresses one asset, from its returns.</summary>
    public static void Fit(
        in WeightedSample data,
        int asset,
        Regressors regressors,
        OwnDaysGram ownDays,
        RegressionResult result,
        Workspace scratch)
    {
        Universe.History history = data.Histories[asset];
        ReadOnlySpan<double> returns = data.Returns(asset);
        Span<double> residual = result.Residuals.Column(asset), coordinates = result.Coordinates.Column(asset);
        bool intercept = regressors.FirstFactor == 1;
        double origin = result.Origins[asset] = intercept ? LastKnown(returns, data.Roots) : 0;
        TensorPrimitives.AddMultiply(returns, -origin, data.Roots, residual);
        data.ClearGaps(asset, residual);

        double own = Math.Sqrt(history.Coverage), before = TensorPrimitives.Norm(residual);
        double spread = before > 0 ? before / own : Math.Abs(TensorPrimitives.MaxMagnitude(residual));
        if (intercept ? RoundingLimits.IsConstant(spread, origin) : RoundingLimits.IsConstant(returns))
        {
            coordinates.Clear();
            result.Finish(asset, lengthBefore: double.PositiveInfinity, unit: 0);
            return;
        }

        using Workspace.Frame frame = scratch.Enter();
        RoundingLimits.Check(spread, "Asset", data.Name(asset));
        if (history.HasGaps)
        {
            new OwnDaysRegression(data, asset, regressors, ownDays, scratch).Remove(residual, coordinates);
        }
        else
        {
            GramSchmidt.Remove(regressors.Basis, residual, coordinates);
        }

        result.Finish(asset, before, unit: 1 / own);
    }

    private static double LastKnown(ReadOnlySpan<double> returns, ReadOnlySpan<double> roots)
    {
        int day = returns.Length - 1;
        while (double.IsNaN(returns[day]) || roots[day] == 0)
        {
            day--;
        }

        return returns[day];
    }

    private readonly ref struct Job(
        WeightedSample data, Regressors regressors, OwnDaysGram ownDays, RegressionResult result) : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly Regressors _regressors = regressors;
        private readonly OwnDaysGram _ownDays = ownDays;

        public void Run(int first, int count, Workspace scratch)
        {
            for (int asset = first; asset < first + count; asset++)
            {
                Fit(_data, asset, _regressors, _ownDays, result, scratch);
            }
        }
    }
}
