using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>A seeded market with three factors whose true covariance, B F B' + S, is known.</summary>
public sealed class SimulatedMarket
{
    private readonly MarketDraw _draw;

    private SimulatedMarket(MarketDraw draw)
    {
        _draw = draw;
        double[] returns = draw.Residuals;
        MatrixView factors = new(draw.Factors, draw.Days, MarketDraw.FactorCount);
        MatrixSpan series = new(returns, draw.Days, draw.Assets);
        KernelSet.Widest.Multiply(factors, LoadingMatrix.Transposed, series, Update.Add, Workspace.OfThisThread);
        IEnumerable<string> names =
            draw.Names ?? Enumerable.Range(0, draw.Assets).Select(asset => FormattableString.Invariant($"A{asset:D4}"));
        Returns = new Panel(returns, names, draw.Dates);
        Factors = new Panel(draw.Factors, ["Market", "Size", "Value"], draw.Dates);
    }

    /// <summary>The returns, days by assets.</summary>
    public Panel Returns { get; }

    /// <summary>The three factors on the same days.</summary>
    public Panel Factors { get; }

    /// <summary>Each asset's label in the column <c>sector</c>. Those of <see cref="Paper"/> have none.</summary>
    public Exposures Exposures => field ??= new Exposures(Returns.Names).WithLabels("sector", _draw.Sectors);

    /// <summary>The true F, as 3 x 3 entries.</summary>
    public ReadOnlySpan<double> FactorCovariance => _draw.FactorCovariance;

    private MatrixView LoadingMatrix => new(_draw.Loadings, _draw.Assets, MarketDraw.FactorCount);

    /// <summary>Residuals that correlate at 0.3 inside scattered sectors of ten. Units are decimal, per day.</summary>
    public static SimulatedMarket Sectors(int assets, int days = 500, long seed = 0) =>
        new(SectorMarket.Draw(new MarketDraw(assets, days), new RandomStream(seed)));

    /// <summary>
    /// Up to 5,000 stocks in eight named sectors, on weekdays from January 2020. Volatility wanders, and leaps in a
    /// crash two thirds of the way through; the true covariance is the mean over all the days. Units are decimal, per
    /// day.
    /// </summary>
    public static SimulatedMarket Stocks(int assets = 240, int days = 1260, long seed = 0)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(assets, StockMarket.MostAssets);
        return new(StockMarket.Draw(new MarketDraw(assets, days), new RandomStream(seed)));
    }

    /// <summary>
    /// The simulation of Fan, Liao and Mincheva (2011): autoregressive factors, and very few correlated residuals.
    /// Units are percent, per day.
    /// </summary>
    public static SimulatedMarket Paper(int assets, int days = 500, long seed = 0) =>
        new(PaperMarket.Draw(new MarketDraw(assets, days), new RandomStream(seed)));

    /// <summary>Every asset's true loading on one factor: a column of B.</summary>
    public ReadOnlySpan<double> Loadings(int factor) =>
        LoadingMatrix.Column(Check.Index(factor, MarketDraw.FactorCount));

    /// <summary>Writes the true S as p x p entries.</summary>
    public void CopyResidualCovarianceTo(Span<double> destination)
    {
        Check.Length(destination, (long)_draw.Assets * _draw.Assets);
        MatrixSpan matrix = new(destination, _draw.Assets, _draw.Assets);
        destination.Clear();
        for (int asset = 0; asset < _draw.Assets; asset++)
        {
            matrix[asset, asset] = _draw.ResidualVariances[asset];
        }

        foreach ((int first, int second, double covariance) in _draw.ResidualPairs)
        {
            matrix[first, second] = matrix[second, first] = covariance;
        }
    }

    /// <summary>Writes the true Sigma as p x p entries. It is exactly symmetric.</summary>
    public void CopyCovarianceTo(Span<double> destination)
    {
        CopyResidualCovarianceTo(destination);
        using Workspace.Frame scratch = Workspace.Borrow();
        MatrixSpan matrix = new(destination, _draw.Assets, _draw.Assets);
        MatrixSpan half = scratch.TakeMatrix(_draw.Assets, MarketDraw.FactorCount);
        MatrixView factorCovariance = new(FactorCovariance, MarketDraw.FactorCount, MarketDraw.FactorCount);
        KernelSet.Widest.Multiply(LoadingMatrix, factorCovariance, half, Update.Overwrite, scratch);
        KernelSet.Widest.Multiply(half, LoadingMatrix.Transposed, matrix, Update.Add, scratch, lowerOnly: true);
        matrix.MirrorLower();
    }

    /// <summary>Writes the sample covariance of the returns, with divisor T - 1, as p x p entries.</summary>
    public void CopySampleCovarianceTo(Span<double> destination)
    {
        Check.Length(destination, (long)_draw.Assets * _draw.Assets);
        using Workspace.Frame scratch = Workspace.Borrow();
        MatrixSpan matrix = new(destination, _draw.Assets, _draw.Assets);
        MatrixSpan centred = scratch.TakeMatrix(_draw.Days, _draw.Assets);
        for (int asset = 0; asset < _draw.Assets; asset++)
        {
            ReadOnlySpan<double> series = Returns.Series(asset);
            TensorPrimitives.Subtract(series, TensorPrimitives.Average(series), centred.Column(asset));
            TensorPrimitives.Multiply(centred.Column(asset), 1 / Math.Sqrt(_draw.Days - 1), centred.Column(asset));
        }

        KernelSet.Widest.Multiply(centred.Transposed, centred, matrix, Update.Overwrite, scratch, lowerOnly: true);
        matrix.MirrorLower();
    }

    /// <summary>The true B, F and S.</summary>
    internal ModelParts ToParts() => new()
    {
        Assets = Returns.Names,
        Factors = Factors.Names,
        Loadings = [.. Enumerable.Range(0, _draw.Assets).Select(new Panel(_draw.Loadings, Factors.Names).Row)],
        FactorCovariance = [.. _draw.FactorCovariance.Chunk(MarketDraw.FactorCount)],
        ResidualVariances = _draw.ResidualVariances,
        ResidualCovariances = _draw.ResidualPairs,
    };
}
