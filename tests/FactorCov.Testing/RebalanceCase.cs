using FactorCov.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace FactorCov.Testing;

/// <summary>What makes a <see cref="RebalanceCase"/> hard.</summary>
[Flags]
public enum Hardships
{
    None = 0,

    /// <summary>Pairs of assets that differ by a spread of as little as a thousandth of their volatility.</summary>
    Twins = 1,

    /// <summary>Assets that are factors, and so have no residual variance.</summary>
    NoResidual = 2,

    /// <summary>Volatilities up to 1e6 apart.</summary>
    Scales = 4,

    /// <summary>
    /// Exposures that repeat others, and limits that only just hold or that hold with nothing to spare.
    /// </summary>
    Redundant = 8,

    /// <summary>Assets and exposures whose two bounds are equal.</summary>
    EqualBounds = 16,

    /// <summary>Positions in money, of about 1e8.</summary>
    Money = 32,

    All = 63,
}

/// <summary>A seeded model and a rebalancing with a random mix of terms and limits, which may conflict.</summary>
public sealed record RebalanceCase(FactorModel Model, RebalanceProblem Problem)
{
    public int Assets => Model.Assets.Count;

    public double[] Alpha => Vector(Problem.ExpectedReturns, 0);

    public double[] Benchmark => Vector(Problem.Benchmark, 0);

    public double[] Holdings => Vector(Problem.Holdings, 0);

    /// <summary>Per period.</summary>
    public double[] Costs =>
    [
        .. Vector(Problem.Costs, Problem.Cost)
            .Zip(Counted, (cost, counted) => (Problem.Costs.IsEmpty ? counted : 1) * cost / Problem.HoldingPeriod),
    ];

    public double[] Fees => Vector(Problem.BorrowFees, 0);

    /// <summary>0 for cash, and 1 for the assets that count in the gross and the turnover.</summary>
    public double[] Counted => [.. Model.Assets.Select((_, i) => Model.StatusOf(i) == AssetStatus.Cash ? 0.0 : 1)];

    public double[] Minimums => Bounds(
        Vector(Problem.MinimumWeights, Problem.MinimumWeight),
        Vector(Problem.MinimumActiveWeights, -Problem.MaximumActiveWeight),
        Math.Max);

    public double[] Maximums => Bounds(
        Vector(Problem.MaximumWeights, Problem.MaximumWeight),
        Vector(Problem.MaximumActiveWeights, Problem.MaximumActiveWeight),
        Math.Min);

    /// <summary>The net, which has no name, and then every exposure, with the tightest of its limits.</summary>
    public IEnumerable<(string? Name, double[] Values, double Minimum, double Maximum)> Rows =>
        (Problem.Exposures?.Names ?? []).Select(RowOf).Prepend((
            null,
            Vector(default, 1),
            Math.Max(Problem.MinimumNet, Problem.Net ?? double.NegativeInfinity),
            Math.Min(Problem.MaximumNet, Problem.Net ?? double.PositiveInfinity)));

    public static RebalanceCase Of(int seed, int mostAssets, Hardships hardships, DeskTerms terms = DeskTerms.None)
    {
        Random random = new(seed);
        int assets = random.Next(2, mostAssets + 1), cash = terms.HasFlag(DeskTerms.Cash) ? random.Next(1, 3) : 0;
        FactorModel model = DrawModel(assets + cash, hardships, random, cash);
        return new RebalanceCase(model, DrawProblem(model, hardships, random).With(terms, model, hardships, random));
    }

    /// <summary>Draws a model whose last assets are cash, with no risk.</summary>
    public static FactorModel DrawModel(int assets, Hardships hardships, Random random, int cash = 0)
    {
        int factors = random.Next(1, 6);
        Matrix<double> loadings = Matrix<double>.Build.Dense(
            assets, factors, (_, k) => (k == 0 ? 1 : 0) + (0.5 * Draw.Vector(1, random)[0]));
        Matrix<double> residual = Dense.Correlation(Draw.SparseDefinite(assets, random.Next(6), 3, random));
        Matrix<double> mix = Matrix<double>.Build.SparseIdentity(assets);
        for (int asset = 0; asset < assets; asset++)
        {
            if (hardships.HasFlag(Hardships.NoResidual) && asset < factors - 1)
            {
                residual.ClearRow(asset);
                residual.ClearColumn(asset);
                loadings.SetRow(asset, Dense.Identity(factors).Row(asset));
            }
            else if (hardships.HasFlag(Hardships.Twins) && asset % 4 == 1)
            {
                (mix[asset, asset - 1], mix[asset, asset]) = (1, Math.Pow(10, -1 - (2 * random.NextDouble())));
            }
        }

        double decades = hardships.HasFlag(Hardships.Scales) ? 6 : 0.5;
        mix = Matrix<double>.Build.SparseDiagonal(
            assets, assets, i => i >= assets - cash ? 0 : 0.02 * Math.Pow(10, -decades * random.NextDouble())) * mix;
        (loadings, residual) = (mix * loadings, mix * (mix * residual).Transpose());
        return FactorModel.FromParts(
            new ModelParts
            {
                Assets = [.. Enumerable.Range(0, assets).Select(asset => FormattableString.Invariant($"A{asset}"))],
                Factors = [.. Enumerable.Range(0, factors).Select(k => FormattableString.Invariant($"F{k}"))],
                Loadings = loadings.ToRowArrays(),
                FactorCovariance = Dense.Identity(factors).ToRowArrays(),
                ResidualVariances = residual.Diagonal().ToArray(),
                ResidualCovariances = [.. residual.EnumerateIndexed().Where(e => e.Item1 < e.Item2 && e.Item3 != 0)],
            },
            DenseBackend.Managed);
    }

