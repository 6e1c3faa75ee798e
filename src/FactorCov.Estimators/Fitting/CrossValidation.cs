using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// Chooses C by the Gaussian likelihood of held-out blocks of time. Each fold refits the factors without its block and
/// sweeps once, at the lowest candidate; the other candidates only raise the cut on those pairs.
/// </summary>
internal sealed class CrossValidation
{
    private const int Folds = 5;

    private readonly Estimator _estimator = new();
    private readonly ModelState _model = new();

    private static ReadOnlySpan<double> Candidates => [0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3];

    public double ChooseConstant(Sample sample, FitOptions options, WorkerTeam team)
    {
        int needed = Folds * (sample.Factors.Columns + 4);
        if (sample.Days < needed)
        {
            throw new ArgumentException(
                Invariant($"Cross-validation needs at least {needed} days, and there are {sample.Days}."));
        }

        using Workspace.Frame frame = team.Scratch.Enter();
        ReadOnlySpan<double> candidates = Affordable(sample.Returns.Columns);
        Span<double> losses = team.Scratch.Take(candidates.Length, 0.0);
        for (int fold = 0; fold < Folds; fold++)
        {
            int first = fold * sample.Days / Folds, end = (fold + 1) * sample.Days / Folds;
            _estimator.FitFactors(sample, options, first..end, _model, team);
            _estimator.Sweep.Run(sample, _estimator.Sweep.OmegaFor(candidates[0]), options, team);
            for (int c = 0; c < candidates.Length; c++)
            {
                Repair repair =
                    Repair.Run(_estimator.Sweep, _estimator.Sweep.OmegaFor(candidates[c]), options, _model, team);
                _estimator.Assemble(repair, options, _model, team);
                losses[c] += _model.Inverse.Exists && _model.Inverse.IsDirect
                    ? Loss(sample, first, end, options.HalfLife, team)
                    : double.PositiveInfinity;
            }
        }

        int best = TensorPrimitives.IndexOfMin(losses);
        return double.IsFinite(losses[best]) ? candidates[best] : throw new ArgumentException(
            "Cross-validation found no constant whose model has a likelihood in every fold. Allow a repair, raise the "
            + "memory budget, or give the constant.");
    }

    /// <summary>
    /// Noise alone passes the cut for fewer than p^(1 - C^2 / 2) partners of each asset. A candidate for which that
    /// runs into hundreds gives a dense matrix of noise, and is not tried.
    /// </summary>
    private static ReadOnlySpan<double> Affordable(int assets)
    {
        ReadOnlySpan<double> candidates = Candidates;
        while (Math.Pow(assets, 1 - (candidates[0] * candidates[0] / 2)) > 300)
        {
            candidates = candidates[1..];
        }

        return candidates;
    }

    /// <summary>
    /// Twice the negative log-likelihood of the held-out days, less a constant. With P the precision matrix, x a day's
    /// returns with 0 for the missing ones m, and g = P x, the known returns have exactly
    /// ln det(Sigma) + ln det(P_mm) + x' g - g_m' inv(P_mm) g_m.
    /// </summary>
    private double Loss(Sample sample, int firstDay, int endDay, double? halfLife, WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        ReadOnlySpan<Universe.History> members = _estimator.Universe.Members;
        Span<double> x = scratch.Take<double>(members.Length), g = scratch.Take<double>(members.Length);
        Span<int> missing = scratch.Take<int>(members.Length);
        double loss = 0;
        for (int day = firstDay; day < endDay; day++)
        {
            team.Cancellation.ThrowIfCancellationRequested();
            int gaps = 0;
            for (int asset = 0; asset < members.Length; asset++)
            {
                x[asset] = sample.Returns[day, members[asset].Column] - _estimator.Mean(asset);
                if (double.IsNaN(x[asset]))
                {
                    (x[asset], missing[gaps++]) = (0, asset);
                }
            }

            x.CopyTo(g);
            _model.Inverse.Solve(g, scratch);
            double full = _model.Inverse.LogDeterminant + TensorPrimitives.Dot(x, g);
            loss += DayWeights.Decay(sample.Days - 1 - day, halfLife) * (full + GapTerms(missing[..gaps], g, scratch));
        }

        return loss;
    }

    private double GapTerms(ReadOnlySpan<int> missing, ReadOnlySpan<double> g, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan columns = scratch.TakeMatrix(g.Length, missing.Length);
        MatrixSpan block = scratch.TakeMatrix(missing.Length, missing.Length);
        Span<double> part = scratch.Take<double>(missing.Length);
        columns.Clear();
        for (int j = 0; j < missing.Length; j++)
        {
            (columns[missing[j], j], part[j]) = (1, g[missing[j]]);
        }

        _model.Inverse.Solve(columns, scratch);
        for (int j = 0; j < missing.Length; j++)
        {
            for (int i = j; i < missing.Length; i++)
            {
                block[i, j] = columns[missing[i], j];
            }
        }

        if (!KernelSet.Widest.Cholesky(block, scratch).IsProven)
        {
            return double.PositiveInfinity;
        }

        Triangular.Solve(block, part);
        return DenseCholesky.LogDeterminant(block) - TensorPrimitives.SumOfSquares(part);
    }
}
