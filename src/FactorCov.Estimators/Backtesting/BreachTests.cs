namespace FactorCov;

/// <summary>The likelihood-ratio tests of one portfolio's breaches, as p-values.</summary>
/// <param name="Kupiec">That breaches have the expected share (Kupiec, 1995).</param>
/// <param name="Independence">That a breach makes the next day's no likelier (Christoffersen, 1998).</param>
/// <param name="Both">Both at once, which is Christoffersen's conditional coverage.</param>
internal readonly record struct BreachTests(double Kupiec, double Independence, double Both)
{
    public static BreachTests Of(IReadOnlyList<HeldDay> days, double expectedShare)
    {
        Tally all = default, afterCalm = default, afterBreach = default;
        for (int index = 0; index < days.Count; index++)
        {
            all = all.With(days[index]);
            if (index > 0)
            {
                ref Tally after = ref days[index - 1].IsBreach ? ref afterBreach : ref afterCalm;
                after = after.With(days[index]);
            }
        }

        double share = (double)(afterCalm.Breaches + afterBreach.Breaches) / (afterCalm.Days + afterBreach.Days);
        double coverage = all.RatioAgainst(expectedShare);
        double independence = afterCalm.RatioAgainst(share) + afterBreach.RatioAgainst(share);
        return new(ChiSquareTail(coverage), ChiSquareTail(independence), Math.Exp(-(coverage + independence) / 2));
    }

    /// <summary>With one degree of freedom.</summary>
    private static double ChiSquareTail(double statistic) => 2 * Distributions.NormalTail(Math.Sqrt(statistic));

    private readonly record struct Tally(int Days, int Breaches)
    {
        public Tally With(HeldDay day) => new(Days + 1, Breaches + (day.IsBreach ? 1 : 0));

        /// <summary>Twice the log-likelihood that these days gain from their own share of breaches.</summary>
        public double RatioAgainst(double share) =>
            Math.Max(0, 2 * (Term(Breaches, share) + Term(Days - Breaches, 1 - share)));

        private double Term(int count, double share) => count == 0 ? 0 : count * Math.Log(count / (Days * share));
    }
}
