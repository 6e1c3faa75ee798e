namespace FactorCov.Estimators.Tests;

/// <summary>The formulas of docs/day-so-far.md, in dense matrices.</summary>
internal static class PlainDay
{
    public static (double Market, double Others) Scales(FactorModel model, double[] returns, double elapsed)
    {
        double[] sigma = [.. model.AssetVariances.ToArray().Select(Math.Sqrt)];
        int count = model.Factors.Count;
        Matrix<double> unit = Matrix<double>.Build.DenseOfColumnArrays(
            Enumerable.Range(0, count).Select(k => model.State.UnitLoadings.Column(k).ToArray()));
        Matrix<double> all = unit.MapIndexed((i, _, value) => value / sigma[i]);
        Vector<double> axis = all.Svd().VT.Row(0);
        axis *= Math.Sign((all * axis).Sum());

        double Move(int i) => returns[i] / sigma[i] / Math.Sqrt(elapsed);
        int[] rows = [.. Enumerable.Range(0, sigma.Length).Where(i => !double.IsNaN(returns[i]))];
        double spread = Spread([.. rows.Select(Move)], [.. rows.Select(_ => 1.0)], rows.Length);
        rows = [.. rows.Where(i => Math.Abs(Move(i)) <= 12 * spread)];
        Vector<double> moves = Dense.Vector([.. rows.Select(i => Math.Clamp(Move(i), -4 * spread, 4 * spread))]);
        double[] shares = [.. rows.Select(i => Math.Sqrt(model.ResidualVariances[i]) / sigma[i])];

        Matrix<double> z = Matrix<double>.Build.DenseOfRowVectors(rows.Select(all.Row));
        double noise = shares.Average(share => share * share);
        Matrix<double> posterior = (Dense.Identity(count) + (z.TransposeThisAndMultiply(z) / noise)).Inverse();
        Vector<double> factors = posterior * z.TransposeThisAndMultiply(moves) / noise;
        double move = axis * factors, market = (move * move * (move < 0 ? 1.5 : 0.5)) + (axis * posterior * axis);

        double[] residuals = [.. moves - (z * factors)];
        double free = Math.Max(0, rows.Length - (count - posterior.Trace()));
        double size = Size(residuals, shares, 4 * Spread(residuals, shares, free));
        double residual = ((rows.Length * size * size) + 20) / (free + 20), weight = 0.5 * elapsed / (elapsed + 0.05);
        return (
            1 + (weight * ((0.45 * market) + (0.55 * residual) - 1)),
            Math.Max(1, 1 + (weight * ((0.1 * market) + (0.9 * residual) - 1))));
    }

    private static double Size(double[] values, double[] units, double limit) =>
        values.Zip(units, (value, unit) => Math.Min(Math.Abs(value), limit * unit)).Sum()
        / units.Sum() / Math.Sqrt(2 / Math.PI);

    private static double Spread(double[] values, double[] units, double count, double spread = 1) =>
        ((count * Size(values, units, 4 * spread)) + 20) / (count + 20) is var next && next > 1.05 * spread
            ? Spread(values, units, count, next)
            : spread;
}
