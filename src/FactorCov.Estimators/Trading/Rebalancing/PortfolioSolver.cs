using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// Finds portfolios within limits: a <see cref="Formulation"/> writes the program, the kernels solve it from the last
/// answer, and this reads the outcome back.
/// </summary>
internal sealed class PortfolioSolver
{
    private const double LargestBreach = 1e-9;

    private static readonly RebalanceProblem FullyInvested = new() { Net = 1 };

    [ThreadStatic]
    private static PortfolioSolver? _ofThisThread;

    private readonly ProgramSolver _solver = new();
    private readonly RebalanceResult _result = new();
    private readonly Formulation _formulation;

    public PortfolioSolver() => _formulation = new Formulation(_solver.Program);

    public static PortfolioSolver OfThisThread => _ofThisThread ??= new PortfolioSolver();

    /// <inheritdoc cref="ProgramSolver.Work"/>
    public (int Faces, int Steps) Work => _solver.Work;

    /// <summary>Makes the next solve start cold, so that its bits do not depend on earlier ones.</summary>
    public void Reset() => _solver.Forget();

    public RebalanceResult Solve(ModelState model, RebalanceProblem problem, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(problem);
        KinkedProgram program = _solver.Program;
        int wholes = (problem.Exposures?.Names.Count ?? 0) + 4;
        _result.Clear(mostLimits: model.Assets.Count + wholes, mostBreaches: wholes);
        _formulation.Write(model, problem);
        RequireInverse(model);
        ReadOnlySpan<double> lower = program.Lower, upper = program.Upper;
        for (int bound = 0; bound < lower.Length; bound++)
        {
            if (lower[bound] > upper[bound])
            {
                _result.Limits.Add(_formulation.LimitOf(model, problem, bound, isUpper: false));
                _result.Limits.Add(_formulation.LimitOf(model, problem, bound, isUpper: true));
                return _result.Without(RebalanceStatus.Infeasible);
            }
        }

        Verdict verdict = _solver.Solve(cancellation);
        if (verdict is Verdict.Optimal or Verdict.Infeasible)
        {
            ListLimits(model, problem, priced: verdict == Verdict.Optimal);
        }

        if (verdict == Verdict.Optimal)
        {
            ListBreaches(model, problem);
        }

        return verdict switch
        {
            Verdict.Optimal => _result.From(_solver),
            Verdict.Infeasible => _result.Without(RebalanceStatus.Infeasible),
            Verdict.Unbounded => _result.Without(RebalanceStatus.Unbounded),
            _ => throw Stalled(),
        };
    }

    /// <summary>
    /// Writes the weights of least variance, and returns the largest breach of the optimality conditions. Unlike a
    /// rebalancing, it may hold assets that have stopped trading.
    /// </summary>
    public double MinimumVariance(ModelState model, double minimum, double maximum, Span<double> destination)
    {
        int assets = model.Assets.Count;
        Check.Length(destination, assets);
        if (!(minimum * assets <= 1 + 1e-12 && maximum * assets >= 1 - 1e-12))
        {
            throw new ArgumentException(
                Invariant($"The weights of {assets} assets cannot sum to 1 if each is ")
                + (minimum * assets <= 1 ? Invariant($"at most {maximum}") : Invariant($"at least {minimum}"))
                + Invariant($". The limits must allow {1.0 / assets:G6}."));
        }

        model.Inverse.Require();
        _formulation.Write(model, FullyInvested);
        _formulation.BoundAll(minimum, maximum);
        Reset();
        Verdict verdict = _solver.Solve(CancellationToken.None);

        // A thread's solver must not keep the model alive.
        _solver.Program.Curvature = default;
        double breach = verdict == Verdict.Optimal ? Breach(model, _solver.Point, minimum, maximum) : double.NaN;
        _solver.Point.X.CopyTo(breach <= LargestBreach ? destination : throw Stalled());
        return breach;
    }

