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
        FitWarning? obstacle = null;
        for (int fold = 0; fold < Folds; fold++)
        {
            int first = fold * sample.Days / Folds, end = (fold + 1) * sample.Days / Folds;
            FitFold(sample, options, first, end, team);
            _estimator.Sweep.Run(sample, _estimator.Sweep.OmegaFor(candidates[0]), options, team);
            for (int c = 0; c < candidates.Length; c++)
            {
                Repair repair =
                    Repair.Run(_estimator.Sweep, _estimator.Sweep.OmegaFor(candidates[c]), options, _model, team);
                _estimator.Assemble(repair, options, _model, team);
                obstacle = _model.Inverse.Obstacle ?? obstacle;
                losses[c] += _model.Inverse.Exists && _model.Inverse.IsDirect
                    ? new HeldOutLikelihood(sample, _estimator, _model.Inverse, options.HalfLife, team).Loss(first, end)
                    : double.PositiveInfinity;
            }
        }

        int best = TensorPrimitives.IndexOfMin(losses);
        return double.IsFinite(losses[best]) ? candidates[best] : throw new ArgumentException(
            "Cross-validation found no constant whose model has a likelihood in every fold. "
            + (obstacle?.ToString() ?? "Raise the memory budget, or give the constant."));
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

    private void FitFold(Sample sample, FitOptions options, int firstDay, int endDay, WorkerTeam team)
    {
        try
        {
            _estimator.FitFactors(sample, options, firstDay..endDay, _model, team);
        }
        catch (ArgumentException problem)
        {
            throw new ArgumentException(
                $"Cross-validation cannot fit the days outside {sample.Describe(firstDay)} to "
                + $"{sample.Describe(endDay - 1)}, so give the constant. On those days: {problem.Message}",
                problem);
        }
    }
}
