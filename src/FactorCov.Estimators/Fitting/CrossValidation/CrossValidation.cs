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

    // A cut that lets noise give each asset hundreds of partners makes a dense matrix of noise, and is not tried. One
    // that lets through dozens is slow to factor, and is tried only if the loss is still falling towards it.
    private const double MostPartners = 300;
    private const double CheapPartners = 60;

    private readonly FactorFit _factors = new();
    private readonly PairList _pairs = new();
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
        ReadOnlySpan<double> candidates = Candidates[CountAbove(MostPartners, sample.Returns.Columns)..];
        Span<double> losses = team.Scratch.Take(candidates.Length, 0.0);
        int costly = CountAbove(CheapPartners, sample.Returns.Columns) - (Candidates.Length - candidates.Length);
        FitWarning? obstacle = AddLosses(sample, options, candidates[costly..], losses[costly..], team);
        int best = costly + TensorPrimitives.IndexOfMin(losses[costly..]);
        if (costly > 0 && best == costly)
        {
            obstacle = AddLosses(sample, options, candidates[..costly], losses[..costly], team) ?? obstacle;
            best = TensorPrimitives.IndexOfMin(losses);
        }

        return double.IsFinite(losses[best]) ? candidates[best] : throw new ArgumentException(
            "Cross-validation found no constant whose model has a likelihood in every fold. "
            + (obstacle?.ToString() ?? "Raise the memory budget, or give the constant."));
    }

    /// <summary>
    /// How many candidates may let noise give an asset more partners than this: up to p^(1 - C^2 / 2).
    /// </summary>
    private static int CountAbove(double partners, int assets)
    {
        int count = 0;
        while (Math.Pow(assets, 1 - (Candidates[count] * Candidates[count] / 2)) > partners)
        {
            count++;
        }

        return count;
    }

    /// <summary>Scores ascending candidates on every fold, and returns why the last with no inverse had none.</summary>
    private FitWarning? AddLosses(
        Sample sample, FitOptions options, ReadOnlySpan<double> candidates, Span<double> losses, WorkerTeam team)
    {
        FitWarning? obstacle = null;
        for (int fold = 0; fold < Folds; fold++)
        {
            using Workspace.Frame frame = team.Scratch.Enter();
            int first = fold * sample.Days / Folds, end = (fold + 1) * sample.Days / Folds;
            WeightedSample data = FitFold(sample, options, first, end, team);
            ReadOnlySpan<double> deviations = InvertibleDeviations(team.Scratch);
            HeldOutLikelihood likelihood = new(data, _factors.Means(team.Scratch), first..end, options.HalfLife, team);
            PairSweep.Run(
                data,
                _factors.Residuals,
                PairSweep.OmegaFor(candidates[0], data),
                options.Scale,
                options.MemoryBudget,
                _pairs,
                team);
            for (int c = 0; c < candidates.Length; c++)
            {
                Repair repair =
                    Repair.Run(_pairs, options.Rule, PairSweep.OmegaFor(candidates[c], data), options, _model, team);
                _model.Residual.Scale(deviations, repair.Shrinkage);
                _model.Assemble(repair.EigenvalueAfter, options, team);
                obstacle = _model.Inverse.Obstacle ?? obstacle;
                losses[c] += _model.Inverse.Exists && _model.Inverse.IsDirect
                    ? likelihood.Loss(_model.Inverse)
                    : double.PositiveInfinity;
            }
        }

        return obstacle;
    }

    /// <summary>
    /// An asset that is constant outside the block stands alone and scores the same at every cut, so it need only keep
    /// the model invertible.
    /// </summary>
    private ReadOnlySpan<double> InvertibleDeviations(Workspace scratch)
    {
        Span<double> deviations = scratch.Take<double>(_factors.Deviations.Length);
        _factors.Deviations.CopyTo(deviations);
        for (int asset = 0; asset < deviations.Length; asset++)
        {
            if (_factors.IsConstant(asset))
            {
                deviations[asset] = 1;
            }
        }

        return deviations;
    }

    private WeightedSample FitFold(Sample sample, FitOptions options, int firstDay, int endDay, WorkerTeam team)
    {
        try
        {
            _model.Reset();
            WeightedSample data = _factors.Regress(sample, options, firstDay..endDay, _model.Warnings, team);
            _factors.RemoveLatentFactors(data, options, team);
            _factors.CopyTo(data, _model, team.Scratch);
            return data;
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
