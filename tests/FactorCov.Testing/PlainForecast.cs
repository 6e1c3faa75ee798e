using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using M = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using V = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace FactorCov.Testing;

/// <summary>
/// The forecast for one day ahead, in dense algebra from the formulas of docs/forecast.md, for complete daily data of
/// at least 10 assets. Matrices are days by assets.
/// </summary>
public static class PlainForecast
{
    public static M Covariance(M y, M f)
    {
        (int days, int p) = (y.RowCount, y.ColumnCount);
        V size = Sizes(y, Sizes(y, Ones(days)));
        V w = Decay(days, 252).PointwiseDivide(size.PointwiseSqrt()).Normalize(1), root = w.PointwiseSqrt();
        V volatility = Squares(w, y).PointwiseSqrt(), limits = 3 * (size / (w * size)).PointwiseSqrt();
        M q = Scores(y, f.ColumnCount < p / 4 ? f : null, w, volatility, limits), g = Rows(q, 1 / root);
        M u = y - (g * q.TransposeThisAndMultiply(Rows(y, root)));

        // Spreads are y L', and so is everything else that is linear in the assets.
        (M z, V deviations) = Clip(u, w, limits);
        M links = Links(z, u, w, volatility), original = y;
        (y, u) = (y.TransposeAndMultiply(links), u.TransposeAndMultiply(links));
        V described =
            Squares(w, y).MapIndexed((i, variance) => variance < 0.1 * volatility[i] * volatility[i] ? 0 : 1.0);
        M correlation = Correlation(Clip(u, w, limits).Series, w);

        V kind = (volatility / (0.5 * Typical(volatility))).PointwisePower(2).PointwiseMinimum(1);
        V[] fixedColumns = [Ones(p), (deviations / Typical(deviations)).PointwiseMinimum(4), kind];
        int room = Math.Max(0, (p / 4) - q.ColumnCount), steady = Math.Min(room, kind.Count(x => x < 0.5) >= 3 ? 3 : 2);
        int styles = Math.Min(room - steady, 2);
        V d = 1 / Squares(w, u).PointwiseMaximum(1e-4 * Squares(w, y));
        (M X, M Solver) Design(M loadings, int day)
        {
            M x = M.Build.DenseOfColumnVectors(loadings.EnumerateRows().Concat(
                fixedColumns[..steady].Select(column => (links * column).PointwiseMultiply(described))));
            for (int style = 0; style < styles; style++)
            {
                M column = (links * Style(original, day, style)).PointwiseMultiply(described).ToColumnMatrix();
                M left = column - (x * Solver(x, d) * column);
                double length = Math.Sqrt(Squares(d, left)[0]);
                x = x.Append(length > 1e-6 * Math.Sqrt(Squares(d, column)[0]) ? left / length : 0 * left);
            }

            return (x, Solver(x, d));
        }

        int length = Math.Clamp(days / 12, 1, 32), held = (days - (length / 3)) / length * length, first = days - held;
        M all = q.TransposeThisAndMultiply(Rows(y, root));
        (M design, M solver) = Design(all, days);
        M returns = M.Build.Dense(held, design.ColumnCount), e = M.Build.Dense(held, p);
        for (int start = first; start < days; start += length)
        {
            M block = q.SubMatrix(start, length, 0, q.ColumnCount), own = y.SubMatrix(start, length, 0, p);
            M rest = (1.01 * Dense.Identity(q.ColumnCount)) - block.TransposeThisAndMultiply(block);
            M lost = rest.Solve(block.TransposeThisAndMultiply(Rows(u, root).SubMatrix(start, length, 0, p)));
            (M then, M solverThen) = Design(all - lost, start);
            M fitted = own.TransposeAndMultiply(then * solverThen), slopes = own.TransposeAndMultiply(solverThen);
            returns.SetSubMatrix(start - first, 0, fitted.TransposeAndMultiply(solver).MapIndexed(
                (t, k, x) => k < design.ColumnCount - styles ? x : slopes[t, k]));
            e.SetSubMatrix(start - first, 0, own - fitted);
        }

        V specific = Specific(e, size.SubVector(first, held)).PointwiseDivide(
            1 - (design * solver).Diagonal().PointwiseMinimum(0.85));
        M sigma = correlation.PointwiseMultiply(specific.OuterProduct(specific).PointwiseSqrt());
        M noise = solver * sigma.TransposeAndMultiply(solver);
        foreach ((int from, int count) in
            new[] { (0, design.ColumnCount - styles), (design.ColumnCount - styles, styles) })
        {
            if (count > 0)
            {
                M a = design.SubMatrix(0, p, from, count)
                    * FactorRoot(
                        returns.SubMatrix(0, held, from, count),
                        noise.SubMatrix(from, count, from, count),
                        w.SubVector(first, held),
                        design.ColumnCount);
                sigma += a.TransposeAndMultiply(a);
            }
        }

        V scales = OwnVolatility(y, size, sigma.Diagonal(), specific);
        M undo = links.Inverse();
        sigma = sigma.PointwiseMultiply(scales.OuterProduct(scales));
        specific = specific.PointwiseMultiply(scales.PointwisePower(2));
        bool[] isSpread = [.. links.EnumerateRows().Select(row => row.Count(x => x != 0) > 1)];
        double usual = Typical(Dense.Vector([.. specific.Where((_, i) => !isSpread[i])]));
        V eased = specific.MapIndexed((i, s) => isSpread[i] ? s : s * Math.Pow(Math.Clamp(s / usual, 0.25, 4), -0.12));
        sigma += correlation.PointwiseMultiply(
            eased.OuterProduct(eased).PointwiseSqrt() - specific.OuterProduct(specific).PointwiseSqrt());
        for (int i = 0; i < p; i++)
        {
            int Moves(M series) => series.Column(i).Count(x => Math.Abs(x) > 0.02 * volatility[i]);
            double scale = isSpread[i] ? volatility[i] * volatility[i] : sigma[i, i];
            double least = isSpread[i] ? scale * Math.Pow(Math.Max(0.05, 10.0 / (80 + Moves(y))), 2) : 0;
            sigma[i, i] = Math.Max(sigma[i, i], least)
                + (scale * Math.Pow((40.0 / (40 + Moves(original))) - (40.0 / (40 + days)), 2));
        }

        return undo * sigma.TransposeAndMultiply(undo);
    }

