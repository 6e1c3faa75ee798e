using FactorCov.MathNet;
using MathNet.Numerics.LinearAlgebra;

namespace FactorCov.Testing;

/// <summary>
/// Proves with dense algebra that a rebalancing is optimal, from its weights and shadow prices alone. A limit that gave
/// way is moved by its reported breach. That the breach is least is for an independent program to show.
/// </summary>
public static class Optimality
{
    private const double Tolerance = 1e-9;

    public static void Check(RebalanceCase given, RebalanceResult result)
    {
        RebalanceProblem problem = given.Problem;
        Matrix<double> sigma = given.Model.ToCovarianceMatrix();
        Vector<double> w = Dense.Vector(result.Weights.ToArray()), holdings = Dense.Vector(given.Holdings);
        Vector<double> benchmark = Dense.Vector(given.Benchmark), alpha = Dense.Vector(given.Alpha);
        Vector<double> trades = w - holdings, risk = sigma * (w - benchmark), costs = Dense.Vector(given.Costs);
        Vector<double> fees = Dense.Vector(given.Fees), counted = Dense.Vector(given.Counted);
        Vector<double> deviations = sigma.Diagonal().PointwiseSqrt();
        double variance = risk * (w - benchmark), size = w.L1Norm() + holdings.L1Norm();
        double undiversified = deviations * (w.PointwiseAbs() + benchmark.PointwiseAbs());
        Assert.Equal(trades.ToArray(), result.Trades.ToArray());
        Close.To(variance, result.Volatility * result.Volatility, 1e-13, undiversified * undiversified);
        Close.To(
            (problem.RiskAversion / 2 * variance) - (alpha * w) + (costs * trades.PointwiseAbs())
                - (fees * w.PointwiseMinimum(0)),
            result.Objective,
            1e-12,
            (problem.RiskAversion * undiversified * undiversified)
                + ((alpha.L1Norm() + costs.L1Norm() + fees.L1Norm()) * size));
        Close.AtMost(1e-11, result.Residual);
        Close.To(
            [counted * w.PointwiseAbs(), counted * trades.PointwiseAbs()],
            [result.Gross, result.Turnover],
            1e-13,
            size);
        Assert.All(result.Breaches, limit => Assert.True(limit.Breach > 0 && MayGiveWay(given, limit), $"{limit}"));

        double gross = Ceiling(RebalanceLimitKind.MaximumGross, result.Gross, problem.MaximumGross, 1e-11 * size);
        double turnover =
            Ceiling(RebalanceLimitKind.MaximumTurnover, result.Turnover, problem.MaximumTurnover, 1e-11 * size);
        double volatility = result.Volatility;
        double calm = Ceiling(
            RebalanceLimitKind.MaximumVolatility, volatility, problem.MaximumVolatility, 1e-9 * volatility);
        Vector<double> pull = calm == 0 ? 0 * risk : calm / volatility * risk;
        Vector<double> scales = ((calm == 0 ? 0 : calm / volatility * undiversified) * deviations) + gross + turnover;
        foreach ((string? name, double[] values, double floor, double ceiling) in given.Rows)
        {
            Vector<double> row = Dense.Vector(values);
            double slack = ((1e-11 * size) + (1e-15 * (benchmark.L1Norm() + given.TotalBreach(result))))
                * Math.Max(1, row.InfinityNorm());
            double minimum = floor - BreachOf(RebalanceLimitKind.MinimumExposure, name);
            double maximum = ceiling + BreachOf(RebalanceLimitKind.MaximumExposure, name);
            double price = result.Binding
                .Where(limit => limit.Name == name && (name is not null || limit.Kind
                    is RebalanceLimitKind.Net or RebalanceLimitKind.MinimumNet or RebalanceLimitKind.MaximumNet))
                .Sum(limit => limit.ShadowPrice);
            Assert.InRange(row * w, (price > 0 ? maximum : minimum) - slack, (price < 0 ? minimum : maximum) + slack);
            (pull, scales) = (pull + (price * row), scales + (price * row).PointwiseAbs());
        }

        (double[] minimums, double[] maximums) = (given.Minimums, given.Maximums);
        for (int i = 0; i < w.Count; i++)
        {
            double price =
                result.Binding.Where(limit => limit.Name == given.Model.Assets[i]).Sum(limit => limit.ShadowPrice);
            Assert.InRange(w[i], price > 0 ? maximums[i] : minimums[i], price < 0 ? minimums[i] : maximums[i]);
            pull[i] += price;
        }

        // Where a hard volatility is what keeps a breach from being less, the objective has no say.
        bool mayHaveNoSay = calm > 0 && !problem.Soften.HasFlag(SoftLimits.Volatility) && given.TotalBreach(result) > 0;
        Close.AtMost(Tolerance, Math.Min(Imbalance(say: 1), mayHaveNoSay ? Imbalance(say: 0) : 1));

        double Imbalance(double say)
        {
            Vector<double> linear = say * (alpha.PointwiseAbs() + costs + fees);
            double aversion = say * problem.RiskAversion, worst = 0;
            double flat = aversion + calm == 0 ? linear.Maximum() : 0;

            // Cash has no risk to judge its error by, so all share that of the calmest other asset.
            double calmest = deviations.Where(x => x > 0).Min();
            double lent = deviations.Minimum() > 0
                ? 0
                : (aversion + (calm == 0 ? 0 : calm / volatility)) * (undiversified + (calmest * size));
            for (int i = 0; i < w.Count; i++)
            {
                // Exact comparisons: a weight that is a hair off its kink has the wrong slope, and fails.
                double atHolding = (say * costs[i]) + (counted[i] * turnover), fee = say * fees[i] / 2;
                double atZero = (counted[i] * gross) + fee;
                double slope = pull[i] + (aversion * risk[i]) - (say * alpha[i]) - fee
                    + (atHolding * Math.Sign(trades[i])) + (atZero * Math.Sign(w[i]));
                double excess = Math.Abs(slope) - (trades[i] == 0 ? atHolding : 0) - (w[i] == 0 ? atZero : 0);
                double scale = scales[i] + (aversion * undiversified * deviations[i]) + linear[i] + flat
                    + (lent * Math.Max(calmest, deviations[i]));
                worst = Math.Max(worst, excess <= 0 ? 0 : excess / scale);
            }

            return worst;
        }

        double BreachOf(RebalanceLimitKind kind, string? name) =>
            result.Breaches.Where(limit => limit.Kind == kind && limit.Name == name).Sum(limit => limit.Breach);

        double Ceiling(RebalanceLimitKind kind, double value, double ceiling, double slack)
        {
            double price = result.Binding.Where(limit => limit.Kind == kind).Sum(limit => limit.ShadowPrice);
            double breach = BreachOf(kind, null);
            Close.AtLeast(0, price);
            Assert.InRange(value - breach, price + breach > 0 ? ceiling - slack : 0, ceiling + slack);
            return price;
        }
    }

    private static bool MayGiveWay(RebalanceCase given, RebalanceLimit limit) => limit.Kind switch
    {
        RebalanceLimitKind.MinimumExposure or RebalanceLimitKind.MaximumExposure =>
            given.Problem.Soften.HasFlag(SoftLimits.Exposures),
        RebalanceLimitKind.MaximumTurnover => given.Problem.Soften.HasFlag(SoftLimits.Turnover),
        RebalanceLimitKind.MaximumGross => given.Problem.Soften.HasFlag(SoftLimits.Gross),
        RebalanceLimitKind.MaximumVolatility => given.Problem.Soften.HasFlag(SoftLimits.Volatility),
        _ => given.Model.StatusOf(given.Model.IndexOf(limit.Name)) == AssetStatus.Halted,
    };
}
