namespace FactorCov;

/// <summary>The eigenvalues that an estimator gives the sample covariance's eigenvectors.</summary>
/// <param name="Values">One for each non-zero sample eigenvalue.</param>
/// <param name="Rest">The one for all directions in which the sample has no variance.</param>
internal sealed record Shrinkage(double[] Values, double Rest)
{
    /// <summary>The sample covariance, with divisor T - 1. Null where it has no inverse.</summary>
    public static Shrinkage? None(SampleSpectrum sample) =>
        sample.Values.Length < sample.Assets
            ? null
            : new([.. sample.Values.Select(value => value / (sample.Days - 1))], 0);

    /// <summary>
    /// Linear shrinkage to m I (Ledoit and Wolf, 2004). With S the sample covariance over T and m its mean eigenvalue,
    /// the target's weight is min(b, d) / d, where d = |S - m I|^2 and b = sum_t |x_t x_t' - S|^2 / T^2.
    /// </summary>
    public static Shrinkage? Linear(SampleSpectrum sample)
    {
        double days = sample.Days;
        double[] values = [.. sample.Values.Select(value => value / days)];
        double m = values.Sum() / sample.Assets, squares = values.Sum(value => value * value);
        double d = squares - (sample.Assets * m * m), b = (sample.SumOfFourthPowers - (days * squares)) / (days * days);
        double weight = b >= d ? 1 : b / d;
        return weight > 0 ? new([.. values.Select(value => (weight * m) + ((1 - weight) * value))], weight * m) : null;
    }

    /// <summary>
    /// Quadratic-inverse shrinkage (Ledoit and Wolf, 2022), which smooths the reciprocals x of the sample eigenvalues.
    /// It is undefined, and this is null, if the sample has less than full rank.
    /// </summary>
    public static Shrinkage? QuadraticInverse(SampleSpectrum sample)
    {
        int p = sample.Assets, n = sample.Days - 1;
        if (sample.Values.Length < Math.Min(p, n))
        {
            return null;
        }

        double c = (double)p / n, h = Math.Pow(Math.Min(c * c, 1 / (c * c)) / p, 0.35);
        double[] x = [.. sample.Values.Select(value => n / value)], values = new double[x.Length];
        for (int i = 0; i < x.Length; i++)
        {
            double a = 0, b = 0;
            foreach (double other in x)
            {
                double gap = other - x[i], weight = other / (((gap * gap) + (h * h * other * other)) * x.Length);
                (a, b) = (a + (weight * gap), b + (weight * h * other));
            }

            double q = (a * a) + (b * b);
            values[i] = 1 / (x[i] * (p <= n ? ((1 - c) * (1 - c)) + (2 * c * (1 - c) * a) + (c * c * q) : q));
        }

        double rest = p <= n ? 0 : 1 / ((c - 1) * x.Average());
        double keepTrace = sample.Values.Sum() / n / (values.Sum() + ((p - x.Length) * rest));
        return new([.. values.Select(value => value * keepTrace)], rest * keepTrace);
    }
}