    public static RebalanceProblem DrawProblem(FactorModel model, Hardships hardships, Random random)
    {
        int assets = model.Assets.Count;
        bool redundant = hardships.HasFlag(Hardships.Redundant), equal = hardships.HasFlag(Hardships.EqualBounds);
        double unit = hardships.HasFlag(Hardships.Money) ? 1e8 : 1, each = unit / assets;
        bool isLong = Chance(0.4);
        double[] holdings = Chance(0.2) ? new double[assets] : Portfolio(), benchmark = Chance(0.3) ? Portfolio() : [];
        double[] alpha = [.. Draw.Vector(assets, random)
            .Select((x, i) => 0.1 * Math.Sqrt(model.AssetVariances[i]) * (redundant ? Math.Round(x) : x))];
        RebalanceProblem problem = new()
        {
            ExpectedReturns = Chance(0.85) ? alpha : default,
            RiskAversion = Chance(0.12) ? 0 : Spread(0.01, 100) * 10 / each,
            Benchmark = benchmark,
            Holdings = holdings,
            Cost = Chance(0.5) ? Spread(1e-5, 3e-3) : 0,
            Costs = Chance(0.2) ? Fill(_ => Chance(0.2) ? 0 : Spread(1e-5, 3e-3)) : default,
            Net = Chance(0.25) ? null : redundant && Chance(0.3) ? holdings.Sum() : isLong ? unit : 0,
            MinimumWeight = isLong && Chance(0.8) ? 0 : -Ceiling(0.6, each * Spread(0.5, 5)),
            MaximumWeight = Ceiling(0.6, redundant ? unit / random.Next(1, assets + 1) : each * Spread(0.9, 8)),
            MaximumGross = Ceiling(0.35, redundant && Chance(0.5) ? unit : unit * Spread(0.8, 3)),
            MaximumTurnover = Ceiling(0.35, redundant && Chance(0.2) ? 0 : unit * Spread(0.05, 3)),
            MaximumVolatility = Ceiling(0.3, unit * Spread(0.001, 0.02)),
        };
        if (equal || Chance(0.3))
        {
            double[] minimums = Fill(_ => Chance(0.3) ? -each * Spread(0.1, 3) : problem.MinimumWeight);
            double[] maximums = Fill(_ => Chance(0.3) ? each * Spread(0.3, 5) : problem.MaximumWeight);
            foreach (int asset in Enumerable.Range(0, assets).Where(_ => equal && Chance(0.2)))
            {
                minimums[asset] = maximums[asset] = Chance(0.5) ? holdings[asset] : Chance(0.5) ? 0 : each;
            }

            problem = problem with { MinimumWeights = minimums, MaximumWeights = maximums };
        }

        return Chance(0.4) ? problem : WithExposures();

        RebalanceProblem WithExposures()
        {
            int groups = random.Next(2, 3 + (assets / 6));
            int[] codes = [.. holdings.Select(_ => random.Next(groups))];
            double[] size = Draw.Vector(assets, random);
            Exposures exposures = new Exposures(model.Assets)
                .WithLabels("sector", codes.Select(code => FormattableString.Invariant($"S{code}")))
                .WithNumbers("size", size);
            exposures = !redundant ? exposures : exposures
                .WithLabels("region", codes.Select(code => code % 2 == 0 ? "even" : "odd"))
                .WithNumbers("bulk", Fill(i => (2 * size[i]) + 1));
            return problem with
            {
                Exposures = exposures,
                MaximumExposure =
                    Ceiling(0.6, !isLong && equal && Chance(0.4) ? 0 : unit * Spread(isLong ? 0.4 : 0.01, 1.5)),
                Limits = [.. exposures.Names.Where(name => Chance(0.25) && !name.EndsWith(')')).Select(name =>
                {
                    double middle = unit * (random.NextDouble() - (isLong ? 0 : 0.5)) / groups;
                    double half = equal && Chance(0.5) ? 0 : unit * Spread(0.01, 0.3);
                    return half == 0
                        ? new ExposureLimit(name, middle, middle)
                        : new ExposureLimit(name, middle - Ceiling(0.8, half), middle + Ceiling(0.8, half));
                })],
            };
        }

        double[] Portfolio()
        {
            double[] weights = [.. Draw.Vector(assets, random).Select(x => Chance(0.2) ? 0 : isLong ? Math.Abs(x) : x)];
            double gross = Math.Max(1e-3, weights.Sum(Math.Abs));
            return Fill(i => unit * weights[i] / gross);
        }

        double[] Fill(Func<int, double> value) => [.. Enumerable.Range(0, assets).Select(value)];

        bool Chance(double probability) => random.NextDouble() < probability;

        double Spread(double least, double most) => least * Math.Pow(most / least, random.NextDouble());

        double Ceiling(double probability, double value) => Chance(probability) ? value : double.PositiveInfinity;
    }

