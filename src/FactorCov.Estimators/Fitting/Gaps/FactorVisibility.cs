using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Deals with the days on which most of the assets that carry a latent factor are missing.</summary>
/// <remarks>
/// <para>
/// Such a day's score is extrapolated from the few assets left. It is doubted, more so as their share of the squared
/// loadings falls below a half. If they are also too few to tell the factor from their own noise, the factor is unseen
/// that day and its score is set to zero. Otherwise they would be regressed on that noise and seem to move with it.
/// </para>
/// <para>
/// Scores have a mean square of 1 over all days, but these days are no evidence of the factor's size. So in the end
/// each loading is scaled as if the score had been as large on them as on the asset's other days.
/// </para>
/// </remarks>
internal sealed class FactorVisibility
{
    private const double TrustedShare = 0.5;
    private const double Unseen = 1;

    // To see a factor, the assets present must give it an eigenvalue of this many times their noise edge.
    private const double Visible = 2;

    // The part of a residual variance that stays, however much an unseen factor may account for.
    private const double LeastResidual = 0.25;

    /// <summary>Factors by days: from 0, for a score that is trusted, to <see cref="Unseen"/>.</summary>
    private readonly Matrix _doubts = new();

    /// <summary>Judges every day, and zeroes the scores where their factor is unseen.</summary>
    /// <param name="data">The data.</param>
    /// <param name="loadings">Factors by assets, for the series as they are scaled for the basis.</param>
    /// <param name="deviations">Those series' standard deviations.</param>
    /// <param name="scores">Days by factors.</param>
    /// <param name="scratch">Scratch.</param>
    public void Judge(
        WeightedSample data, MatrixView loadings, ReadOnlySpan<double> deviations, MatrixSpan scores, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        int factors = loadings.Rows;
        MatrixView present = SumOverPresent(data, loadings, deviations, scratch);
        MatrixSpan doubts = _doubts.Resize(factors, data.Days);
        for (int k = 0; k < factors; k++)
        {
            double most = double.Epsilon;
            for (int day = 0; day < data.Days; day++)
            {
                most = Math.Max(most, data.Roots[day] > 0 ? present[k, day] : 0);
            }

            for (int day = 0; day < data.Days; day++)
            {
                double doubt = Math.Clamp(1 - (present[k, day] / most / TrustedShare), 0, Math.BitDecrement(Unseen));
                bool unseen = doubt > 0 && present[factors + k, day] < Visible * FactorCount.NoiseEdge(present[2 * factors, day], data.EffectiveDays);
                (doubts[k, day], scores[day, k]) = unseen ? (Unseen, 0) : (doubt, scores[day, k]);
            }
        }
    }

    /// <summary>
    /// Scales the final loadings. What a factor did to an asset while it was unseen moves out of the residual
    /// deviation.
    /// </summary>
    public void Correct(
        WeightedSample data, MatrixView scores, MatrixSpan loadings, Span<double> deviations, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        MatrixView terms = DailyTerms(data, scores, scratch);
        Span<double> present = scratch.Take<double>(data.Days), missing = scratch.Take<double>(data.Days);
        Span<double> own = scratch.Take<double>(terms.Columns), lacked = scratch.Take<double>(terms.Columns);
        Span<double> whole = scratch.Take<double>(terms.Columns), none = scratch.Take(terms.Columns, 0.0);
        present.Fill(1);
        KernelSet.Widest.Project(terms, present, whole);
        for (int asset = 0; asset < data.Assets; asset++)
        {
            Universe.History history = data.Histories[asset];
            if (!history.HasGaps)
            {
                deviations[asset] = Rescale(loadings.Column(asset), deviations[asset], history.Coverage, whole, none);
                continue;
            }

            present.Fill(1);
            Presence.ClearGaps(data.Returns(asset), present);
            TensorPrimitives.Subtract(1, present, missing);
            KernelSet.Widest.Project(terms, present, own);
            KernelSet.Widest.Project(terms, missing, lacked);
            deviations[asset] = Rescale(loadings.Column(asset), deviations[asset], history.Coverage, own, lacked);
        }
    }

