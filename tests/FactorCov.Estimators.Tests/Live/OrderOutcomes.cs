namespace FactorCov.Estimators.Tests;

/// <summary>What working orders can do, worked out the slow way from a model and nothing of the book's.</summary>
internal static class OrderOutcomes
{
    public static WorkingOrder[] OrdersOf(Book book)
    {
        WorkingOrder[] orders = new WorkingOrder[book.CopyOrdersTo([])];
        book.CopyOrdersTo(orders);
        return orders;
    }

    /// <summary>The positions of some books together, after each subset of their orders has filled.</summary>
    public static IEnumerable<double[]> All(FactorModel model, params Book[] books)
    {
        (double[] held, (int Asset, double Amount)[] orders) = Together(model, books);
        for (int subset = 0; subset < 1 << orders.Length; subset++)
        {
            double[] weights = [.. held];
            for (int k = 0; k < orders.Length; k++)
            {
                weights[orders[k].Asset] += (subset >> k & 1) * orders[k].Amount;
            }

            yield return weights;
        }
    }

    public static double WorstVariance(FactorModel model, params Book[] books) =>
        All(model, books).Max(weights => model.Variance(weights));

    /// <summary>The worst variance that is found by turning one order at a time, from many starts.</summary>
    public static double Search(FactorModel model, Book book, Random random)
    {
        (double[] held, (int Asset, double Amount)[] orders) = Together(model, [book]);
        int count = orders.Length;
        double[] slopes = new double[held.Length], column = new double[held.Length];
        model.Multiply(held, slopes);
        double[][] pairs = [.. orders.Select(order =>
        {
            Array.Clear(column);
            column[order.Asset] = order.Amount;
            model.Multiply(column, column);
            return orders.Select(other => other.Amount * column[other.Asset]).ToArray();
        })];
        double worst = 0, before = model.Variance(held);
        for (int start = 0; start < 40; start++)
        {
            double[] pulls = [.. orders.Select(order => order.Amount * slopes[order.Asset])];
            (bool[] filled, double variance) = (new bool[count], before);
            for (int sweep = 0, turns = 1; turns > 0 || sweep < 2; sweep++)
            {
                turns = 0;
                for (int k = 0; k < count; k++)
                {
                    double sign = filled[k] ? -1 : 1, gain = (2 * sign * pulls[k]) + pairs[k][k];
                    if (sweep == 0 ? random.Next(2) == 0 : gain > 1e-12 * variance)
                    {
                        (filled[k], variance, turns) = (!filled[k], variance + gain, turns + 1);
                        System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(pairs[k], sign, pulls, pulls);
                    }
                }
            }

            worst = Math.Max(worst, variance);
        }

        return worst;
    }

    private static (double[] Held, (int Asset, double Amount)[] Orders) Together(FactorModel model, Book[] books) => (
        [.. model.Assets.Select(asset => books.Sum(book => book.PositionOf(book.HandleOf(asset))))],
        [.. books.SelectMany(OrdersOf).Select(order => (model.IndexOf(order.Asset.Name), order.Remaining))]);
}
