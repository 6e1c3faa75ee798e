namespace FactorCov.Properties;

/// <summary>The screened and exact sweeps at every vector width, against the scalar one.</summary>
public class SweepProperties
{
    [SeededProperty]
    public void All_sweeps_keep_the_same_pairs_with_the_same_values(SweepShape shape)
    {
        Random random = new(shape.Seed);
        Prepare(shape, Series(shape, random))
            .AssertAllAgree(5 * random.NextDouble() / Math.Sqrt(shape.Length), shape.Adaptive);
    }

    [SeededProperty]
    public void A_pair_a_hair_either_side_of_the_cut_falls_the_right_way(SweepShape shape)
    {
        // The planted pair is strong enough for the screen to run, which then has no room for error.
        Random random = new(shape.Seed);
        Matrix<double> series = Series(shape, random).NormalizeColumns(2);
        int first = random.Next(shape.Count - 1), second = random.Next(first + 1, shape.Count);
        series.SetColumn(
            second,
            series.Column(second) + (series.Column(first) * (random.Next(2) - 0.5) * 10 / Math.Sqrt(shape.Length)));
        SweepCase sweep = Prepare(shape, series);
        double level = sweep.LevelOf(first, second, shape.Adaptive);
        sweep.AssertAllAgree(level * (1 - 1e-9), shape.Adaptive);
        sweep.AssertAllAgree(level * (1 + 1e-9), shape.Adaptive);
    }

    [SeededProperty(MaxTest = 30)]
    public void Rounding_errors_that_all_point_one_way_lose_no_pair(SweepShape shape)
    {
        // Series of two values have the same rounding error on every day, which is the bound's worst case.
        Random random = new(shape.Seed);
        double[] signs = [.. Draw.Vector(shape.Length, random).Select(x => (double)Math.Sign(x))];
        SweepCase sweep = new(
            Matrix<double>.Build.Dense(
                shape.Length, Math.Min(shape.Count, 12), (t, _) => signs[t] * (random.Next(8) == 0 ? -1 : 1)));
        sweep.AssertAllAgree(Math.Min(sweep.LevelOf(0, 1, shape.Adaptive), 100) * (1 - 1e-9), shape.Adaptive);
    }

    private static SweepCase Prepare(SweepShape shape, Matrix<double> series) =>
        new(series, shape.Weighted ? shape.Length / 4.0 : null);

    /// <summary>Scales run over sixty orders between series, and in some series over twelve between days.</summary>
    private static Matrix<double> Series(SweepShape shape, Random random) =>
        Draw.Noise(shape.Length, shape.Count, shape.Tails, random)
            .MapIndexed((t, i, x) => x * Math.Pow(10, (i * 7 % 60) - 30) * (i % 11 == 10 && t % 2 == 0 ? 1e-12 : 1));
}