    private static V Ones(int count) => V.Build.Dense(count, 1);

    private static V Decay(int days, params double[] halfLives) =>
        halfLives.Select(half => Dense.Vector(Plain.Weights(days, half))).Aggregate((a, b) => a + b) / halfLives.Length;

    private static M Rows(M x, V scales) => x.MapIndexed((t, _, value) => value * scales[t]);

    private static V Squares(V w, M x) => w * x.PointwisePower(2);

    private static double Typical(V x) => Math.Exp(x.PointwiseLog().Average());

    private static M Solver(M x, V d) =>
        x.TransposeThisAndMultiply(Rows(x, d)).PseudoInverse() * Rows(x, d).Transpose();

    private static V Sizes(M y, V start)
    {
        V variances = Squares(1 / start, y) / y.RowCount;
        V sizes = y.MapIndexed((t, i, x) => Math.Min(x * x / variances[i], 25 * start[t])).RowSums() + 0.5;
        return (sizes / sizes.Average()).PointwiseMaximum(0.05);
    }

    /// <summary>Series of unit variance, not weighted, and their deviations without the jumps.</summary>
    private static (M Series, V Deviations) Clip(M u, V w, V limits)
    {
        (M result, V deviations) = (u.Clone(), Squares(w, u).PointwiseSqrt());
        for (int i = 0; i < u.ColumnCount; i++)
        {
            V z = u.Column(i) / deviations[i];
            double left = 0;
            for (int pass = 0; pass < 4 && left < 0.95; pass++)
            {
                z = z.PointwiseMinimum(limits).PointwiseMaximum(-limits);
                left = Math.Sqrt(w * z.PointwisePower(2));
                (z, deviations[i]) = (z / left, deviations[i] * left);
            }

            result.SetColumn(i, z);
        }

        return (result, deviations);
    }

