using MathNet.Numerics.LinearAlgebra;

namespace FactorCov.Testing;

/// <summary>The tuned kernels, and the estimator itself, written the obvious way from their formulas.</summary>
public static class Plain
{
    public static double Rule(ThresholdRule rule, double s, double cut)
    {
        double size = Math.Abs(s), soft = Math.Sign(s) * Math.Max(size - cut, 0);
        return rule switch
        {
            ThresholdRule.Hard => size >= cut ? s : 0,
            ThresholdRule.Soft => soft,
            ThresholdRule.Scad =>
                size <= 2 * cut ? soft : size <= 3.7 * cut ? ((2.7 * s) - (Math.Sign(s) * 3.7 * cut)) / 1.7 : s,
            _ => s == 0 ? 0 : s * Math.Max(1 - Math.Pow(cut / size, 3), 0),
        };
    }

    /// <summary>The weighted mean of a pair's products, and their standard deviation.</summary>
    public static (double Mean, double Deviation) Products(double[] left, double[] right, double[] weights)
    {
        double mean = 0, variance = 0;
        for (int t = 0; t < weights.Length; t++)
        {
            mean += weights[t] * left[t] * right[t];
        }

        for (int t = 0; t < weights.Length; t++)
        {
            variance += weights[t] * ((left[t] * right[t]) - mean) * ((left[t] * right[t]) - mean);
        }

        return (mean, Math.Sqrt(variance));
    }

    public static double[] Weights(int days, double? halfLife)
    {
        double[] weights =
        [
            .. Enumerable.Range(0, days).Select(day => halfLife is double h ? Math.Pow(0.5, (days - 1 - day) / h) : 1),
        ];
        double total = weights.Sum();
        return [.. weights.Select(weight => weight / total)];
    }

    /// <summary>The residuals' covariances and each pair's cut.</summary>
    public static (Matrix<double> Covariance, Matrix<double> Cuts) Sweep(
        Matrix<double> residuals, double[] weights, double omega, ThresholdScale scale)
    {
        double[][] u = residuals.ToColumnArrays();
        Matrix<double> s = Matrix<double>.Build.Dense(u.Length, u.Length), deviations = s.Clone();
        for (int i = 0; i < u.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                (s[i, j], deviations[i, j]) = (s[j, i], deviations[j, i]) = Products(u[i], u[j], weights);
            }
        }

        return (
            s,
            omega * (
                scale == ThresholdScale.Adaptive
                    ? deviations
                    : s.MapIndexed((i, j, _) => Math.Sqrt(s[i, i] * s[j, j]), Zeros.Include)));
    }

    /// <summary>
    /// The covariance for complete data, a given number of latent factors, and a repair by shrinking or none.
    /// </summary>
    public static Matrix<double> Covariance(Matrix<double> returns, Matrix<double> factors, FitOptions options)
    {
        int days = returns.RowCount, latent = options.LatentFactors!.Value;
        double[] w = Weights(days, options.HalfLife);
        Matrix<double> Centre(Matrix<double> x) =>
            x - Vector<double>.Build.Dense(days, 1).OuterProduct(Dense.Vector(w) * x);
        Matrix<double> Weigh(Matrix<double> x, double power) =>
            x.MapIndexed((t, _, value) => value * Math.Pow(w[t], power));
        Matrix<double> Explain(Matrix<double> x, Matrix<double> y) =>
            x.ColumnCount == 0 ? 0 * y : x * Weigh(x, 0.5).QR().Solve(Weigh(y, 0.5));

        Matrix<double> y = options.Intercept ? Centre(returns) : returns;
        Matrix<double> u = y - Explain(options.Intercept && factors.ColumnCount > 0 ? Centre(factors) : factors, y);
        if (latent > 0)
        {
            Matrix<double> z =
                options.LatentBasis == LatentBasis.Correlation ? Weigh(u, 0.5).NormalizeColumns(2) : Weigh(u, 0.5);
            Matrix<double> vectors = z.TransposeAndMultiply(z).Evd(Symmetricity.Symmetric).EigenVectors;
            u -= Explain(Weigh(vectors.SubMatrix(0, days, days - latent, latent), -0.5), u);
        }

        double omega =
            options.Omega ?? (options.Constant * Math.Sqrt(Math.Log(returns.ColumnCount) * w.Sum(x => x * x)));
        (Matrix<double> s, Matrix<double> cuts) = Sweep(u, w, omega, options.Scale);
        Matrix<double> kept = s.MapIndexed((i, j, value) => i == j ? value : Rule(options.Rule, value, cuts[i, j]));
        double smallest = Dense.Eigenvalues(Dense.Correlation(kept))[0], floor = options.EigenvalueFloor;
        if (options.Repair == RepairMethod.Shrink && smallest < floor)
        {
            kept = kept.MapIndexed((i, j, value) => i == j ? value : value * (1 - floor) / (1 - smallest));
        }

        Matrix<double> common = Weigh(Centre(y - u), 0.5);
        return common.TransposeThisAndMultiply(common) + kept;
    }

    /// <summary>The lower Cholesky factor, by the textbook loops.</summary>
    public static Matrix<double> Cholesky(Matrix<double> matrix)
    {
        double[][] l = matrix.LowerTriangle().ToRowArrays();
        for (int i = 0; i < l.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = l[i][j];
                for (int k = 0; k < j; k++)
                {
                    rest -= l[i][k] * l[j][k];
                }

                l[i][j] = i == j ? Math.Sqrt(rest) : rest / l[j][j];
            }
        }

        return Matrix<double>.Build.DenseOfRowArrays(l);
    }
}
