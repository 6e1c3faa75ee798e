using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>One open as a model saw it, and what the model's assets returned from then until the next.</summary>
internal sealed class Morning(int day, DaySoFar soFar, double[] outcomes, ModelState model, double[] marketLoadings)
{
    public int Day => day;

    public double Surprise => soFar.Surprise;

    /// <summary>The opens of one step that have quotes, and a day after them.</summary>
    public static Morning[] OfStep(ModelState model, int[] columns, int firstDay, BacktestPlan plan, Outcomes returns)
    {
        if (plan.Options.Opens is not Panel opens)
        {
            return [];
        }

        ModelSnapshot snapshot = model.Snapshots.Retain();
        double[] loadings = [.. columns.Select((_, row) => Padded.First(snapshot.Loadings(row)))];
        snapshot.Release();
        return
        [
            .. from day in Enumerable.Range(firstDay, Math.Min(plan.Options.Step, opens.Days - 1 - firstDay))
               let soFar = DayMeasure.Of(model, [.. columns.Select(column => opens[day, column])], plan.Options.Elapsed)
               where soFar.Quotes > 0
               select new Morning(day, soFar, [.. columns.Select(column => ToNextOpen(day, column))], model, loadings),
        ];

        double ToNextOpen(int day, int column) => double.IsNaN(returns[day + 1, column])
            ? double.NaN
            : ((1 + returns[day, column]) / (1 + opens[day, column]) * (1 + opens[day + 1, column])) - 1;
    }

    /// <summary>
    /// A portfolio's return, and its variance without the day so far and with it. An asset with no return is out of the
    /// portfolio in all three.
    /// </summary>
    public (double Return, double Without, double With) Judge(double[] weights)
    {
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> held = scratch.Take(weights.Length, 0.0);
        double outcome = 0;
        for (int asset = 0; asset < held.Length; asset++)
        {
            if (double.IsFinite(outcomes[asset]))
            {
                (held[asset], outcome) = (weights[asset], outcome + (weights[asset] * outcomes[asset]));
            }
        }

        double variance = model.QuadraticForm(held, scratch);
        double along = TensorPrimitives.Dot<double>(held, marketLoadings);
        return (outcome, variance, soFar.Scale.Apply(variance, along, along));
    }
}
