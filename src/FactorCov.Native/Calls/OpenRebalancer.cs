using System.Runtime.InteropServices;

namespace FactorCov.Native;

/// <summary>
/// A rebalancer, its last problem and its last answer. The problem is read again only when the struct has changed, so a
/// caller who changes just the arrays behind it allocates nothing.
/// </summary>
internal sealed unsafe class OpenRebalancer
{
    private readonly Lock _user = new();
    private readonly Rebalancer _rebalancer = new();
    private readonly List<ExposureLimit> _limits = [], _activeLimits = [];
    private readonly List<CConstraint> _found = [];
    private (CProblem Given, int Assets, RebalanceProblem? Read) _last;
    private RebalanceResult? _result;

    private RebalanceResult Result =>
        _result ?? throw new InvalidOperationException("The rebalancer has not solved yet, or its last call failed.");

    [Export("fc_problem_init")]
    public static void Init(SizedOut<CProblem> problem) =>
        problem.Write(CProblem.Defaults with { Size = problem.Size });

    [Export("fc_rebalancer_create")]
    public static void Create(out OpenRebalancer rebalancer) => rebalancer = new();

    [Export("fc_rebalance")]
    public static void Rebalance(OpenRebalancer rebalancer, FactorModel model, CProblem* problem, Span<double> weights)
    {
        lock (rebalancer._user)
        {
            rebalancer._result = null;
            Check.Length(weights, model.Assets.Count);
            RebalanceResult result = rebalancer.Solve(model, Sized.Read(problem, CProblem.Defaults, nameof(problem)));
            if (result.Status != RebalanceStatus.Optimal)
            {
                Status status = result.Status == RebalanceStatus.Infeasible ? Status.Infeasible : Status.Unbounded;
                throw new StatusException(status, $"{result}");
            }

            result.Weights.CopyTo(weights);
        }
    }

    [Export("fc_rebalancer_describe")]
    public static void Describe(OpenRebalancer rebalancer, SizedOut<CRebalancerInfo> info)
    {
        lock (rebalancer._user)
        {
            RebalanceResult result = rebalancer.Result;
            info.Write(new()
            {
                Objective = result.Objective,
                Volatility = result.Volatility,
                Turnover = result.Turnover,
                Gross = result.Gross,
            });
        }
    }

    [Export("fc_rebalancer_constraints")]
    public static void Constraints(OpenRebalancer rebalancer, ListOut<CConstraint> constraints)
    {
        lock (rebalancer._user)
        {
            _ = rebalancer.Result;
            if (constraints.Take(rebalancer._found.Count, out Span<CConstraint> room))
            {
                rebalancer._found.CopyTo(room);
            }
        }
    }

    private RebalanceResult Solve(FactorModel model, in CProblem given)
    {
        RebalanceProblem problem = Read(given, model.Assets.Count);
        RebalanceResult result = _rebalancer.Solve(model, problem);
        _found.Clear();
        _found.EnsureCapacity(result.Limits.Capacity + result.Missed.Capacity);
        Note(result.Limits, result.Status == RebalanceStatus.Optimal ? Role.Binding : Role.Conflicting, model, problem);
        Note(result.Missed, Role.Breached, model, problem);
        return _result = result;
    }

    private RebalanceProblem Read(in CProblem given, int assets)
    {
        Exposures? exposures = given.Exposures.Optional(nameof(exposures))?.Value;
        CRange.Read(Arguments.Many(given.Limits, given.LimitCount, nameof(given.Limits)), exposures, _limits);
        CRange.Read(
            Arguments.Many(given.ActiveLimits, given.ActiveLimitCount, nameof(given.ActiveLimits)),
            exposures,
            _activeLimits);
        if (_last.Read is null || _last.Read.Exposures != exposures || _last.Assets != assets
            || !BytesOf(in _last.Given).SequenceEqual(BytesOf(in given)))
        {
            _last = (
                given,
                assets,
                given.Read(assets) with { Exposures = exposures, Limits = _limits, ActiveLimits = _activeLimits });
        }

        return _last.Read;
    }

    private void Note(List<RebalanceLimit> limits, Role role, FactorModel model, RebalanceProblem problem)
    {
        foreach (RebalanceLimit limit in limits)
        {
            _found.Add(new CConstraint
            {
                Bound = limit.Bound,
                ShadowPrice = limit.ShadowPrice,
                Breach = limit.Breach,
                Role = role,
                Kind = limit.Kind,
                Index = limit.Kind is RebalanceLimitKind.MinimumExposure or RebalanceLimitKind.MaximumExposure
                    ? problem.Exposures!.IndexOf(limit.Name)
                    : model.IndexOf(limit.Name),
            });
        }
    }

    private static ReadOnlySpan<byte> BytesOf(ref readonly CProblem problem) =>
        MemoryMarshal.AsBytes(new ReadOnlySpan<CProblem>(in problem));
}
