using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace FactorCov.Testing;

/// <summary>How the noise in generated data is distributed.</summary>
public enum Tails
{
    Normal,

    /// <summary>Student-t with three degrees of freedom, on days whose volatility all series share.</summary>
    Heavy,

    /// <summary>One day in each series dwarfs the rest.</summary>
    Spike,

    /// <summary>Most days are exactly zero, as with stale prices.</summary>
    Stale,
}

/// <summary>Seeded test data.</summary>
public static class Draw
{
    public static double[] Vector(int length, Random random) =>
        [.. Enumerable.Range(0, length).Select(_ => Normal.Sample(random, 0, 1))];

    public static Matrix<double> Matrix(int rows, int columns, Random random) =>
        Matrix<double>.Build.Dense(rows, columns, Vector(rows * columns, random));

    public static Matrix<double> Definite(int order, Random random)
    {
        Matrix<double> root = Matrix(order, Math.Min(order, 8), random);
        return root.TransposeAndMultiply(root) + Matrix<double>.Build.DenseIdentity(order);
    }

    /// <summary>Days by series, correlated in runs of four.</summary>
    public static Matrix<double> Noise(int days, int series, Tails tails, Random random)
    {
        Matrix<double> groups = Matrix(days, (series / 4) + 1, random);
        Matrix<double> noise =
            Matrix(days, series, random).MapIndexed((day, i, own) => own + (0.9 * groups[day, i / 4]));
        double[] shared = [.. Vector(days, random).Select(x => Math.Exp(0.5 * x))];
        for (int i = 0; i < series; i++)
        {
            int spike = random.Next(days);
            for (int day = 0; day < days; day++)
            {
                noise[day, i] *= tails switch
                {
                    Tails.Heavy => shared[day] / Math.Sqrt(ChiSquared.Sample(random, 3) / 3),
                    Tails.Spike when day == spike => Math.Pow(10, 3 * random.NextDouble()),
                    Tails.Stale when day != spike && random.NextDouble() < 0.7 => 0,
                    _ => 1,
                };
            }
        }

        return noise;
    }

    /// <summary>Returns with observed factors, one hidden factor, means and unequal volatilities.</summary>
    public static (Matrix<double> Returns, Matrix<double> Factors) Market(
        int assets, int days, int factors, Tails tails, Random random)
    {
        Matrix<double> all = (0.01 * Matrix(days, factors + 1, random)) + 0.001;
        Matrix<double> common = all.TransposeAndMultiply((0.5 * Matrix(assets, factors + 1, random)) + 0.5);
        double[] volatilities = [.. Vector(assets, random).Select(x => 0.01 * Math.Exp(0.4 * x))];
        Matrix<double> returns = Noise(days, assets, tails, random)
            .MapIndexed((day, i, x) => common[day, i] + (volatilities[i] * x) + 0.002);
        return (returns, Matrix<double>.Build.Dense(days, factors, (day, k) => all[day, k]));
    }

    /// <summary>A weighted random graph, made definite by its diagonal.</summary>
    public static Matrix<double> SparseDefinite(int order, double degree, int cliqueSize, Random random)
    {
        Matrix<double> matrix = Matrix<double>.Build.Dense(order, order);
        int[] groups = [.. Enumerable.Range(0, order).Select(i => i / cliqueSize)];
        random.Shuffle(groups);
        for (int j = 0; j < order; j++)
        {
            for (int i = j + 1; i < order; i++)
            {
                bool joined = groups[i] == groups[j] || random.NextDouble() * order < degree;
                matrix[i, j] = matrix[j, i] = joined ? random.NextDouble() - 0.5 : 0;
            }
        }

        matrix.SetDiagonal(matrix.RowAbsoluteSums() + 0.1);
        return matrix;
    }
}
