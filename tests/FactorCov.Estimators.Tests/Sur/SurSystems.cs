using FactorCov.Kernels;

namespace FactorCov.Estimators.Tests;

/// <summary>Seeded systems in which every true coefficient is 1.</summary>
internal static class SurSystems
{
    /// <summary>Errors of unit variance that correlate at 0.6 in groups of five, and independent regressors.</summary>
    public static SurEquation[] Grouped(int equations, int times, Func<int, int> regressors, long seed = 0)
    {
        RandomStream random = new(seed);
        double[] common = new double[times];
        SurEquation[] system = new SurEquation[equations];
        for (int i = 0; i < equations; i++)
        {
            if (i % 5 == 0)
            {
                random.FillNormal(common);
            }

            int count = regressors(i);
            double[] x = new double[count * times], y = new double[times];
            random.FillNormal(x);
            for (int t = 0; t < times; t++)
            {
                y[t] = 1 + Enumerable.Range(0, count).Sum(k => x[(k * times) + t])
                    + (Math.Sqrt(0.6) * common[t]) + (Math.Sqrt(0.4) * random.NextNormal());
            }

            system[i] = Equation($"e{i}", y, [.. x.Chunk(times)]);
        }

        return system;
    }

    public static SurEquation Equation(string name, double[] response, params double[][] regressors) => new(
        name,
        response,
        regressors.Length == 0
            ? null
            : new Panel(regressors.SelectMany(x => x).ToArray(), regressors.Select((_, k) => $"x{k}")));

    public static double[][] Columns(SurEquation equation) =>
        [.. Enumerable.Range(0, equation.Regressors?.Count ?? 0).Select(k => equation.Regressors!.Series(k).ToArray())];
}