    /// <summary>
    /// Scales one asset's loadings, given the daily terms summed over its own days and over those that it lacks.
    /// Returns the residual deviation that is left.
    /// </summary>
    private static double Rescale(
        Span<double> loadings, double deviation, double coverage, ReadOnlySpan<double> own, ReadOnlySpan<double> lacked)
    {
        double variance = deviation * deviation, claimed = 0;
        for (int k = 0; k < loadings.Length; k++)
        {
            claimed += loadings[k] * loadings[k] * Usual(own, k) * own[(4 * k) + 3] / coverage;
        }

        // The loadings gain only what the residual gives up, so a whole history keeps its variance exactly.
        double granted = claimed > 0 ? Math.Min(1, (1 - LeastResidual) * variance / claimed) : 0;
        for (int k = 0, at = 0; k < loadings.Length; k++, at += 4)
        {
            (double squares, double trusted, double doubted, double unseen) =
                (own[at], lacked[at + 1], lacked[at + 2], own[at + 3]);
            loadings[k] *= Math.Sqrt(squares + trusted + ((doubted + (granted * unseen)) * Usual(own, k)));
        }

        return Math.Sqrt(variance - (granted * claimed));

        // A score's mean square on the asset's days on which it was seen.
        double Usual(ReadOnlySpan<double> sums, int k) =>
            sums[4 * k] / Math.Max(coverage - sums[(4 * k) + 3], 1e-3 * coverage);
    }

    /// <summary>
    /// For each factor, four columns: the squared score, its trusted part, and the doubted and unseen data.
    /// </summary>
    private MatrixView DailyTerms(WeightedSample data, MatrixView scores, Workspace scratch)
    {
        MatrixView doubts = _doubts.View;
        MatrixSpan terms = scratch.TakeMatrix(scores.Rows, 4 * scores.Columns);
        for (int k = 0; k < scores.Columns; k++)
        {
            for (int day = 0; day < scores.Rows; day++)
            {
                double square = scores[day, k] * scores[day, k], weight = data.Roots[day] * data.Roots[day];
                terms[day, 4 * k] = square;
                terms[day, (4 * k) + 1] = (1 - doubts[k, day]) * square;
                terms[day, (4 * k) + 2] = doubts[k, day] * weight;
                terms[day, (4 * k) + 3] = doubts[k, day] == Unseen ? weight : 0;
            }
        }

        return terms;
    }

    /// <summary>
    /// For each day, sums over the assets present: of the squared loadings, of the same at unit variance, and of 1.
    /// </summary>
    private static MatrixView SumOverPresent(
        WeightedSample data, MatrixView loadings, ReadOnlySpan<double> deviations, Workspace scratch)
    {
        // An asset is added on the day that it appears and taken off when it goes, and a running sum does the rest.
        int factors = loadings.Rows;
        MatrixSpan sums = scratch.TakeMatrix((2 * factors) + 1, data.Days);
        Span<double> part = scratch.Take(sums.Rows, 1.0);
        sums.Clear();
        for (int asset = 0; asset < data.Assets; asset++)
        {
            Universe.History history = data.Histories[asset];
            ReadOnlySpan<double> returns = data.Returns(asset);
            double variance = deviations[asset] * deviations[asset];
            TensorPrimitives.Multiply(loadings.Column(asset), loadings.Column(asset), part);
            TensorPrimitives.Multiply(part[..factors], variance > 0 ? 1 / variance : 0, part[factors..]);
            for (int day = 0; day < returns.Length; day += history.HasGaps ? Presence.RunLength(returns[day..]) : returns.Length)
            {
                double change = !double.IsNaN(returns[day]) ? 1 : day > 0 ? -1 : 0;
                TensorPrimitives.MultiplyAdd(part, change, sums.Column(day), sums.Column(day));
            }
        }

        for (int day = 1; day < data.Days; day++)
        {
            TensorPrimitives.Add(sums.Column(day - 1), sums.Column(day), sums.Column(day));
        }

        return sums;
    }
}