    /// <summary>Marks an asset of a model as one that has stopped trading.</summary>
    public static void Stop(FactorModel model, int asset) =>
        model.State.Bases[asset] = model.BasisOf(asset) with { HasStopped = true };

    /// <summary>
    /// The same case with no limits but these, all hard, and nothing to gain: it only asks whether they can hold.
    /// </summary>
    public RebalanceCase WithOnly(IEnumerable<RebalanceLimit> limits)
    {
        double[] minimums = Vector(default, double.NegativeInfinity);
        double[] maximums = Vector(default, double.PositiveInfinity);
        RebalanceProblem only = new()
        {
            Benchmark = Problem.Benchmark,
            Holdings = Problem.Holdings,
            Exposures = Problem.Exposures,
            MinimumWeights = minimums,
            MaximumWeights = maximums,
        };
        foreach ((RebalanceLimitKind kind, string? name, double bound, _) in limits)
        {
            if (kind is RebalanceLimitKind.MinimumWeight or RebalanceLimitKind.MaximumWeight)
            {
                (kind == RebalanceLimitKind.MinimumWeight ? minimums : maximums)[Model.IndexOf(name)] = bound;
            }

            only = kind switch
            {
                RebalanceLimitKind.Net => only with { Net = bound },
                RebalanceLimitKind.MinimumNet => only with { MinimumNet = bound },
                RebalanceLimitKind.MaximumNet => only with { MaximumNet = bound },
                RebalanceLimitKind.MaximumGross => only with { MaximumGross = bound },
                RebalanceLimitKind.MaximumTurnover => only with { MaximumTurnover = bound },
                RebalanceLimitKind.MaximumVolatility => only with { MaximumVolatility = bound },
                RebalanceLimitKind.MinimumExposure =>
                    only with { Limits = [.. only.Limits, new(name!, bound, double.PositiveInfinity)] },
                RebalanceLimitKind.MaximumExposure =>
                    only with { Limits = [.. only.Limits, new(name!, double.NegativeInfinity, bound)] },
                _ => only,
            };
        }

        return this with { Problem = only };
    }

    /// <summary>The sum that the soft limits other than the volatility make least.</summary>
    public double TotalBreach(RebalanceResult result) => result.Breaches.Sum(limit => limit.Kind switch
    {
        RebalanceLimitKind.MinimumExposure or RebalanceLimitKind.MaximumExposure =>
            limit.Breach / (ValuesOf(limit.Name!).Max(Math.Abs) is > 0 and double largest ? largest : 1),
        RebalanceLimitKind.MaximumGross or RebalanceLimitKind.MaximumTurnover => limit.Breach,
        _ => 0,
    });

    private (string? Name, double[] Values, double Minimum, double Maximum) RowOf(string name)
    {
        double[] values = ValuesOf(name);
        ExposureLimit[] limits =
        [
            .. Named(Problem.Limits, Problem.MaximumExposure, 0),
            .. Named(
                Problem.ActiveLimits, Problem.MaximumActiveExposure, Dense.Vector(values) * Dense.Vector(Benchmark)),
        ];
        return (name, values, limits.Max(limit => limit.Minimum), limits.Min(limit => limit.Maximum));

        IEnumerable<ExposureLimit> Named(IEnumerable<ExposureLimit> all, double otherwise, double origin) => all
            .Where(limit => limit.Exposure == name)
            .DefaultIfEmpty(new(name, -otherwise, otherwise))
            .Select(limit => new ExposureLimit(name, origin + limit.Minimum, origin + limit.Maximum));
    }

    private double[] ValuesOf(string exposure) =>
        [.. Model.Assets.Select(asset => Problem.Exposures!.ValueOf(asset, Problem.Exposures.IndexOf(exposure)))];

    private double[] Vector(ReadOnlyMemory<double> given, double otherwise) =>
        given.IsEmpty ? [.. Enumerable.Repeat(otherwise, Assets)] : given.ToArray();

    private double[] Bounds(double[] own, double[] active, Func<double, double, double> tighter)
    {
        (double[] holdings, double[] benchmark) = (Holdings, Benchmark);
        return [.. own.Select((bound, i) =>
            Model.StatusOf(i) == AssetStatus.Halted ? holdings[i] : tighter(bound, benchmark[i] + active[i]))];
    }
}
