using FactorCov.Kernels;
using Market = (string Name, double[] Returns, string[] Assets, System.DateTime[] Dates);

namespace FactorCov.Benchmarks;

/// <summary>
/// A few seconds of work that between them run every tuned kernel. The same code is also run against the libraries of
/// an earlier release, so each case sets itself up, and takes and gives only the runtime's own types.
/// </summary>
internal static class QuickSet
{
    private static FitOptions Serial => new() { Backend = DenseBackend.Managed };

    public static Dictionary<string, Func<Action>> Simulated() => new()
    {
        ["screened sweep"] = () => Sweep(screen: true),
        ["exact sweep"] = () => Sweep(screen: false),
        ["dense cholesky"] = Cholesky,
        ["no latent factors, 500"] = () => Fit(SimulatedMarket.Sectors(500, Setting.Days), Setting.Soft),
        ["no latent factors, 2,000"] = () => Fit(SimulatedMarket.Sectors(2_000, Setting.Days), Setting.Soft),
        ["latent factors"] = () => Fit(SimulatedMarket.Sectors(1_000, 250), Serial with { LatentFactors = 20 }),
        ["average of a ragged market"] = () => Fit(WholeMarket.Draw(800, 300, seed: 0), null, Serial),
        ["forecast of a ragged market"] = () => Fit(WholeMarket.Draw(1_600, 300, seed: 0), null, Forecast(Serial)),
        ["variance"] = () => Query(100, (model, weights, _) => model.Variance(weights)),
        ["solve"] = () => Query(20, (model, weights, result) => model.Solve(weights, result)),
        ["best hedge"] = BestHedge,
        ["what-if"] = () => Orders(50_000, (book, asset, amount) => book.VarianceAfter(asset, amount)),
        ["fill"] = () => Orders(10_000, (book, asset, amount) => book.Fill(asset, amount)),
        ["move to a model"] = Move,
        ["rebalance"] = () => Rebalance(warm: false),
        ["warm rebalance"] = () => Rebalance(warm: true),
    };

    /// <summary>Both estimators on real markets, on two threads.</summary>
    public static Dictionary<string, Func<Action>> Real(Market[] markets) => markets
        .SelectMany(market => new (string, Func<Action>)[]
        {
            ($"forecast of {market.Name}", () => Fit(Of(market), null, Forecast(Setting.Default))),
            ($"average of {market.Name}", () => Fit(Of(market), null, Setting.Default)),
        })
        .ToDictionary();

    private static Panel Of(Market market) => new(market.Returns, market.Assets, market.Dates);

    private static FitOptions Forecast(FitOptions options) => options with { ForecastHorizon = 21 };

    private static Action Fit(SimulatedMarket market, FitOptions options) =>
        Fit(market.Returns, market.Factors, options);

    private static Action Fit(Panel returns, Panel? factors, FitOptions options)
    {
        FitWork work = new(returns, factors, options);
        return () => work.Fit();
    }

    private static Action Sweep(bool screen)
    {
        SweepWork work = new(1_000, threads: 1);
        return () => work.Sweep(screen);
    }

    private static Action Cholesky()
    {
        (Matrix matrix, Matrix factor, WorkerTeam team) = (Setting.Definite(500), new(), new(1));
        return () =>
        {
            factor.Assign(matrix.View);
            DenseCholesky.Factor(factor.Span, DenseBackend.Managed, team);
        };
    }

    private static FactorModel Model(long seed = 0)
    {
        SimulatedMarket market = SimulatedMarket.Sectors(2_000, Setting.Days, seed);
        return FactorModel.Fit(market.Returns, market.Factors, Setting.Soft with { LatentFactors = 27 });
    }

    private static Action Query(int times, Action<FactorModel, double[], double[]> query)
    {
        (FactorModel model, double[] weights, double[] result) = (Model(), Setting.Normals(2_000), new double[2_000]);
        return Repeat(times, _ => query(model, weights, result));
    }

    private static Action BestHedge()
    {
        int[] instrument = new int[1];
        return Query(50, (model, weights, amounts) => model.BestHedge(weights, instrument, amounts.AsSpan(0, 1)));
    }

    private static Book FullBook(FactorModel model)
    {
        Book book = new(model);
        book.Fill([.. Enumerable.Range(0, model.Assets.Count)], Setting.Normals(model.Assets.Count));
        return book;
    }

    private static Action Orders(int count, Action<Book, int, double> order)
    {
        (Book book, double[] amounts, Random random) = (FullBook(Model()), Setting.Normals(count), new(2));
        int[] assets = [.. amounts.Select(_ => random.Next(book.Assets.Count))];
        return Repeat(count, k => order(book, assets[k], amounts[k]));
    }

    private static Action Move()
    {
        FactorModel[] models = [Model(seed: 0), Model(seed: 1)];
        Book book = FullBook(models[1]);
        return Repeat(10, k => book.MoveTo(models[k % 2]));
    }

    private static Action Rebalance(bool warm)
    {
        Yardstick yardstick = new(Model());
        return warm ? Repeat(yardstick.Cycle, _ => yardstick.Warm()) : () => yardstick.Cold();
    }

    private static Action Repeat(int times, Action<int> action) => () =>
    {
        for (int time = 0; time < times; time++)
        {
            action(time);
        }
    };
}
