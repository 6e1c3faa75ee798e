using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>Whether a <see cref="RebalanceProblem"/> has an answer.</summary>
public enum RebalanceStatus
{
    /// <summary>It has, and the optimality conditions were checked.</summary>
    Optimal,

    /// <summary>The limits cannot all hold. <see cref="RebalanceResult.Conflict"/> names some that cannot.</summary>
    Infeasible,

    /// <summary>With no risk aversion, the limits allow the expected return to grow without end.</summary>
    Unbounded,
}

/// <summary>The answer to a <see cref="RebalanceProblem"/>, or why there is none.</summary>
/// <remarks>
/// Unless the status is optimal, reading the weights or a figure throws <see cref="InvalidOperationException"/> with
/// that reason. A <see cref="Rebalancer"/> overwrites its result at each solve.
/// </remarks>
public sealed class RebalanceResult
{
    private readonly Buffer<double> _weights = new();
    private readonly Buffer<double> _trades = new();
    private readonly List<RebalanceLimit> _limits = [];
    private readonly IReadOnlyList<RebalanceLimit> _readOnlyLimits;
    private RebalanceStatus? _status;
    private (double Objective, double Volatility, double Turnover, double Gross, double Residual) _figures;

    internal RebalanceResult() => _readOnlyLimits = _limits.AsReadOnly();

    /// <summary>Whether there is an answer.</summary>
    public RebalanceStatus Status => _status ?? throw new InvalidOperationException(ToString());

    /// <summary>w. A weight at a limit equals it exactly.</summary>
    public ReadOnlySpan<double> Weights => Optimal._weights.Span;

    /// <summary>w - h. It is exactly 0 for an asset that should not trade.</summary>
    public ReadOnlySpan<double> Trades => Optimal._trades.Span;

    /// <summary>(lambda / 2) (w - b)' Sigma (w - b) - alpha' w + sum_i c_i |w_i - h_i|.</summary>
    public double Objective => Optimal._figures.Objective;

    /// <summary>The volatility of w - b, per period: with a benchmark, the tracking error.</summary>
    public double Volatility => Optimal._figures.Volatility;

    /// <summary>sum |w_i - h_i|.</summary>
    public double Turnover => Optimal._figures.Turnover;

    /// <summary>sum |w_i|.</summary>
    public double Gross => Optimal._figures.Gross;

    /// <summary>
    /// The largest breach of an optimality condition or a limit, as a share of the terms in it. It is at most 1e-11.
    /// </summary>
    public double Residual => Optimal._figures.Residual;

    /// <summary>The limits with a shadow price other than 0: those on the portfolio, then those on assets.</summary>
    public IReadOnlyList<RebalanceLimit> Binding => Optimal._readOnlyLimits;

    /// <summary>A few limits that were proved unable to hold together. It is empty unless the status says so.</summary>
    public IReadOnlyList<RebalanceLimit> Conflict => Status == RebalanceStatus.Infeasible ? _readOnlyLimits : [];

    internal List<RebalanceLimit> Limits => _limits;

    private RebalanceResult Optimal =>
        _status == RebalanceStatus.Optimal ? this : throw new InvalidOperationException(ToString());

    /// <summary>The outcome in a sentence, which names the limits that conflict. This allocates it.</summary>
    public override string ToString() => _status switch
    {
        RebalanceStatus.Optimal => Invariant(
            $"Optimal, with objective {Objective:G6}, volatility {Volatility:G6} and turnover {Turnover:G6}."),
        RebalanceStatus.Infeasible =>
            $"These limits cannot all hold: {string.Join("; ", _limits.GroupBy(KindOf).SelectMany(Describe))}.",
        RebalanceStatus.Unbounded =>
            "The problem is unbounded: the expected return can grow without end. Set a positive risk aversion, or "
            + "limit the weights, the gross or the volatility.",
        _ => "The last solve did not finish.",
    };

    /// <summary>Forgets the last answer, and makes room for as many limits as can bind.</summary>
    internal void Clear(int mostLimits)
    {
        _status = null;
        _limits.Clear();
        _limits.EnsureCapacity(mostLimits);
    }

    internal RebalanceResult Without(RebalanceStatus status)
    {
        _status = status;
        return this;
    }

    internal RebalanceResult From(ProgramSolver solver)
    {
        (KinkedProgram program, Iterate point) = (solver.Program, solver.Point);
        Span<double> weights = _weights.Resize(program.Variables), trades = _trades.Resize(program.Variables);

        // Adding zero leaves no -0 for a user to print.
        TensorPrimitives.Add(point.X, 0, weights);
        TensorPrimitives.Subtract(weights, program.Anchor, trades);
        double objective = (program.Weight / 2 * point.Square) + TensorPrimitives.Dot<double>(program.Linear, weights);
        ReadOnlySpan<double> costs = program.Kinks;
        for (int asset = 0; asset < trades.Length; asset++)
        {
            objective += costs[asset] * Math.Abs(trades[asset]);
        }

        _figures = (
            objective,
            Math.Sqrt(point.Square),
            point.RowValues[program.DistanceRow],
            point.RowValues[program.SizeRow],
            solver.Breach);
        _status = RebalanceStatus.Optimal;
        return this;
    }

    private static RebalanceLimitKind KindOf(RebalanceLimit limit) => limit.Kind;

    private static IEnumerable<string> Describe(IGrouping<RebalanceLimitKind, RebalanceLimit> limits)
    {
        const int Shown = 3;
        int count = limits.Count();
        string noun = limits.Key switch
        {
            RebalanceLimitKind.Stopped => "stopped assets",
            RebalanceLimitKind.MinimumWeight => "minimum weights",
            RebalanceLimitKind.MaximumWeight => "maximum weights",
            RebalanceLimitKind.MinimumExposure => "minimum exposures",
            _ => "maximum exposures",
        };
        return count <= 2 * Shown
            ? limits.Select(limit => limit.ToString())
            : [Invariant($"{count:N0} {noun} ({string.Join(", ", limits.Take(Shown))} and so on)")];
    }
}
