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
    private const int Tasks = 2;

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
    /// <param name="team">The threads.</param>
    public void Judge(
        WeightedSample data, MatrixView loadings, ReadOnlySpan<double> deviations, MatrixSpan scores, WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        int factors = loadings.Rows;
        MatrixView present = SumOverPresent(data, loadings, deviations, team);
        MatrixSpan doubts = _doubts.Resize(factors, data.Days);
        Span<double> most = team.Scratch.Take(factors, double.Epsilon);
        for (int day = 0; day < data.Days; day++)
        {
            if (data.Roots[day] > 0)
            {
                TensorPrimitives.Max(most, present.Column(day)[..factors], most);
            }
        }

        for (int day = 0; day < data.Days; day++)
        {
            ReadOnlySpan<double> sums = present.Column(day);
            Span<double> doubt = doubts.Column(day);
            double needed = Visible * FactorCount.NoiseEdge(sums[2 * factors], data.EffectiveDays);
            for (int k = 0; k < factors; k++)
            {
                doubt[k] = sums[k] >= TrustedShare * most[k]
                    ? 0
                    : Math.Min(1 - (sums[k] / most[k] / TrustedShare), Math.BitDecrement(Unseen));
                if (doubt[k] > 0 && sums[factors + k] < needed)
                {
                    (doubt[k], scores[day, k]) = (Unseen, 0);
                }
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
        MatrixView before = TermsBefore(data, scores, scratch);
        Span<double> own = scratch.Take<double>(before.Rows), lacked = scratch.Take<double>(before.Rows);
        Span<double> room = scratch.Take<double>(before.Rows);
        for (int asset = 0; asset < data.Assets; asset++)
        {
            own.Clear();
            lacked.Clear();
            int known = 0;
            foreach ((int first, int days) in data.Gaps(asset))
            {
                AddDays(before, known, first, own, room);
                AddDays(before, first, known = first + days, lacked, room);
            }

            AddDays(before, known, data.Days, own, room);
            deviations[asset] =
                Rescale(loadings.Column(asset), deviations[asset], data.Histories[asset].Coverage, own, lacked);
        }
    }

    private static void AddDays(MatrixView before, int first, int end, Span<double> sums, Span<double> room)
    {
        TensorPrimitives.Subtract(before.Column(end), before.Column(first), room);
        TensorPrimitives.Add(sums, room, sums);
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
    /// For each day and the one after the last, sums over the days before it. Each factor has four: of the squared
    /// score, of its trusted part, and of the doubted and unseen weights.
    /// </summary>
    private MatrixView TermsBefore(WeightedSample data, MatrixView scores, Workspace scratch)
    {
        MatrixView doubts = _doubts.View;
        MatrixSpan before = scratch.TakeMatrix(4 * scores.Columns, scores.Rows + 1);
        before.Column(0).Clear();
        for (int day = 0; day < scores.Rows; day++)
        {
            Span<double> terms = before.Column(day + 1);
            for (int k = 0; k < scores.Columns; k++)
            {
                double square = scores[day, k] * scores[day, k], weight = data.Roots[day] * data.Roots[day];
                terms[4 * k] = square;
                terms[(4 * k) + 1] = (1 - doubts[k, day]) * square;
                terms[(4 * k) + 2] = doubts[k, day] * weight;
                terms[(4 * k) + 3] = doubts[k, day] == Unseen ? weight : 0;
            }

            TensorPrimitives.Add(terms, before.Column(day), terms);
        }

        return before;
    }

    /// <summary>
    /// For each day, sums over the assets present: of the squared loadings, of the same at unit variance, and of 1.
    /// </summary>
    private static MatrixView SumOverPresent(
        WeightedSample data, MatrixView loadings, ReadOnlySpan<double> deviations, WorkerTeam team)
    {
        // An asset is added on the day that it appears and taken off when it goes, and a running sum does the rest.
        int rows = Aligned.Stride((2 * loadings.Rows) + 1), tasks = Math.Min(Tasks, AssetBatches.Count(data.Assets));
        Span<double> changes = team.Scratch.Take<double>(rows * (data.Days + 1));
        MatrixSpan parts = team.Scratch.TakeMatrix(changes.Length, tasks), sums = new(changes, rows, data.Days + 1);
        team.Run(new ChangeJob(data, loadings, deviations, parts), tasks);
        parts.View.SumColumnsTo(changes);
        for (int day = 1; day < data.Days; day++)
        {
            TensorPrimitives.Add(sums.Column(day - 1), sums.Column(day), sums.Column(day));
        }

        return sums;
    }

    private readonly ref struct ChangeJob(
        WeightedSample data, MatrixView loadings, ReadOnlySpan<double> deviations, MatrixSpan parts) : IJob
    {
        private readonly WeightedSample _data = data;
        private readonly MatrixView _loadings = loadings;
        private readonly ReadOnlySpan<double> _deviations = deviations;
        private readonly MatrixSpan _parts = parts;

        public void Run(int task, Workspace scratch)
        {
            int factors = _loadings.Rows;
            MatrixSpan changes = new(_parts.Column(task), _parts.Rows / (_data.Days + 1), _data.Days + 1);
            Span<double> part = scratch.Take(changes.Rows, 1.0);
            changes.Data.Clear();
            int end = (task + 1) * _data.Assets / _parts.Columns;
            for (int asset = task * _data.Assets / _parts.Columns; asset < end; asset++)
            {
                double variance = _deviations[asset] * _deviations[asset];
                TensorPrimitives.Multiply(_loadings.Column(asset), _loadings.Column(asset), part);
                TensorPrimitives.Multiply(part[..factors], variance > 0 ? 1 / variance : 0, part[factors..]);
                TensorPrimitives.Add(changes.Column(0), part, changes.Column(0));
                foreach ((int first, int days) in _data.Gaps(asset))
                {
                    TensorPrimitives.Subtract(changes.Column(first), part, changes.Column(first));
                    TensorPrimitives.Add(changes.Column(first + days), part, changes.Column(first + days));
                }
            }
        }
    }
}
