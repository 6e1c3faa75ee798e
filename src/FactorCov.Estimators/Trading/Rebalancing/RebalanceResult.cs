using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>Whether a <see cref="RebalanceProblem"/> has an answer.</summary>
public enum RebalanceStatus
{
    /// <summary>It has, and the optimality conditions were checked. Soft limits may have given way.</summary>
    Optimal,

    /// <summary>The hard limits cannot all hold. <see cref="RebalanceResult.Conflict"/> names some of them.</summary>
    Infeasible,

    /// <summary>With no risk aversion, or through cash, the expected return can grow without end.</summary>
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
    private readonly List<RebalanceLimit> _limits = [], _breaches = [];
    private readonly IReadOnlyList<RebalanceLimit> _readOnlyLimits, _readOnlyBreaches;
    private RebalanceStatus? _status;
    private (double Objective, double Volatility, double Turnover, double Gross, double Residual) _figures;

    internal RebalanceResult() => (_readOnlyLimits, _readOnlyBreaches) = (_limits.AsReadOnly(), _breaches.AsReadOnly());

    /// <summary>Whether there is an answer.</summary>
    public RebalanceStatus Status => _status ?? throw new InvalidOperationException(ToString());

    /// <summary>w. A weight at a limit equals it exactly.</summary>
    public ReadOnlySpan<double> Weights => Optimal._weights.Span;

    /// <summary>w - h. It is exactly 0 for an asset that should not trade.</summary>
    public ReadOnlySpan<double> Trades => Optimal._trades.Span;

    /// <summary>What the <see cref="RebalanceProblem"/> minimises, per period. A breach adds nothing to it.</summary>
    public double Objective => Optimal._figures.Objective;

    /// <summary>The volatility of w - b, per period: with a benchmark, the tracking error.</summary>
    public double Volatility => Optimal._figures.Volatility;

    /// <summary>sum |w_i - h_i|, without cash.</summary>
    public double Turnover => Optimal._figures.Turnover;

    /// <summary>sum |w_i|, without cash.</summary>
    public double Gross => Optimal._figures.Gross;

    /// <summary>
    /// The largest breach of an optimality condition or a limit, as a share of the terms in it. It is at most 1e-11.
    /// </summary>
    public double Residual => Optimal._figures.Residual;

    /// <summary>The limits with a shadow price other than 0: those on the portfolio, then those on assets.</summary>
    /// <remarks>Once a soft limit has given way, prices include a charge for that: read only their signs.</remarks>
    public IReadOnlyList<RebalanceLimit> Binding => Optimal._readOnlyLimits;

    /// <summary>
    /// The limits that the weights miss, each with its <see cref="RebalanceLimit.Breach"/>: soft ones that gave way,
    /// and the bounds of halted assets that are stuck outside them.
    /// </summary>
    public IReadOnlyList<RebalanceLimit> Breaches => Optimal._readOnlyBreaches;

    /// <summary>A few limits that were proved unable to hold together. It is empty unless the status says so.</summary>
    public IReadOnlyList<RebalanceLimit> Conflict => Status == RebalanceStatus.Infeasible ? _readOnlyLimits : [];

    internal List<RebalanceLimit> Limits => _limits;

    internal List<RebalanceLimit> Missed => _breaches;

    private RebalanceResult Optimal =>
        _status == RebalanceStatus.Optimal ? this : throw new InvalidOperationException(ToString());

    /// <summary>The outcome in a sentence, which names the limits that conflict or are missed. It allocates.</summary>
    public override string ToString() => _status switch
    {
        RebalanceStatus.Optimal => Invariant(
            $"Optimal, with objective {Objective:G6}, volatility {Volatility:G6} and turnover {Turnover:G6}.")
            + (_breaches.Count == 0 ? "" : $" These limits do not hold: {List(_breaches)}."),
        RebalanceStatus.Infeasible => $"These limits cannot all hold: {List(_limits)}.",
        RebalanceStatus.Unbounded =>
            "The problem is unbounded: the expected return can grow without end. Set a positive risk aversion, or "
            + "limit the weights, the gross or the volatility. Cash has no risk, so only the net or its own bounds "
            + "can limit it.",
        _ => "The last solve did not finish.",
    };

    /// <summary>Forgets the last answer, and makes room for as many limits as can bind or give way.</summary>
    internal void Clear(int mostLimits, int mostBreaches)
    {
        _status = null;
        _limits.Clear();
        _limits.EnsureCapacity(mostLimits);
        _breaches.Clear();
        _breaches.EnsureCapacity(mostBreaches);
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
        ReadOnlySpan<double> costs = program.Kinks, fees = program.Hinges;
        for (int asset = 0; asset < trades.Length; asset++)
        {
            objective += (costs[asset] * Math.Abs(trades[asset])) - (fees[asset] * double.MinNative(weights[asset], 0));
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

    private static string List(List<RebalanceLimit> limits) =>
        string.Join("; ", limits.GroupBy(limit => limit.Kind).SelectMany(Describe));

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
