using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Least squares of each asset on the regressors, over the days that the asset has.</summary>
internal static class Regression
{
    private const int FewRegressors = 8;

    public static void Run(WeightedSample data, Regressors regressors, RegressionResult result, WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        result.Resize(data.Days, regressors.Count, data.Assets);
        OwnDaysGram ownDays = new(data, regressors.Basis, team.Scratch);
        AssetBatches.Run(new Job(data, regressors, ownDays, result), data.Assets, team);
    }

    private readonly ref struct Job(
        WeightedSample data, Regressors regressors, OwnDaysGram ownDays, RegressionResult result) : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly Regressors _regressors = regressors;
        private readonly OwnDaysGram _ownDays = ownDays;

        public void Run(int first, int count, Workspace scratch)
        {
            // With few regressors there is nothing to share among assets, and one alone stays in the first-level cache.
            int each = _regressors.Count <= FewRegressors ? 1 : count;
            for (int asset = first; asset < first + count; asset += each)
            {
                using Workspace.Frame frame = scratch.Enter();
                Fit(asset, each, scratch);
            }
        }

        private void Fit(int first, int count, Workspace scratch)
        {
            MatrixSpan series = result.Residuals.ColumnRange(first, count);
            MatrixSpan coordinates = result.Coordinates.ColumnRange(first, count);
            MatrixSpan toRemove = scratch.TakeMatrix(_regressors.Count, count);
            Span<double> lengths = scratch.Take<double>(count);
            for (int j = 0; j < count; j++)
            {
                lengths[j] = Load(first + j, series.Column(j));
            }

            if (count == 1)
            {
                KernelSet.Widest.Project(_regressors.Basis, series.Column(0), toRemove.Column(0));
            }
            else
            {
                KernelSet.Widest.Multiply(_ownDays.ByDay, series, toRemove, Update.Overwrite, scratch);
            }

            toRemove.View.CopyTo(coordinates);
            for (int j = 0; j < count; j++)
            {
                if (_data.Histories[first + j].HasGaps && lengths[j] > 0)
                {
                    SolveOnOwnDays(first + j, toRemove.Column(j), scratch);
                }
            }

            if (count == 1)
            {
                KernelSet.Widest.Combine(-1, _regressors.Basis, toRemove.Column(0), series.Column(0));
            }
            else
            {
                KernelSet.Widest.Multiply(_regressors.Basis, toRemove, series, Update.Subtract, scratch);
            }

            for (int j = 0; j < count; j++)
            {
                Finish(first + j, lengths[j]);
            }
        }

        /// <summary>
        /// Writes an asset's weighted returns, and returns their length. A constant asset's are zero.
        /// </summary>
        private double Load(int asset, Span<double> series)
        {
            ReadOnlySpan<double> returns = _data.Returns(asset);
            bool intercept = _regressors.FirstFactor == 1;
            double origin = result.Origins[asset] = intercept ? LastKnown(asset) : 0;
            TensorPrimitives.AddMultiply(returns, -origin, _data.Roots, series);
            _data.ClearGaps(asset, series);
            double length = TensorPrimitives.Norm(series), own = Math.Sqrt(_data.Histories[asset].Coverage);
            double spread = length > 0 ? length / own : Math.Abs(TensorPrimitives.MaxMagnitude(series));
            if (intercept ? RoundingLimits.IsConstant(spread, origin) : RoundingLimits.IsConstant(returns))
            {
                series.Clear();
                return 0;
            }

            RoundingLimits.Check(spread, "Asset", _data.Name(asset));
            return length;
        }

        /// <summary>
        /// Turns an asset's products with the basis into its coordinates, and what is still to be removed.
        /// </summary>
        private void SolveOnOwnDays(int asset, Span<double> toRemove, Workspace scratch)
        {
            using Workspace.Frame frame = scratch.Enter();
            Span<double> coordinates = result.Coordinates.Column(asset);
            OwnDaysRegression regression = new(_data, asset, _regressors, _ownDays, scratch);
            regression.Solve(coordinates);
            coordinates.CopyTo(toRemove);
            if (regression.NeedsRefinement)
            {
                Span<double> series = result.Residuals.Column(asset);
                KernelSet.Widest.Combine(-1, _regressors.Basis, coordinates, series);
                _data.ClearGaps(asset, series);
                KernelSet.Widest.Project(_regressors.Basis, series, toRemove);
                regression.Solve(toRemove);
                TensorPrimitives.Add(coordinates, toRemove, coordinates);
            }
        }

        /// <summary>Scales an asset's residual to unit length, and records its deviation.</summary>
        private void Finish(int asset, double lengthBefore)
        {
            Span<double> residual = result.Residuals.Column(asset);
            _data.ClearGaps(asset, residual);
            double length = GramSchmidt.Normalize(residual);
            if (RoundingLimits.IsExplained(length, lengthBefore))
            {
                residual.Clear();
                length = 0;
            }

            result.Deviations[asset] = length / Math.Sqrt(_data.Histories[asset].Coverage);
            result.Peaks[asset] = StrongPairs.PeakOf(residual);
        }

        private double LastKnown(int asset)
        {
            ReadOnlySpan<double> returns = _data.Returns(asset);
            int day = returns.Length - 1;
            while (double.IsNaN(returns[day]) || _data.Roots[day] == 0)
            {
                day--;
            }

            return returns[day];
        }
    }
}
