using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Positions whose risk is kept up to date, for checking orders before they go out. A what-if costs O(K), and a fill or
/// each leg of a basket O(K + that asset's residual partners), however many assets there are.
/// </summary>
/// <remarks>
/// Positions are amounts of money or fractions of capital, not numbers of shares. Nothing allocates once warm. Several
/// threads may read a book and ask what-ifs at once, but not while one fills or moves it. A call that throws leaves it
/// as it was. A book holds no lease: it copies what it needs from a model whose storage may be reused.
/// </remarks>
public sealed class Book
{
    private readonly BookModel _model = new();
    private readonly Buffer<double> _exposures = new();
    private readonly Buffer<double> _residualProducts = new();
    private Buffer<double> _positions = new();
    private Buffer<double> _movedPositions = new();

    // w' S w as the sum of its terms w_i (S w)_i, with the rounding error of that sum beside it. A term that is taken
    // out again cancels exactly, so a large position leaves no trace in the variance once it is closed.
    private double _residualSum;
    private double _residualError;
    private double _variance;
    private int _openPositions;

    /// <summary>Starts a flat book.</summary>
    public Book(FactorModel model) => MoveTo(model);

    /// <summary>The assets, in the order of the current model.</summary>
    public IReadOnlyList<string> Assets => _model.Assets;

    /// <summary>The position in each asset.</summary>
    public ReadOnlySpan<double> Positions => _positions.Span;

    /// <summary>The variance of the positions, per period.</summary>
    public double Variance => Check.Variance(_variance, _model.IsSemidefinite);

    /// <summary>Its square root.</summary>
    public double Volatility => Math.Sqrt(Variance);

    /// <summary>An asset's index, or -1 if it is not in the model. Indices can change when the book moves.</summary>
    public int IndexOf(ReadOnlySpan<char> asset) => _model.Assets.IndexOf(asset);

    /// <summary>What the variance would be after a trade. The book does not change.</summary>
    /// <exception cref="ArgumentException">The asset is unknown, or the amount is not finite.</exception>
    public double VarianceAfter(int asset, double amount) =>
        Check.Variance(After(asset, amount), _model.IsSemidefinite);

    /// <summary>What the variance would be after all the trades of a basket. The book does not change.</summary>
    /// <exception cref="ArgumentException">An asset is unknown, or an amount is not finite.</exception>
    public double VarianceAfter(ReadOnlySpan<int> assets, ReadOnlySpan<double> amounts) =>
        Check.Variance(After(assets, amounts), _model.IsSemidefinite);

    /// <summary>Adds an amount to a position.</summary>
    /// <exception cref="ArgumentException">The asset is unknown, or the amount is not finite.</exception>
    public void Fill(int asset, double amount)
    {
        After(asset, amount);
        Apply(asset, amount);
        Settle();
    }

    /// <summary>Applies all the trades of a basket, or none if any is refused.</summary>
    /// <exception cref="ArgumentException">An asset is unknown, or an amount is not finite.</exception>
    public void Fill(ReadOnlySpan<int> assets, ReadOnlySpan<double> amounts)
    {
        After(assets, amounts);
        for (int k = 0; k < assets.Length; k++)
        {
            Apply(assets[k], amounts[k]);
        }

        Settle();
    }

    /// <summary>
    /// Carries the positions over to another model by asset name, and recomputes their risk from scratch.
    /// </summary>
    /// <exception cref="ArgumentException">The book holds an asset that the model lacks.</exception>
    public void MoveTo(FactorModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        ModelState state = model.State;
        Span<double> moved = _movedPositions.Resize(state.Assets.Count);
        moved.Clear();
        for (int asset = 0; asset < _positions.Length; asset++)
        {
            if (_positions[asset] != 0)
            {
                int index = state.Assets.IndexOf(Assets[asset]);
                moved[index >= 0 ? index : throw NotCovered(Assets[asset], nameof(model))] = _positions[asset];
            }
        }

        _positions.Resize(moved.Length);
        (_positions, _movedPositions) = (_movedPositions, _positions);
        _model.Take(model);
        _exposures.Resize(state.UnitLoadingsByAsset.Rows).Clear();
        KernelSet.Widest.Project(state.UnitLoadings.View, moved, _exposures.Span[..state.Factors.Count]);
        state.Residual.Multiply(moved, _residualProducts.Resize(moved.Length));
        (_residualSum, _residualError, _openPositions) = (0, 0, moved.Length - moved.Count(0.0));
        for (int asset = 0; asset < moved.Length; asset++)
        {
            AddTerm(moved[asset] * _residualProducts[asset]);
        }

        Settle();
    }