    /// <summary>An orthonormal, weighted basis: the observed factors, then the latent ones.</summary>
    private static M Scores(M y, M? f, V w, V volatility, V limits)
    {
        V root = w.PointwiseSqrt();
        M z = Rows(y, root).MapIndexed((_, i, x) => x / volatility[i]);
        V market = z.RowSums();
        for (int step = 1; step < Math.Clamp(1000 / y.ColumnCount, 2, 8); step++)
        {
            market = (z * (market * z)).Normalize(2);
        }

        V[] observed = f is null ? [] : [.. Rows(f, root).EnumerateColumns()];
        M basis = M.Build.DenseOfColumnVectors([.. observed, market]).QR().Q, along = basis.TransposeThisAndMultiply(z);
        (M clipped, V left) = Clip(Rows(z - (basis * along), 1 / root), w, limits);
        z = clipped.MapIndexed((t, i, x) =>
            ((x * root[t] * left[i]) + (basis[t, observed.Length] * along[observed.Length, i]))
                / Math.Max(left[i], 0.05));
        var svd = z.Svd();
        int count = Math.Min(
            Count(
                [.. svd.S.Select(s => s * s).Where(value => value > 1e-13 * svd.S[0] * svd.S[0])],
                y.ColumnCount,
                1 / (w * w),
                observed.Length),
            (int)(1 / (w * w)) / 6);
        return M.Build.DenseOfColumnVectors(
            [.. observed, .. svd.U.EnumerateColumns().Take(Math.Max(count, observed.Length == 0 ? 1 : 0))]).QR().Q;
    }

    /// <summary>The latent factors among some eigenvalues, by the three tests of docs/method.md.</summary>
    private static int Count(double[] values, double assets, double days, int regressors)
    {
        double freedom = days - regressors, roots = Math.Sqrt(freedom) + Math.Sqrt(assets);
        double margin = 1 + (2.02 * Math.Cbrt(roots / Math.Sqrt(freedom * assets)) / roots);
        int count = values[0] <= margin * roots * roots / freedom
            ? 0
            : Math.Min(values.Count(value => value > Math.Pow(1 + Math.Sqrt(assets / days), 2)), values.Length / 3);
        for (; count > 0; count--)
        {
            double mean = values[count..].Average();
            double Moment(int power) => values[count..].Average(value => Math.Pow(value - mean, power));
            if (values[count - 1] > margin * (mean + (Moment(3) / Moment(2)) + (2 * Math.Sqrt(Moment(2)))))
            {
                break;
            }
        }

        return count;
    }

    private static M Links(M z, M u, V w, V volatility)
    {
        int p = z.ColumnCount;
        M strength = z.TransposeThisAndMultiply(Rows(z, w)).PointwiseAbs();
        M products = u.TransposeThisAndMultiply(Rows(u, w));
        double needed = Math.Max(0.7, Math.Tanh((Math.Sqrt(4 * Math.Log(p)) + 1) / Math.Sqrt((1 / (w * w)) - 3)));
        M links = Dense.Identity(p);
        for (int child = 0; child < p; child++)
        {
            foreach (int parent in Enumerable.Range(0, p)
                .Where(other => volatility[other] < volatility[child] && strength[child, other] > needed)
                .OrderByDescending(other => strength[child, other]).Take(1))
            {
                links[child, parent] = -products[child, parent] / products[parent, parent];
            }
        }

        return links;
    }

