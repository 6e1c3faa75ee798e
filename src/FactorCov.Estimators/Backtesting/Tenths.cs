namespace FactorCov;

/// <summary>The bias of single assets, by tenth of their predicted volatility in each window.</summary>
internal sealed class Tenths
{
    private readonly (double Squares, long Count)[] _sums = new (double, long)[10];

    public void Hold(double[] variances, HeldReturns step)
    {
        int[] order = [.. Enumerable.Range(0, variances.Length).OrderBy(asset => variances[asset])];
        foreach ((int rank, int asset) in order.Index())
        {
            ref (double Squares, long Count) sum = ref _sums[rank * _sums.Length / order.Length];
            for (int day = 0; day < step.Days; day++)
            {
                if (step.Return(asset, day) is double outcome)
                {
                    sum = (sum.Squares + (outcome * outcome / variances[asset]), sum.Count + 1);
                }
            }
        }
    }

    /// <summary>The calmest first. Empty unless each tenth has had a return.</summary>
    public IReadOnlyList<double> Biases() =>
        _sums.All(sum => sum.Count > 0) ? [.. _sums.Select(sum => Math.Sqrt(sum.Squares / sum.Count))] : [];
}
