using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>The residuals' leading principal components over time join the factors and are regressed out.</summary>
internal sealed class LatentFactors
{
    // The relative residual of the eigenvectors. Filling gaps moves them by far more than the looser one.
    private const double Exact = 1e-11;
    private const double BeforeFilling = 1e-2;
    private const double FarAbove = 1.1;

    private readonly FactorVisibility _visibility = new();

    /// <summary>Adds the scores to a design, and brings the result of a regression on it up to date.</summary>
    public void Run(WeightedSample data, FitOptions options, Design design, RegressionResult result, WorkerTeam team)
    {
        int? count = options.LatentFactors;
        if (count == 0)
        {
            return;
        }

        using Workspace.Frame frame = team.Scratch.Enter();
        ScaledResiduals series = new(data, result, team.Scratch);
        if (options.LatentBasis == LatentBasis.Covariance)
        {
            // The noise edge is known only for unit variances, so the count always comes from correlations.
            count ??= FindScores(data, count: null, series, design, team);
            series.RestoreVariances();
        }

        if (FindScores(data, count, series, design, team) is int found && found < options.LatentFactors)
        {
            throw new ArgumentException(
                Invariant($"Too many latent factors: {count} were asked for, but {data.Assets} assets over ")
                + Invariant($"{data.WeightedDays} days, after {design.Regressors.FirstLatent} other regressors, ")
                + Invariant($"leave room for {found}."));
        }

        Regression.Run(data, design.Regressors, result, team);
        MatrixSpan loadings = result.LatentLoadings(design.Regressors);
        if (data.HasGaps && loadings.Rows > 0)
        {
            _visibility.Correct(data, design.Scores, loadings, result.Deviations, team.Scratch);
        }

        Orient(design.Scores, loadings);
    }

    /// <summary>
    /// A component's sign is arbitrary. Choose the one on which the assets load positively on the whole.
    /// </summary>
    private static void Orient(MatrixSpan scores, MatrixSpan loadings)
    {
        Span<double> entries = loadings.Data;
        for (int k = 0; k < loadings.Rows; k++)
        {
            double sum = 0;
            for (int at = k; at < entries.Length; at += loadings.Stride)
            {
                sum += entries[at];
            }

            if (sum < 0)
            {
                TensorPrimitives.Negate(scores.Column(k), scores.Column(k));
                for (int at = k; at < entries.Length; at += loadings.Stride)
                {
                    entries[at] = -entries[at];
                }
            }
        }
    }

    /// <summary>
    /// Puts the components in the design, and returns how many there are: the count, if there is room.
    /// </summary>
    /// <remarks>
    /// Gaps split a strong factor in two: beside it comes a spurious component, that factor on the days which the short
    /// histories have. It is no risk, and would take their exposure away from the real one. So components are accepted
    /// in stages, only down to the size that a spurious one could have. Filling the gaps from those removes what they
    /// gave rise to before the next stage.
    /// </remarks>
    private int FindScores(WeightedSample data, int? count, ScaledResiduals series, Design design, WorkerTeam team)
    {
        double spuriousShare = Math.Min(1.0 / 3, 2 * data.MissingShare);
        int varying = data.Assets - series.Units.Count(0.0), known = design.Regressors.FirstLatent;
        using Workspace.Frame whole = team.Scratch.Enter();
        FilledGram gram = new(data, series.Series, team);
        for (int accepted = 0; ;)
        {
            using Workspace.Frame frame = team.Scratch.Enter();
            PrincipalComponents components = new(series.Series, gram.Current(team), varying, known, team);
            int most = Math.Min(
                count ?? (components.Rank / FactorCount.DimensionsPerFactor), Math.Max(0, components.Rank - 1));

            // Counting takes the third power of the matrix, so a stage that stays far above the noise goes without.
            double spurious = data.HasGaps && accepted < most ? spuriousShare * components.Value(accepted) : 0;
            bool farAbove = count is null && spurious > FarAbove * FactorCount.NoiseEdge(varying, data.EffectiveDays);
            int target =
                count is null && !farAbove ? Math.Min(components.CountFactors(data.EffectiveDays), most) : most;
            accepted = data.HasGaps && accepted < target
                ? Math.Max(components.CountAbove(spurious, target), accepted + 1)
                : target;
            components.SetScores(accepted, data.HasGaps ? BeforeFilling : Exact, design);
            bool isLast = accepted == target && !farAbove;
            if (data.HasGaps && accepted > 0)
            {
                GapFilling.Run(data, series, design, _visibility, isLast, team);
            }

            if (isLast)
            {
                return accepted;
            }
        }
    }
}
