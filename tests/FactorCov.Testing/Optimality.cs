using FactorCov.MathNet;
using MathNet.Numerics.LinearAlgebra;

namespace FactorCov.Testing;

/// <summary>
/// Proves with dense algebra that a rebalancing is optimal, from its weights and shadow prices alone.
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
        Vector<double> deviations = sigma.Diagonal().PointwiseSqrt();
        double variance = risk * (w - benchmark), size = w.L1Norm() + holdings.L1Norm();
        double undiversified = deviations * (w.PointwiseAbs() + benchmark.PointwiseAbs());
        Assert.Equal(trades.ToArray(), result.Trades.ToArray());
        Close.To(variance, result.Volatility * result.Volatility, 1e-13, undiversified * undiversified);
        Close.To(
            (problem.RiskAversion / 2 * variance) - (alpha * w) + (costs * trades.PointwiseAbs()),
            result.Objective,
            1e-12,
            (problem.RiskAversion * undiversified * undiversified) + ((alpha.L1Norm() + costs.L1Norm()) * size));
        Close.AtMost(1e-11, result.Residual);
        Close.To([w.L1Norm(), trades.L1Norm()], [result.Gross, result.Turnover], 1e-13, size);

        double gross = Ceiling(RebalanceLimitKind.MaximumGross, result.Gross, problem.MaximumGross, 1e-11 * size);
        double turnover =
            Ceiling(RebalanceLimitKind.MaximumTurnover, result.Turnover, problem.MaximumTurnover, 1e-11 * size);
        double volatility = result.Volatility;
        double calm = Ceiling(
            RebalanceLimitKind.MaximumVolatility, volatility, problem.MaximumVolatility, 1e-9 * volatility);
        double aversion = problem.RiskAversion + (calm / problem.MaximumVolatility);
        Vector<double> gradient = (aversion * risk) - alpha;
        Vector<double> scales = (aversion * undiversified * deviations) + alpha.PointwiseAbs() + costs
            + gross + turnover + (aversion == 0 ? (alpha.PointwiseAbs() + costs).Maximum() : 0);
        foreach ((string? name, double[] values, double minimum, double maximum) in given.Rows)
        {
            Vector<double> row = Dense.Vector(values);
            double slack = 1e-11 * size * Math.Max(1, row.InfinityNorm());
            double price = result.Binding
                .Where(limit => limit.Name == name && (name is not null || limit.Kind == RebalanceLimitKind.Net))
                .Sum(limit => limit.ShadowPrice);
            Assert.InRange(row * w, (price > 0 ? maximum : minimum) - slack, (price < 0 ? minimum : maximum) + slack);
            (gradient, scales) = (gradient + (price * row), scales + (price * row).PointwiseAbs());
        }

        (double[] minimums, double[] maximums) = (given.Minimums, given.Maximums);
        for (int i = 0; i < w.Count; i++)
        {
            // Exact comparisons: a weight that is a hair off its kink or its bound has the wrong slope, and fails.
            double price =
                result.Binding.Where(limit => limit.Name == given.Model.Assets[i]).Sum(limit => limit.ShadowPrice);
            Assert.InRange(w[i], price > 0 ? maximums[i] : minimums[i], price < 0 ? minimums[i] : maximums[i]);
            double slope =
                gradient[i] + price + ((costs[i] + turnover) * Math.Sign(trades[i])) + (gross * Math.Sign(w[i]));
            double kink = (trades[i] == 0 ? costs[i] + turnover : 0) + (w[i] == 0 ? gross : 0);
            Close.AtMost(kink + (Tolerance * scales[i]), Math.Abs(slope));
        }

        double Ceiling(RebalanceLimitKind kind, double value, double ceiling, double slack)
        {
            double price = result.Binding.Where(limit => limit.Kind == kind).Sum(limit => limit.ShadowPrice);
            Close.AtLeast(0, price);
            Assert.InRange(value, price > 0 ? ceiling - slack : 0, ceiling + slack);
            return price;
        }
    }
}
