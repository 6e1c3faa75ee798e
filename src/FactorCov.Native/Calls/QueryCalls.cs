using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FactorCov.Native;

/// <summary>Questions to a model.</summary>
internal static unsafe class QueryCalls
{
    [Export("fc_variance")]
    public static void Variance(FactorModel model, ReadOnlySpan<double> weights, out double variance) =>
        variance = model.Variance(weights);

    [Export("fc_tail")]
    public static void Tail(
        FactorModel model, double level, double horizon, out double valueAtRisk, out double expectedShortfall)
    {
        LossTail tail = Tails.Of(model.Diagnostics.TailDegreesOfFreedom, level, horizon);
        (valueAtRisk, expectedShortfall) = (tail.ValueAtRisk(1), tail.ExpectedShortfall(1));
    }

    [Export("fc_marginal_risk")]
    public static void MarginalRisk(FactorModel model, ReadOnlySpan<double> weights, Span<double> result) =>
        model.MarginalRisk(weights, result);

    [Export("fc_component_risk")]
    public static void ComponentRisk(FactorModel model, ReadOnlySpan<double> weights, Span<double> result) =>
        model.ComponentRisk(weights, result);

    [Export("fc_factor_exposures")]
    public static void FactorExposures(FactorModel model, ReadOnlySpan<double> weights, Span<double> result) =>
        model.FactorExposures(weights, result);

    [Export("fc_split_volatility")]
    public static void SplitVolatility(
        FactorModel model,
        OpenExposures exposures,
        ReadOnlySpan<double> weights,
        Span<double> byExposure,
        out double unnamed) =>
        unnamed = model.SplitVolatility(exposures.Value, weights, byExposure).Unnamed;

    [Export("fc_multiply")]
    public static void Multiply(FactorModel model, ReadOnlySpan<double> x, Span<double> result) =>
        model.Multiply(x, result);

    [Export("fc_solve")]
    public static void Solve(FactorModel model, ReadOnlySpan<double> x, Span<double> result) => model.Solve(x, result);

    [Export("fc_log_likelihood")]
    public static void LogLikelihood(FactorModel model, ReadOnlySpan<double> returns, out double result) =>
        result = model.LogLikelihood(returns);

    [Export("fc_minimum_variance")]
    public static void MinimumVariance(
        FactorModel model, double minimumWeight, double maximumWeight, Span<double> weights)
    {
        if (double.IsNegativeInfinity(minimumWeight) && double.IsPositiveInfinity(maximumWeight))
        {
            model.MinimumVariance(weights);
        }
        else
        {
            model.MinimumVariance(minimumWeight, maximumWeight, weights);
        }
    }

    [Export("fc_best_hedge")]
    public static void BestHedge(
        FactorModel model,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<int> candidates,
        Span<int> instruments,
        Span<double> amounts) =>
        _ = Unsafe.IsNullRef(in MemoryMarshal.GetReference(candidates))
            ? model.BestHedge(weights, instruments, amounts)
            : model.BestHedge(weights, candidates, instruments, amounts);

    [Export("fc_stress")]
    public static void Stress(
        FactorModel model, OpenExposures? exposures, ReadOnlySpan<CShock> shocks, int isolated, Span<double> moves)
    {
        using Rented<Shock> read = new(shocks.Length);
        for (int k = 0; k < shocks.Length; k++)
        {
            ShockTarget target = Arguments.Defined(shocks[k].Target, nameof(target));
            IReadOnlyList<string>? known = target == ShockTarget.Asset ? model.Assets
                : target == ShockTarget.Factor ? model.Factors
                : exposures?.Value.Names;
            read.Span[k] = new Shock(target, Text.Read(shocks[k].Name, nameof(shocks), known), shocks[k].Move);
        }

        model.Stress(read.Span, isolated != 0 ? StressKind.Isolated : StressKind.Correlated, moves, exposures?.Value);
    }

    [Export("fc_measure_day")]
    public static void MeasureDay(FactorModel model, ReadOnlySpan<double> returns, double elapsed, out CDay day) =>
        day = CDay.Of(model.MeasureDay(returns, elapsed));

    [Export("fc_model_scale")]
    public static void Scale(FactorModel model, in CDay day, out FactorModel scaled) =>
        scaled = model.ScaleTo(day.Read());
}
