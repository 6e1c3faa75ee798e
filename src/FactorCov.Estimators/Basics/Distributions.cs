namespace FactorCov;

/// <summary>Upper tails of the normal and Student-t distributions, from their series, to about 13 digits.</summary>
internal static class Distributions
{
    public static double NormalDensity(double x) => Math.Exp(-0.5 * x * x) / Math.Sqrt(2 * Math.PI);

    public static double StudentDensity(double t, double nu) =>
        GammaRatio(nu / 2) / Math.Sqrt(nu * Math.PI) * Math.Exp(-0.5 * (nu + 1) * LogOnePlus(t * t / nu));

    /// <summary>The x at which P(X &gt; x) is <paramref name="tail"/>, for a tail of at most a half.</summary>
    public static double NormalQuantile(double tail) => Invert(NormalTail, tail);

    /// <inheritdoc cref="NormalQuantile"/>
    public static double StudentQuantile(double tail, double nu) => Invert(t => StudentTail(t, nu), tail);

    private static double Invert(Func<double, double> upperTail, double tail)
    {
        double low = 0, high = 1;
        while (upperTail(high) > tail)
        {
            (low, high) = (high, 2 * high);
        }

        for (int step = 0; step < 64; step++)
        {
            double middle = 0.5 * (low + high);
            (low, high) = upperTail(middle) > tail ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>The power series near the centre, and Laplace's continued fraction where that would cancel.</summary>
    public static double NormalTail(double x)
    {
        double sum = 0;
        if (x < 2)
        {
            for (double term = x, odd = 3; sum + term != sum; term *= x * x / odd, odd += 2)
            {
                sum += term;
            }

            return 0.5 - (NormalDensity(x) * sum);
        }

        for (int k = 200; k >= 1; k--)
        {
            sum = k / (x + sum);
        }

        return NormalDensity(x) / (x + sum);
    }

    /// <summary>
    /// Half the incomplete beta function I_x(nu / 2, 1 / 2) at x = nu / (nu + t^2), from its better end.
    /// </summary>
    private static double StudentTail(double t, double nu)
    {
        double front = t * StudentDensity(t, nu);
        return t < 2
            ? 0.5 - (front * BetaFraction(0.5, nu / 2, t * t / (nu + (t * t))))
            : front / nu * BetaFraction(nu / 2, 0.5, nu / (nu + (t * t)));
    }

    /// <summary>I_x(a, b) a B(a, b) / (x^a (1 - x)^b), by its continued fraction, evaluated from the far end.</summary>
    private static double BetaFraction(double a, double b, double x)
    {
        double rest = 0;
        for (int m = 300; m >= 0; m--)
        {
            rest = -(a + m) * (a + b + m) * x / ((a + (2 * m)) * (a + (2 * m) + 1) * (1 + rest));
            rest = m == 0 ? rest : m * (b - m) * x / ((a + (2 * m) - 1) * (a + (2 * m)) * (1 + rest));
        }

        return 1 / (1 + rest);
    }

    /// <summary>Gamma(a + 1/2) / Gamma(a): the recurrence up to where Stirling's series is exact to rounding.</summary>
    private static double GammaRatio(double a)
    {
        double ratio = 1;
        for (; a < 100; a++)
        {
            ratio *= a / (a + 0.5);
        }

        return ratio * Math.Sqrt(a)
            * Math.Exp((-1 / (8 * a)) + (1 / (192 * Math.Pow(a, 3))) - (1 / (640 * Math.Pow(a, 5))));
    }

    /// <summary>ln(1 + x), with the rounding of 1 + x divided out.</summary>
    private static double LogOnePlus(double x) => 1 + x == 1 ? x : Math.Log(1 + x) * x / (1 + x - 1);
}
