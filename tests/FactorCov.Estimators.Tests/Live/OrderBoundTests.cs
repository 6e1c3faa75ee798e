using static FactorCov.Estimators.Tests.Fixture;
using static FactorCov.Estimators.Tests.OrderOutcomes;

namespace FactorCov.Estimators.Tests;

public class OrderBoundTests(Xunit.Abstractions.ITestOutputHelper output)
{
    [Fact]
    public void The_bound_is_at_or_above_every_subset_of_fills_through_any_history()
    {
        for (int seed = 0; seed < 150; seed++)
        {
            Random random = new(seed);
            FactorModel night = RandomModel(random), model = night;
            Book book = new(night);
            for (int step = 0; step < 40; step++)
            {
                model = seed % 2 == 1 && random.Next(5) == 0 ? FollowSomeDay(book, night, random) : model;
                AssetHandle asset = book.HandleOf(model.Assets[random.Next(model.Assets.Count)]);
                double amount = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(seed % 9));
                WorkingOrder[] orders = OrdersOf(book);
                WorkingOrder some = orders.Length > 0 ? orders[random.Next(orders.Length)] : default;
                switch (random.Next(orders.Length == 0 ? 4 : 7))
                {
                    case 0:
                        book.Fill(asset, amount);
                        break;
                    case < 4 when orders.Length < 7:
                        book.RecordOrder(step, asset, amount);
                        break;
                    case 4:
                        book.FillOrder(some.Id, some.Remaining * 1.2 * random.NextDouble());
                        break;
                    case 5:
                        book.AmendOrder(some.Id, some.Remaining * random.NextDouble());
                        break;
                    default:
                        book.CancelOrder(some.Id);
                        break;
                }

                // With no order the figure is the variance itself, which has no allowance for rounding.
                double slack = OrdersOf(book).Length == 0 ? 1 + 1e-9 : 1;
                Close.AtLeast(WorstVariance(model, book), slack * book.WorstVariance);
                Close.AtLeast(book.WorstVariance, (1 + 1e-6) * book.State.Running.Bound.ByFactor());
            }
        }
    }

    [Fact]
    public void An_accepted_order_keeps_the_true_worst_case_within_the_limit_or_where_it_was()
    {
        (int harmless, int cut) = (0, 0);
        for (int seed = 0; seed < 300; seed++)
        {
            Random random = new(seed);
            FactorModel model = RandomModel(random);
            Book book = new(model);
            AssetHandle[] assets = [.. model.Assets.Select(book.HandleOf)];
            book.Fill(assets, Draw.Vector(assets.Length, random));
            model = seed % 2 == 1 ? FollowSomeDay(book, model, random) : model;
            double limit = book.Volatility * (0.5 + random.NextDouble());
            book.SetLimits(new() { ValueAtRisk = model.Tail().ValueAtRisk(limit), Tail = model.Tail() });
            for (int order = 0; order < 7; order++)
            {
                AssetHandle asset = assets[random.Next(assets.Length)];
                double before = Math.Sqrt(WorstVariance(model, book));
                OrderDecision decision = book.PlaceOrder(order, asset, 4 * (random.NextDouble() - 0.5));
                if (!decision.IsAccepted && decision.Largest != 0)
                {
                    double more = decision.Largest + Math.CopySign(1e-6, decision.Largest);
                    Assert.False(book.CheckOrder(asset, more).IsAccepted, $"Seed {seed}: {decision}");
                    Assert.True(book.PlaceOrder(order, asset, decision.Largest).IsAccepted);
                    cut++;
                }

                harmless += before > limit && decision.Largest != 0 ? 1 : 0;
                Close.AtMost(Math.Max(limit, before) * (1 + 1e-14), Math.Sqrt(WorstVariance(model, book)));
            }
        }

        Assert.True(harmless > 100 && cut > 100, $"{harmless} harmless orders, and {cut} cut down.");
    }

    [Fact]
    public void Over_the_limit_an_order_passes_exactly_if_it_lowers_the_variance_of_every_outcome()
    {
        int passed = 0;
        for (int seed = 0; seed < 400; seed++)
        {
            Random random = new(seed);
            FactorModel model = RandomModel(random);
            Book book = new(model);
            AssetHandle[] assets = [.. model.Assets.Select(book.HandleOf)];
            book.Fill(assets, Draw.Vector(assets.Length, random));
            book.SetLimits(new() { ValueAtRisk = 0, Tail = model.Tail() });
            for (int order = 0; order < 5; order++)
            {
                book.RecordOrder(order, assets[random.Next(assets.Length)], random.NextDouble() - 0.5);
            }

            model = seed % 2 == 1 ? FollowSomeDay(book, model, random) : model;
            (int asset, double amount) = (random.Next(assets.Length), random.NextDouble() - 0.5);
            bool lowers = All(model, book).All(weights =>
            {
                double before = model.Variance(weights);
                weights[asset] += amount;
                return model.Variance(weights) <= before;
            });
            Assert.Equal(lowers, book.CheckOrder(assets[asset], amount).IsAccepted);
            passed += lowers ? 1 : 0;
        }

        Assert.InRange(passed, 50, 350);
    }

    [Fact]
    public void Neither_a_million_orders_nor_a_huge_mistake_leaves_the_bound_low_or_loose()
    {
        (FactorModel model, Random random) = (Model(), new Random(1));
        Book book = new(model);
        AssetHandle[] assets = [.. model.Assets.Select(book.HandleOf)];
        book.SetLimits(new() { ValueAtRisk = 1e30, Tail = model.Tail() });
        book.PlaceOrder(-1, assets[0], 3);
        for (int order = 0; order < 1_000_000; order++)
        {
            double amount = (order == 999_000 ? 1e25 : 1e6) * (random.NextDouble() - 0.5);
            book.PlaceOrder(order, assets[random.Next(30)], amount);
            book.CancelOrder(order - 5 < 0 ? -2 : order - 5);
        }

        Array.ForEach(OrdersOf(book), order => _ = order.Id >= 0 && book.CancelOrder(order.Id));
        double exact = 9 * model.AssetVariances[0];
        book.SetLimits(new() { ValueAtRisk = model.Tail().ValueAtRisk(Math.Sqrt(4 * exact)), Tail = model.Tail() });
        Close.To(3, book.CheckOrder(assets[0], 5).Largest, 1e-6);
        Assert.InRange(book.WorstVariance, exact, exact * (1 + 1e-6));
    }

    [Fact]
    public void With_orders_in_too_many_assets_for_a_second_opinion_the_first_bound_decides()
    {
        FactorModel model = FactorModel.Fit(SimulatedMarket.Sectors(PairwiseBound.MostAssets + 20, days: 100).Returns);
        (Book book, Random random) = (new Book(model), new Random(1));
        foreach ((int order, double amount) in Draw.Vector(model.Assets.Count, random).Index())
        {
            book.RecordOrder(order, book.HandleOf(model.Assets[order]), amount);
        }

        double limit = 1.01 * Math.Sqrt(book.WorstVariance);
        book.SetLimits(new() { ValueAtRisk = model.Tail().ValueAtRisk(limit), Tail = model.Tail() });
        AssetHandle asset = book.HandleOf(model.Assets[0]);
        Assert.True(book.PlaceOrder(-1, asset, book.CheckOrder(asset, -1e6).Largest).IsAccepted);
        Close.To(limit * limit, book.WorstVariance, 1e-8);
        Assert.Equal(book.State.Running.Bound.ByFactor(), book.WorstVariance);
        Close.AtLeast(Search(model, book, random), book.WorstVariance);
    }

    [Fact]
    public void Orders_in_carried_assets_count()
    {
        Book book = new(Model());
        AssetHandle[] assets = [book.HandleOf("A25"), book.HandleOf("A26"), book.HandleOf("A1")];
        double[] amounts = [5, -3, 2];
        book.Fill(book.HandleOf("A2"), 1);
        Assert.All(assets.Index(), each => book.RecordOrder(each.Index, each.Item, amounts[each.Index]));
        FactorModel smaller = Dense.Fit(Market(assets: 20).Returns, null);
        Refuses(() => book.MoveTo(smaller), "has an order in 'A25'");
        Assert.Equal(2, book.CarryTo(smaller));
        double worst = Enumerable.Range(0, 8).Max(
            subset => book.VarianceAfter(assets, [.. amounts.Select((amount, k) => (subset >> k & 1) * amount)]));
        Assert.InRange(book.WorstVariance / worst, 1, 1.69);
    }

    [MarketDataTheory]
    [InlineData("us_2012_2014_prices.csv.gz", 1)]
    [InlineData("us_2012_2014_prices.csv.gz", null)]
    [InlineData("futures_2008_2018_prices.csv.gz", 1)]
    [InlineData("funds_2008_2026_prices.csv.gz", 1)]
    [InlineData("currencies_2006_2016_prices.csv.gz", 1)]
    [InlineData("japan_2008_2018_prices.csv.gz", 1)]
    public void On_real_models_the_bound_is_near_the_worst_that_a_search_finds(string file, int? horizon)
    {
        Panel returns = FactorCov.Data.MarketData.FromPrices(TestEnvironment.MarketFile(file)).Returns;
        FactorModel model = FactorModel.Fit(
            returns.Slice(returns.Days - 500, 500), null, new() { ForecastHorizon = horizon });
        Random random = new(1);
        List<double> ratios = [];
        foreach (string kind in (string[])["flat", "quotes", "neutral", "long"])
        {
            foreach (int orders in (int[])[3, 20, 100, 400])
            {
                Book book = new(model);
                AssetHandle Any() => book.HandleOf(model.Assets[random.Next(model.Assets.Count)]);
                foreach (double amount in Draw.Vector(kind is "flat" or "quotes" ? 0 : 200, random))
                {
                    book.Fill(Any(), kind == "long" ? Math.Abs(amount) : amount);
                }

                foreach ((int order, double amount) in Draw.Vector(orders, random).Index())
                {
                    AssetHandle asset = Any();
                    book.RecordOrder(order, asset, amount);
                    if (kind == "quotes")
                    {
                        book.RecordOrder(~order, asset, -amount);
                    }
                }

                ratios.Add(Math.Sqrt(book.WorstVariance / Search(model, book, random)));
                output.WriteLine($"{kind}, {orders}: {ratios[^1]:F3}");
            }
        }

        Assert.All(ratios, ratio => Assert.InRange(ratio, 1, 1.15));
    }

    /// <summary>
    /// Puts a book under any scales, with the market's above the rest's or below, and gives their model.
    /// </summary>
    private static FactorModel FollowSomeDay(Book book, FactorModel night, Random random)
    {
        double rest = Math.Pow(30, random.NextDouble()), market = rest * Math.Pow(10, random.NextDouble() - 0.5);
        DaySoFar day = new() { ModelId = night.Id, MarketScale = market, RestScale = rest };
        Assert.True(book.Follow(day));
        return night.ScaleTo(day);
    }

    /// <summary>Few assets, loadings of both signs, and many residual pairs of both signs.</summary>
    private static FactorModel RandomModel(Random random)
    {
        int assets = random.Next(2, 8), factors = random.Next(4);
        Matrix<double> returns = Draw.Matrix(40, assets, random) * Draw.Matrix(assets, assets, random) / 100;
        Matrix<double>? observed = factors == 0
            ? null
            : (returns * Draw.Matrix(assets, factors, random)) + (Draw.Matrix(40, factors, random) / 30);
        return Dense.Fit(returns, observed, new() { LatentFactors = 0, Constant = 0.3 });
    }
}