    private static ArgumentException NotCovered(string asset, string name) =>
        new(
            $"The book holds '{asset}', which is not in the new model. Close the position or keep the old model.",
            name);

    /// <summary>
    /// In a large universe a what-if waits on memory, and the fewer instructions it has, the more of those waits
    /// overlap. The general routine's handling of lengths would cost more than these few whole vectors.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double PaddedDot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ReadOnlySpan<Vector<double>> x = MemoryMarshal.Cast<double, Vector<double>>(left);
        ReadOnlySpan<Vector<double>> y = MemoryMarshal.Cast<double, Vector<double>>(right)[..x.Length];
        Vector<double> sum = default;
        for (int v = 0; v < x.Length; v++)
        {
            sum = Vector.MultiplyAddEstimate(x[v], y[v], sum);
        }

        return Vector.Sum(sum);
    }

    private double After(int asset, double amount)
    {
        Check.Index(asset, _positions.Length);
        double covariance = PaddedDot(_model.LoadingsOf(asset), _exposures.Span) + _residualProducts[asset];
        double variance = _variance + (amount * ((2 * covariance) + (amount * _model.Variances[asset])));
        return double.IsFinite(variance) ? variance : throw Check.NotFinite(amount, Assets[asset], nameof(amount));
    }

    private double After(ReadOnlySpan<int> assets, ReadOnlySpan<double> amounts)
    {
        Check.Sparse(assets, amounts, _model.Assets);
        Workspace scratch = Workspace.OfThisThread;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> exposures = scratch.Take<double>(_exposures.Length);
        _exposures.Span.CopyTo(exposures);
        Basket.AddExposures(_model.LoadingsByAsset.View, assets, amounts, exposures);
        double residual = _residualSum + _residualError + Basket.ResidualVariance(_model.Residual, assets, amounts);
        for (int k = 0; k < assets.Length; k++)
        {
            residual += 2 * amounts[k] * _residualProducts[assets[k]];
        }

        return Basket.CheckResult(TensorPrimitives.SumOfSquares(exposures) + residual, assets, amounts, _model.Assets);
    }

    private void Apply(int asset, double amount)
    {
        Span<double> positions = _positions.Span, products = _residualProducts.Span;
        double before = positions[asset], after = before + amount;

        // The change as the position really records it, so that the two cannot drift apart.
        double change = after - before;
        _openPositions += (after != 0 ? 1 : 0) - (before != 0 ? 1 : 0);
        TensorPrimitives.MultiplyAdd(_model.LoadingsOf(asset), change, _exposures.Span, _exposures.Span);
        AddTerm(-before * products[asset]);
        (positions[asset], products[asset]) = (after, products[asset] + (change * _model.Residual.Diagonal[asset]));
        AddTerm(after * products[asset]);

        ReadOnlySpan<int> partners = _model.Residual.Columns(asset);
        ReadOnlySpan<double> covariances = _model.Residual.Values(asset);
        for (int k = 0; k < partners.Length; k++)
        {
            int partner = partners[k];
            AddTerm(-positions[partner] * products[partner]);
            products[partner] += change * covariances[k];
            AddTerm(positions[partner] * products[partner]);
        }
    }

    /// <summary>Knuth's two-sum, which recovers the rounding error of an addition exactly.</summary>
    private void AddTerm(double term)
    {
        double sum = _residualSum + term, added = sum - _residualSum;
        _residualError += _residualSum - (sum - added) + (term - added);
        _residualSum = sum;
    }

    private void Settle()
    {
        if (_openPositions == 0)
        {
            _exposures.Span.Clear();
            (_residualSum, _residualError) = (0, 0);
        }

        _variance = TensorPrimitives.SumOfSquares(_exposures.Span) + (_residualSum + _residualError);
    }
}
