using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Corrects the latent loadings of assets that were missing together with most of a factor's carriers.
/// </summary>
/// <remarks>
/// Scores have a mean square of 1 over all days. But on days when the assets that carry a factor are absent, as with a
/// sector that was listed late, its score is near zero or is extrapolated from little. Such a day should not count as
/// evidence of the factor's size. For an asset that lacks it, the score's square is replaced by its mean on the asset's
/// own days, and the loading is scaled to the variance that results. A day with half the carriers or more is trusted in
/// full.
/// </remarks>
internal static class AbsentCarriers
{
    private const double TrustedShare = 0.5;

    /// <summary>
    /// Rescales in place. A loading divided by its asset's unit is that asset's part in the component.
    /// </summary>
    public static void Correct(
        Sample sample,
        Universe universe,
        ReadOnlySpan<double> roots,
        MatrixView scores,
        MatrixSpan loadings,
        ReadOnlySpan<double> units,
        Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        MatrixView doubts = Doubts(sample, universe, loadings, units, scratch);
        MatrixSpan terms = scratch.TakeMatrix(sample.Days, 3 * scores.Columns);
        for (int k = 0; k < scores.Columns; k++)
        {
            for (int day = 0; day < sample.Days; day++)
            {
                double square = scores[day, k] * scores[day, k];
                terms[day, 3 * k] = square;
                terms[day, (3 * k) + 1] = doubts[k, day] * square;
                terms[day, (3 * k) + 2] = doubts[k, day] * roots[day] * roots[day];
            }
        }

        Span<double> present = scratch.Take<double>(sample.Days), missing = scratch.Take<double>(sample.Days);
        Span<double> own = scratch.Take<double>(terms.Columns), lacked = scratch.Take<double>(terms.Columns);
        for (int asset = 0; asset < universe.Count; asset++)
        {
            Universe.History history = universe.Members[asset];
            if (history.HasGaps)
            {
                present.Fill(1);
                OwnDaysRegression.ClearGaps(sample.Returns.Column(history.Column), present);
                TensorPrimitives.Subtract(1, present, missing);
                KernelSet.Widest.Project(terms, present, own);
                KernelSet.Widest.Project(terms, missing, lacked);
                for (int k = 0; k < scores.Columns; k++)
                {
                    double trusted = own[3 * k] + Math.Max(0, lacked[3 * k] - lacked[(3 * k) + 1]);
                    loadings[k, asset] *= Math.Sqrt(trusted + (lacked[(3 * k) + 2] * own[3 * k] / history.Coverage));
                }
            }
        }
    }

    /// <summary>
    /// Factors by days: 0 where enough of a factor's squared loadings are present, rising to 1 where none is.
    /// </summary>
    private static MatrixView Doubts(
        Sample sample, Universe universe, MatrixView loadings, ReadOnlySpan<double> units, Workspace scratch)
    {
        MatrixSpan absent = scratch.TakeMatrix(loadings.Rows, sample.Days);
        Span<double> part = scratch.Take<double>(loadings.Rows), totals = scratch.Take(loadings.Rows, double.Epsilon);
        absent.Clear();
        for (int asset = 0; asset < universe.Count; asset++)
        {
            TensorPrimitives.Multiply(loadings.Column(asset), units[asset] > 0 ? 1 / units[asset] : 0, part);
            TensorPrimitives.Multiply(part, part, part);
            TensorPrimitives.Add(totals, part, totals);
            ReadOnlySpan<double> returns = sample.Returns.Column(universe.Members[asset].Column);
            for (int day = 0; day < returns.Length && universe.Members[asset].HasGaps; day++)
            {
                if (double.IsNaN(returns[day]))
                {
                    TensorPrimitives.Add(absent.Column(day), part, absent.Column(day));
                }
            }
        }

        for (int day = 0; day < sample.Days; day++)
        {
            for (int k = 0; k < totals.Length; k++)
            {
                absent[k, day] = Math.Clamp(1 - ((1 - (absent[k, day] / totals[k])) / TrustedShare), 0, 1);
            }
        }

        return absent;
    }
}