    private static M Correlation(M z, V w)
    {
        int p = z.ColumnCount;
        (M s, M errors) = Plain.Sweep(z, [.. w], Math.Sqrt(w * w), ThresholdScale.Adaptive);
        double cut = 0.7 * Math.Sqrt(Math.Log(p)), reach = -Normal.InvCDF(0, 1, 1.0 / p);
        M kept = s.MapIndexed((i, j, value) =>
            i == j ? 1 : Math.Abs(value) < reach
                * errors[i, j] ? 0 : Plain.Rule(ThresholdRule.Soft, value, cut * errors[i, j]));
        while (kept.Evd(Symmetricity.Symmetric) is var evd && evd.D[0, 0] is < 0.02 and double smallest)
        {
            V v = evd.EigenVectors.Column(0).PointwiseAbs();
            v = v.Map(x => x < 0.1 * v.Maximum() ? 0 : x);
            double gain = (0.02 + (0.03 * 0.98) - smallest) / (1 - smallest);
            V d = 1 - (Math.Min(gain / (2 * v.PointwisePower(3).Sum()), 0.5 / v.Maximum()) * v);
            kept = kept.MapIndexed((i, j, value) => i == j ? 1 : d[i] * d[j] * value);
        }

        return kept;
    }

    private static V Style(M y, int day, int style)
    {
        (double half, int youngest, int oldest) = style == 0 ? (126, 21, 252) : (10, 0, 21);
        V x = V.Build.Dense(y.RowCount, t => day - 1 - t is >= 0 and int age
            ? Math.Pow(0.5, age / half) + (age >= youngest && age < oldest ? 1 : 0)
            : 0) * y;
        x -= x.Average();
        double scale = x.L1Norm() / x.Count;
        return x.Map(value => scale == 0 ? 0 : value / Math.Sqrt((2 * scale * scale) + (value * value)));
    }

    private static V Specific(M e, V size)
    {
        V level = Sizes(e, size), slow = Decay(e.RowCount, 252), shares = Squares(slow.PointwiseDivide(level), e);
        M tamed = e.MapIndexed((t, i, x) => Math.Min(Math.Abs(x) / Math.Sqrt(level[t]), 5 * Math.Sqrt(shares[i])));
        V calm = Squares(slow, tamed);
        V recent = (Decay(e.RowCount, 42) * tamed).PointwiseDivide(slow * tamed).PointwisePower(2);
        return (
            (0.6 * shares) + (0.4 * shares.PointwiseDivide(calm).Average() * calm)).PointwiseMultiply(0.4
                + (0.6 * recent))
            * (Decay(e.RowCount, 5, 5 * 4.1) * level);
    }

    private static M FactorRoot(M returns, M noise, V slow, int factors)
    {
        V fast = Decay(returns.RowCount, 5, 5 * 4.1, 5 * 4.1 * 4.1);
        var whole = noise.Evd(Symmetricity.Symmetric);
        V deviations = whole.D.Diagonal().Map(value => value > 1e-9 * noise.Trace() ? Math.Sqrt(value) : 0);
        M root = whole.EigenVectors * M.Build.DiagonalOfDiagonalVector(deviations);
        M x = returns.TransposeAndMultiply(root.PseudoInverse());
        M directions = x.TransposeThisAndMultiply(Rows(x, slow)).Evd(Symmetricity.Symmetric).EigenVectors;
        x *= directions;
        var recent = x.TransposeThisAndMultiply(Rows(x, fast)).MapIndexed(
            (i, j, value) => i == j ? value : 0.4 * value).Evd(Symmetricity.Symmetric);
        V sizes = (
            (1 + (5 * (fast * fast))) * (
                recent.D.Diagonal() - ((1 + (3.0 / factors)) / 4)).PointwiseMaximum(0)).PointwiseSqrt();
        return root * directions * recent.EigenVectors * M.Build.DiagonalOfDiagonalVector(sizes);
    }

    private static V OwnVolatility(M y, V size, V total, V specific)
    {
        V usual = Squares(Decay(y.RowCount, 252).PointwiseDivide(size), y);
        V ratios = (
            Decay(y.RowCount, 42) * y.MapIndexed(
                (t, i, x) => Math.Min(x * x, 6 * usual[i] * size[t]))).PointwiseDivide(total);
        return (ratios / Typical(ratios)).MapIndexed((i, ratio) =>
            Math.Pow(Math.Clamp(ratio, 1.0 / 30, 30), 0.2 * specific[i] / (specific[i] + (0.05 * total[i]))));
    }
}
