namespace FactorCov.Testing;

/// <summary>The terms of a trading desk that a <see cref="RebalanceCase"/> may have, in any mix.</summary>
[Flags]
public enum DeskTerms
{
    None = 0,
    SoftExposures = SoftLimits.Exposures,
    SoftTurnover = SoftLimits.Turnover,
    SoftGross = SoftLimits.Gross,
    SoftVolatility = SoftLimits.Volatility,
    Cash = 16,
    Fees = 32,
    HoldingPeriod = 64,
    NetRange = 128,
    ActiveLimits = 256,
    All = 511,
}

/// <summary>Draws the <see cref="DeskTerms"/>.</summary>
public static class DeskDraws
{
    /// <summary>Adds terms to a problem. A limit that is made soft is often made tight too.</summary>
    public static RebalanceProblem With(
        this RebalanceProblem problem, DeskTerms terms, FactorModel model, Hardships hardships, Random random)
    {
        int assets = model.Assets.Count;
        double unit = hardships.HasFlag(Hardships.Money) ? 1e8 : 1, each = unit / assets;
        problem = problem with
        {
            Soften = (SoftLimits)((int)terms % (int)DeskTerms.Cash),
            BorrowFees = terms.HasFlag(DeskTerms.Fees) ? Fill(_ => Chance(0.3) ? 0 : Spread(1e-5, 5e-3)) : default,
            HoldingPeriod = terms.HasFlag(DeskTerms.HoldingPeriod) ? Spread(0.5, 60) : 1,
            MaximumTurnover = Tight(DeskTerms.SoftTurnover, 0.01, 0.5) ?? problem.MaximumTurnover,
            MaximumGross = Tight(DeskTerms.SoftGross, 0.2, 1.2) ?? problem.MaximumGross,
            MaximumVolatility = Tight(DeskTerms.SoftVolatility, 3e-4, 0.01) ?? problem.MaximumVolatility,
            MaximumExposure = (problem.Exposures is null ? null : Tight(DeskTerms.SoftExposures, 0.01, 0.3))
                ?? problem.MaximumExposure,
        };
        if (terms.HasFlag(DeskTerms.Cash) && !problem.ExpectedReturns.IsEmpty)
        {
            double[] alpha = problem.ExpectedReturns.ToArray();
            problem = problem with
            {
                ExpectedReturns =
                    Fill(i => model.AssetVariances[i] == 0 && Chance(0.5) ? Spread(1e-5, 1e-3) : alpha[i]),
            };
        }

        if (terms.HasFlag(DeskTerms.NetRange))
        {
            problem = problem with
            {
                Net = null,
                MinimumNet = (problem.Net ?? 0) - Band(unit),
                MaximumNet = (problem.Net ?? 0) + Band(unit),
            };
        }

        return terms.HasFlag(DeskTerms.ActiveLimits) ? WithActiveLimits() : problem;

        RebalanceProblem WithActiveLimits() => problem with
        {
            Benchmark = problem.Benchmark.IsEmpty ? Fill(_ => each * Spread(0.3, 1.5)) : problem.Benchmark,
            MaximumActiveWeight = Chance(0.6) ? each * Spread(0.5, 6) : double.PositiveInfinity,
            MinimumActiveWeights = Chance(0.3) ? Fill(_ => -Band(20 * each)) : default,
            MaximumActiveWeights = Chance(0.3) ? Fill(_ => Band(20 * each)) : default,
            MaximumActiveExposure = problem.Exposures is null ? double.PositiveInfinity : Band(2 * unit),
            ActiveLimits = [.. (problem.Exposures?.Names ?? []).Where(name => Chance(0.2) && !name.EndsWith(')'))
                .Select(name => new ExposureLimit(name, -Band(unit), Band(unit)))],
        };

        double? Tight(DeskTerms soft, double least, double most) =>
            terms.HasFlag(soft) && Chance(0.7) ? unit * Spread(least, most) : null;

        double Band(double size) => Chance(0.8) ? size * Spread(0.01, 0.3) : double.PositiveInfinity;

        double[] Fill(Func<int, double> value) => [.. Enumerable.Range(0, assets).Select(value)];

        bool Chance(double probability) => random.NextDouble() < probability;

        double Spread(double least, double most) => least * Math.Pow(most / least, random.NextDouble());
    }
}
