using System.Numerics.Tensors;

namespace FactorCov;

/// <summary>
/// What one estimator's assets returned through one step, gathered once for all its portfolios. An asset without a
/// return is out of the portfolio for that day, in the prediction as in the outcome.
/// </summary>
internal sealed class HeldReturns
{
    private readonly double[][] _returns;
    private readonly List<int>[] _missing;

    public HeldReturns(Outcomes returns, ReadOnlySpan<int> columns, int firstDay, int days)
    {
        (FirstDay, _returns, _missing) = (firstDay, new double[days][], new List<int>[days]);
        for (int day = 0; day < days; day++)
        {
            (_returns[day], _missing[day]) = (new double[columns.Length], []);
            for (int asset = 0; asset < columns.Length; asset++)
            {
                if (returns[firstDay + day, columns[asset]] is double value and not double.NaN)
                {
                    _returns[day][asset] = value;
                }
                else
                {
                    _missing[day].Add(asset);
                }
            }
        }
    }

    /// <summary>The step's place in the whole data.</summary>
    public int FirstDay { get; }

    /// <summary>The opens of the step, if the day so far is judged.</summary>
    public Morning[] Mornings { get; init; } = [];

    public int Days => _returns.Length;

    public int Missing => _missing.Sum(assets => assets.Count);

    /// <summary>One asset's return on a day, or null if it has none.</summary>
    public double? Return(int asset, int day) => _missing[day].BinarySearch(asset) < 0 ? _returns[day][asset] : null;

    public double Return(double[] weights, int day) => TensorPrimitives.Dot<double>(weights, _returns[day]);

    /// <summary>What is left of a portfolio on a day, or null if all of it is.</summary>
    public double[]? WithoutMissing(double[] weights, int day)
    {
        double[]? rest = null;
        foreach (int asset in _missing[day])
        {
            (rest ??= [.. weights])[asset] = 0;
        }

        return rest;
    }
}
