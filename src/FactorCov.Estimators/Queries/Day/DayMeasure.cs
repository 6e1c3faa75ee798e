using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// Measures the day so far. The returns are put in units of their expected volatility, clipped, and regressed on the
/// loadings across the assets. The market's move and the size of the residuals then set the two scales.
/// </summary>
/// <remarks>
/// The constants were chosen together, on S&amp;P stocks at the open and on coins at four hours of the day.
/// docs/day-so-far.md has the formulas and the results.
/// </remarks>
internal readonly struct DayMeasure(ModelState model, PrincipalAxes axes)
{
    // Today has the weight MostWeight t / (t + HalfWayAt) against last night's model, after a share t of the day. A
    // wild day fades, so it never outweighs the model. Volatility shows itself early: an hour tells most of what noon
    // does.
    private const double MostWeight = 0.5, HalfWayAt = 0.05;

    // The market's move is one draw and the residuals are many, so even the market's scale rests more on them. The
    // rest takes a little from the market, without which optimised portfolios ran hot after its largest moves.
    private const double MarketInMarket = 0.45, MarketInRest = 0.1;

    // A fall counts for this much more, and a rise for this much less: falls are followed by more risk.
    private const double Leverage = 0.5;

    // In standard deviations of today's own cross-section. Up to a fifth of the quotes can be wrong without taking the
    // limit with them. A quote so far out as to be left out is a bad tick, or news of that asset alone.
    private const double ClippedAt = 4, LeftOutAt = 12;

    // Last night's model counts as so many quotes of the usual size, so that the first few to come decide little.
    private const double PriorQuotes = 20;

    // The scale of a cross-section is sought upwards from 1, until it grows by less than this.
    private const double Settled = 1.05;
    private const int MostRounds = 40;

    // Keeps the regression definite for assets that have no residual.
    private const double LeastNoise = 1e-6;

    // The mean size of a standard normal draw.
    private static readonly double MeanSize = Math.Sqrt(2 / Math.PI);

    public static DaySoFar Of(ModelState model, ReadOnlySpan<double> returns, double elapsed)
    {
        Check.Length(returns, model.Assets.Count);
        if (elapsed is not (>= 0 and <= 1))
        {
            throw new ArgumentOutOfRangeException(
                nameof(elapsed),
                Invariant($"The share of the day that has passed must be from 0 to 1, not {elapsed}."));
        }

        if (returns.IndexOfAny(double.PositiveInfinity, double.NegativeInfinity) is >= 0 and int asset)
        {
            throw new ArgumentException(
                $"'{model.Assets[asset]}' has an infinite return. Give NaN for an asset with no quote.",
                nameof(returns));
        }

        ModelSnapshot snapshot = model.Snapshots.Retain();
        try
        {
            return new DayMeasure(model, snapshot.Principal).Measure(returns, elapsed);
        }
        finally
        {
            snapshot.Release();
        }
    }

    /// <summary>
    /// The standard deviation of some sizes in their units, from their clipped mean. It is at least 1, so a move that
    /// the model finds usual is never clipped, however many other prices stand still.
    /// </summary>
    /// <returns>That, and the estimate from the sizes alone when they are clipped by it.</returns>
    private static (double Spread, double Clipped) Spread(
        ReadOnlySpan<double> sizes, ReadOnlySpan<double> units, double count, Workspace scratch)
    {
        for ((double spread, int round) = (1, 0); ; round++)
        {
            double clipped = ClippedSpread(sizes, units, ClippedAt * spread, scratch);
            double next = ((count * clipped) + PriorQuotes) / (count + PriorQuotes);
            if (next <= Settled * spread || round == MostRounds)
            {
                return (spread, clipped);
            }

            spread = next;
        }
    }

    private static double ClippedSpread(
        ReadOnlySpan<double> sizes, ReadOnlySpan<double> units, double limit, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> clipped = scratch.Take<double>(sizes.Length);
        TensorPrimitives.Multiply(units, limit, clipped);
        TensorPrimitives.Min(sizes, clipped, clipped);
        return TensorPrimitives.Sum(units) is > 0 and double sum ? TensorPrimitives.Sum(clipped) / (MeanSize * sum) : 1;
    }

    private DaySoFar Measure(ReadOnlySpan<double> returns, double elapsed)
    {
        DaySoFar day = new() { ModelId = model.Id, MarketScale = 1, RestScale = 1 };
        if (elapsed == 0)
        {
            return day;
        }

        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> moves = scratch.Take<double>(returns.Length), counted = scratch.Take<double>(returns.Length);
        int outliers = Standardize(returns, elapsed, moves, counted, scratch);
        int quotes = (int)TensorPrimitives.Sum(counted);
        day = day with { Quotes = quotes, Outliers = outliers };
        if (quotes == 0)
        {
            return day;
        }

        double surprise = Math.Sqrt(TensorPrimitives.SumOfSquares(moves) / quotes);
        Span<double> shares = scratch.Take<double>(moves.Length);
        TensorPrimitives.Multiply(axes.ResidualShares, counted, shares);
        double noise = Math.Max(LeastNoise, TensorPrimitives.SumOfSquares(shares) / quotes);
        (double? market, double spent) = model.Factors.Count > 0 ? Regress(moves, counted, quotes, noise) : (null, 0);

        // What is left of the moves are the residuals. The fit has taken some of their freedom, and of their size.
        TensorPrimitives.Abs(moves, moves);
        double free = Math.Max(0, quotes - spent);
        double size = Spread(moves, shares, free, scratch).Clipped;
        double residual = ((quotes * size * size) + PriorQuotes) / (free + PriorQuotes);

        // A quiet start does not make a jump in one asset less likely. Lowering the rest left calm days too hot.
        double weight = MostWeight * elapsed / (elapsed + HalfWayAt);
        double rest = Math.Max(1, Blend(MarketInRest));
        return day with
        {
            MarketScale = market is null ? rest : Blend(MarketInMarket),
            RestScale = rest,
            Surprise = surprise,
        };

        double Blend(double share) => double.Lerp(1, double.Lerp(residual, market ?? residual, share), weight);
    }

    /// <summary>
    /// Writes each clipped return over its expected volatility, and 1 if it counts; else 0 for both. Returns the number
    /// of outliers.
    /// </summary>
    private int Standardize(
        ReadOnlySpan<double> returns, double elapsed, Span<double> moves, Span<double> counted, Workspace scratch)
    {
        ReadOnlySpan<double> weights = axes.Weights;
        double perTime = 1 / Math.Sqrt(elapsed);
        for (int asset = 0; asset < returns.Length; asset++)
        {
            bool counts = !double.IsNaN(returns[asset]) && weights[asset] > 0;
            (moves[asset], counted[asset]) = counts ? (returns[asset] * weights[asset] * perTime, 1.0) : (0, 0);
        }

        Span<double> sizes = scratch.Take<double>(moves.Length);
        TensorPrimitives.Abs(moves, sizes);
        double spread = Spread(sizes, counted, TensorPrimitives.Sum(counted), scratch).Spread;
        int outliers = 0;
        for (int asset = 0; asset < sizes.Length; asset++)
        {
            if (sizes[asset] > ClippedAt * spread)
            {
                counted[asset] = sizes[asset] > LeftOutAt * spread ? 0 : 1;
                moves[asset] = counted[asset] * Math.CopySign(ClippedAt * spread, moves[asset]);
                outliers += 1 - (int)counted[asset];
            }
        }

        return outliers;
    }

    /// <summary>
    /// Takes the factors' part out of the moves u. With noise of variance n, the factors given the quotes have the mean
    /// inv(M) Z' u and the covariance n inv(M), where M = Z' Z + n I. So what the quotes cannot tell stays as expected.
    /// </summary>
    /// <returns>The expected square of the market's move, and the degrees of freedom that the fit spent.</returns>
    private (double? Market, double Spent) Regress(
        Span<double> moves, ReadOnlySpan<double> counted, int quotes, double noise)
    {
        using Workspace.Frame scratch = Workspace.Borrow();
        int factors = model.Factors.Count;
        MatrixSpan normal = GramOf(counted, quotes, scratch), root = scratch.TakeMatrix(factors, factors);
        for (int k = 0; k < factors; k++)
        {
            normal[k, k] += noise;
        }

        // inv(M) = root root'.
        KernelSet.Widest.CholeskyOfDefinite(normal, scratch);
        root.SetIdentity();
        DenseBackend.Managed.DivideByTranspose(root, normal, scratch);

        Span<double> weighted = scratch.Take<double>(moves.Length), sums = scratch.Take<double>(factors);
        Span<double> whitened = scratch.Take<double>(factors), fitted = scratch.Take(factors, 0.0);
        TensorPrimitives.Multiply(moves, axes.Weights, weighted);
        KernelSet.Widest.Project(model.UnitLoadings.View, weighted, sums);
        KernelSet.Widest.Project(root, sums, whitened);
        KernelSet.Widest.Combine(1, root, whitened, fitted);

        weighted.Clear();
        KernelSet.Widest.Combine(-1, model.UnitLoadings.View, fitted, weighted);
        TensorPrimitives.MultiplyAdd(weighted, axes.Weights, moves, moves);
        TensorPrimitives.Multiply(moves, counted, moves);

        double spent = factors, move = TensorPrimitives.Dot(axes.Axes.Column(0), fitted);
        for (int k = 0; k < factors; k++)
        {
            spent -= noise * TensorPrimitives.SumOfSquares(root.Column(k));
        }

        KernelSet.Widest.Project(root, axes.Axes.Column(0), whitened);
        double unseen = noise * TensorPrimitives.SumOfSquares(whitened);
        return ((move * (move - (Leverage * Math.Abs(move)))) + unseen, spent);
    }

    /// <summary>
    /// The lower triangle of Z' Z over the assets that count, from those or the others, whichever are fewer.
    /// </summary>
    private MatrixSpan GramOf(ReadOnlySpan<double> counted, int quotes, Workspace scratch)
    {
        (int factors, bool subtracts) = (model.Factors.Count, 2 * quotes > counted.Length);
        MatrixSpan gram = scratch.TakeMatrix(factors, factors);
        axes.Gram.CopyTo(gram);
        MatrixView byAsset = model.UnitLoadingsByAsset.View;
        MatrixSpan rows = scratch.TakeMatrix(byAsset.Rows, subtracts ? counted.Length - quotes : quotes);
        for (int asset = 0, next = 0; next < rows.Columns; asset++)
        {
            if (counted[asset] == (subtracts ? 0 : 1))
            {
                TensorPrimitives.Multiply(byAsset.Column(asset), axes.Weights[asset], rows.Column(next++));
            }
        }

        MatrixView few = rows.Block(0, 0, factors, rows.Columns);
        KernelSet.Widest.Multiply(
            few, few.Transposed, gram, subtracts ? Update.Subtract : Update.Overwrite, scratch, lowerOnly: true);
        return gram;
    }
}