    /// <summary>
    /// (Sigma w)_i must be the same for all free assets, no lower for those at the minimum, and no higher for those at
    /// the maximum. The excess is measured as a correlation with the portfolio.
    /// </summary>
    private static double Breach(ModelState model, Iterate point, double minimum, double maximum)
    {
        ReadOnlySpan<double> weights = point.X, gradient = point.Gradient, variances = model.Variances.Span;
        double worst = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            double excess = gradient[i] / (Math.Sqrt(point.Square) * Math.Sqrt(variances[i]));
            worst = Math.Max(worst, Math.Max(weights[i] > minimum ? excess : 0, weights[i] < maximum ? -excess : 0));
        }

        return worst;
    }

    private static InvalidOperationException Stalled() => new(
        "The weights did not meet their optimality conditions: the limits are within rounding error of a conflict, or "
        + "the model is too close to singular. Loosen the limits, or raise its eigenvalue floor.");

    /// <summary>An asset with no risk takes the inverse away, but does no harm if it is cash or cannot trade.</summary>
    private void RequireInverse(ModelState model)
    {
        if (model.Inverse.Obstacle is not { Kind: FitWarningKind.ConstantAsset })
        {
            model.Inverse.Require();
            return;
        }

        for (int asset = 0; asset < model.Assets.Count; asset++)
        {
            if (model.Variances[asset] == 0 && _formulation.Statuses[asset] != AssetStatus.Cash
                && _solver.Program.Lower[asset] < _solver.Program.Upper[asset])
            {
                throw new InvalidOperationException(
                    new FitWarning(FitWarningKind.ConstantAsset, model.Assets[asset], null, 0).ToString());
            }
        }
    }

    private void ListLimits(ModelState model, RebalanceProblem problem, bool priced)
    {
        int assets = model.Assets.Count;
        ReadOnlySpan<double> prices = _solver.Prices;
        if (_solver.RadiusPrice != 0)
        {
            double price = priced ? _solver.RadiusPrice : 0;
            _result.Limits.Add(new(RebalanceLimitKind.MaximumVolatility, null, problem.MaximumVolatility, price));
        }

        for (int k = 0; k < prices.Length; k++)
        {
            int bound = k < prices.Length - assets ? assets + k : k - (prices.Length - assets);
            if (prices[bound] is not 0 and double price)
            {
                RebalanceLimit limit = _formulation.LimitOf(model, problem, bound, isUpper: price > 0);
                _result.Limits.Add(limit with { ShadowPrice = priced ? price : 0 });
            }
        }
    }

    private void ListBreaches(ModelState model, RebalanceProblem problem)
    {
        (KinkedProgram program, Iterate point) = (_solver.Program, _solver.Point);
        if (program.IsRadiusSoft && _solver.IsOutsideRadius)
        {
            RebalanceLimit ceiling = new(RebalanceLimitKind.MaximumVolatility, null, program.Radius, 0);
            Note(ceiling, Math.Sqrt(point.Square), isUpper: true, noise: 0);
        }

        foreach (bool isUpper in (ReadOnlySpan<bool>)[true, false])
        {
            for (int row = 0; row < program.Rows; row++)
            {
                if (program.IsSoft[row])
                {
                    RebalanceLimit limit = _formulation.LimitOf(model, problem, program.Variables + row, isUpper);
                    Note(limit, point.RowValues[row], isUpper, ActiveSet.Tolerance * point.RowScales[row]);
                }
            }

            ReadOnlySpan<AssetStatus> statuses = _formulation.Statuses;
            for (int asset = 0; asset < statuses.Length; asset++)
            {
                if (statuses[asset] == AssetStatus.Halted)
                {
                    Note(_formulation.WeightLimitOf(model, asset, isUpper), point.X[asset], isUpper, noise: 0);
                }
            }
        }

        void Note(RebalanceLimit limit, double value, bool isUpper, double noise)
        {
            if ((isUpper ? value - limit.Bound : limit.Bound - value) is double breach && breach > noise)
            {
                _result.Missed.Add(limit with { Breach = breach });
            }
        }
    }
}
