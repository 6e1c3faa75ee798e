namespace FactorCov.Kernels.Tests;

public class SweepTests
{
    private readonly Random _random = new(4);

    [Fact]
    public void Every_length_gives_the_plain_pairs()
    {
        for (int length = 3; length <= 70; length++)
        {
            new SweepCase(Draw.Noise(length, 13, Tails.Heavy, _random))
                .AssertAllAgree(2.2 / Math.Sqrt(length), adaptive: length % 3 != 0);
        }
    }

    [Fact]
    public void Every_count_gives_the_plain_pairs()
    {
        for (int count = 1; count <= 72; count++)
        {
            new SweepCase(Draw.Noise(40, count, Tails.Normal, _random), halfLife: 15)
                .AssertAllAgree(0.4, adaptive: true);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(1e200)]
    public void Zero_identical_and_disjoint_series_give_the_plain_pairs(double level)
    {
        Matrix<double> series = Draw.Noise(30, 8, Tails.Normal, _random);
        series.ClearColumn(1);
        series.SetColumn(3, -series.Column(2));
        series.ClearSubMatrix(0, 15, 5, 1);
        series.ClearSubMatrix(15, 15, 6, 1);
        new SweepCase(series).AssertAllAgree(level, adaptive: true);
    }

    [Fact]
    public void Blocks_that_give_up_screening_part_way_lose_and_repeat_nothing()
    {
        // From series 500 on, every other series shares a strong factor with some of the first.
        Matrix<double> noise = Draw.Noise(64, 1_600, Tails.Normal, _random);
        SweepCase sweep =
            new(noise.MapIndexed((t, i, x) => i < 100 || (i >= 500 && i % 2 == 0) ? x + (3 * noise[t, 101]) : x));
        PairList exact = sweep.Run(KernelSet.Widest, 0.5, adaptive: true, screen: false);
        PairList screened = sweep.Run(KernelSet.Widest, 0.5, adaptive: true, screen: true, threads: 3);
        Assert.InRange(exact.Count, 100_000, 400_000);
        Assert.True(exact.Firsts.SequenceEqual(screened.Firsts) && exact.Seconds.SequenceEqual(screened.Seconds));
        Close.To(exact.Products, screened.Products, 1e-14);
    }

    [Fact]
    public void A_sweep_past_its_limit_gives_up_and_the_list_can_be_used_again()
    {
        SweepCase sweep = new(Draw.Noise(20, 100, Tails.Normal, _random));
        using WorkerTeam team = new(2);
        PairList pairs = new() { Limit = 4_949 };
        KernelSet.Widest.Sweep(sweep.Input(0, adaptive: true), pairs, team);
        Assert.Equal((true, 0), (pairs.Overflowed, pairs.Count));
        pairs.Limit++;
        KernelSet.Widest.Sweep(sweep.Input(0, adaptive: true), pairs, team);
        Assert.Equal((false, 4_950), (pairs.Overflowed, pairs.Count));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_scratch_that_it_asks_for_is_enough_and_nothing_like_a_square_matrix(bool screen)
    {
        SweepCase sweep = new(Draw.Noise(33, 1_000, Tails.Normal, _random));
        using WorkerTeam team = new(1);
        (long shared, long eachThread) = KernelSet.Widest.SweepScratchBytes(33, 1_000);
        KernelSet.Widest.Sweep(sweep.Input(0.7, adaptive: true), new PairList(), team, screen);
        Assert.InRange(team.Scratch.PeakBytes, 1, shared);
        Assert.InRange(team.TaskPeakBytes, 1, eachThread);
        Assert.InRange(shared + eachThread, 1, 1_000 * 1_000 * sizeof(double) / 20);
    }

    [Fact]
    public void Each_rule_equals_its_formula_at_every_length()
    {
        Check<Threshold.Hard>(ThresholdRule.Hard);
        Check<Threshold.Soft>(ThresholdRule.Soft);
        Check<Threshold.Scad>(ThresholdRule.Scad);
        Check<Threshold.AdaptiveLasso>(ThresholdRule.AdaptiveLasso);

        void Check<TRule>(ThresholdRule rule)
            where TRule : IThresholdRule
        {
            for (int length = 0; length <= 40; length++)
            {
                double[] products = [0, 0, 0.5, -1, 1.85, .. Draw.Vector(length, _random)];
                double[] spreads = [0, 1, 1, 1, 1, .. Draw.Vector(length, _random).Select(Math.Abs)];
                double[] expected = [.. products.Zip(spreads, (s, spread) => Plain.Rule(rule, s, 0.5 * spread))];
                Threshold.Apply<TRule>(products, spreads, 0.5, products);
                Close.To(expected, products, 1e-15);
            }
        }
    }
}
