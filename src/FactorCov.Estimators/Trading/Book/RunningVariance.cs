using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// w' Sigma w = |A' w|^2 + w' S w, kept up to date with A' w and S w as positions change. Rows must be valid.
/// </summary>
internal sealed class RunningVariance
{
    // The updates lose about 1e-16 sqrt(peak / variance) of the variance, so this keeps eleven digits.
    private const double HeavyCancellation = 1e-10;

    private readonly Buffer<double> _positions = new();
    private readonly Buffer<double> _exposures = new();
    private readonly Buffer<double> _residualProducts = new();
    private BookModel _model = new();

    // w' S w as the sum of its terms w_i (S w)_i.
    private CompensatedSum _residual;
    private double _variance;

    // The largest variance of the book, or of one change to it, since the last recomputation.
    private double _peak;
    private int _openPositions;

    public ReadOnlySpan<double> Positions => _positions.Span;

    public double Value => Checked(_variance);

    /// <summary>Starts again, with the inventory's positions in the rows of a model.</summary>
    public void Restart(BookModel model, Inventory inventory)
    {
        _model = model;
        Span<double> positions = _positions.Resize(model.Assets.Count);
        for (int row = 0; row < positions.Length; row++)
        {
            positions[row] = inventory.HoldingOf(inventory.NumberAt(row)).Amount;
        }

        _exposures.Resize(model.LoadingsByAsset.Rows);
        _residualProducts.Resize(positions.Length);
        _openPositions = positions.Length - positions.Count(0.0);
        Recompute();
    }

    /// <summary>The variance after a trade, refused if an indefinite model makes it negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double WhatIf(int row, double amount) => Checked(After(row, amount));

    public double WhatIf(ReadOnlySpan<int> rows, ReadOnlySpan<double> amounts) => Checked(After(rows, amounts));

    /// <summary>The same, of either sign. It throws only if the result is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double After(int row, double amount)
    {
        BookModel model = _model;
        double covariance = PaddedDot(model.LoadingsByAsset.Column(row), _exposures.Span) + _residualProducts[row];
        double variance = _variance + (amount * ((2 * covariance) + (amount * model.Variances[row])));
        return double.IsFinite(variance) ? variance : throw NotFinite(row, amount);
    }

    public double After(ReadOnlySpan<int> rows, ReadOnlySpan<double> amounts)
    {
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> exposures = scratch.Take<double>(_exposures.Length);
        _exposures.Span.CopyTo(exposures);
        Basket.AddExposures(_model.LoadingsByAsset.View, rows, amounts, exposures);
        double residual = _residual.Value + Basket.ResidualVariance(_model.Residual, rows, amounts);
        for (int k = 0; k < rows.Length; k++)
        {
            residual += 2 * amounts[k] * _residualProducts[rows[k]];
        }

        return Basket.Variance(exposures, residual, rows, amounts, _model.Assets);
    }

    /// <summary>Changes a position. <see cref="Settle"/> must follow the last change.</summary>
    public void Set(int row, double after)
    {
        Span<double> positions = _positions.Span, products = _residualProducts.Span;
        double before = positions[row], change = after - before;
        _openPositions += (after != 0 ? 1 : 0) - (before != 0 ? 1 : 0);
        _peak = double.MaxNative(_peak, change * _model.Variances[row] * change);
        TensorPrimitives.MultiplyAdd(_model.LoadingsByAsset.Column(row), change, _exposures.Span, _exposures.Span);
        CompensatedSum residual = _residual.Plus(-before * products[row]);
        (positions[row], products[row]) = (after, products[row] + (change * _model.Residual.Diagonal[row]));
        residual = residual.Plus(after * products[row]);

        ReadOnlySpan<int> partners = _model.Residual.Columns(row);
        ReadOnlySpan<double> covariances = _model.Residual.Values(row);
        for (int k = 0; k < partners.Length; k++)
        {
            int partner = partners[k];
            residual = residual.Plus(-positions[partner] * products[partner]);
            products[partner] += change * covariances[k];
            residual = residual.Plus(positions[partner] * products[partner]);
        }

        _residual = residual;
    }

    /// <summary>Brings the variance up to date, and tells whether that took a recomputation.</summary>
    public bool Settle()
    {
        _variance = TensorPrimitives.SumOfSquares(_exposures.Span) + _residual.Value;
        _peak = double.MaxNative(_peak, _variance);
        if (_openPositions > 0 && Math.Abs(_variance) >= HeavyCancellation * _peak)
        {
            return false;
        }

        Recompute();
        return true;
    }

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Checked(double variance) =>
        variance >= 0 ? variance : Check.Variance(variance, _model.IsSemidefinite);

    private ArgumentException NotFinite(int row, double amount) =>
        Check.NotFinite(amount, _model.Assets[row], nameof(amount));

    private void Recompute()
    {
        Span<double> positions = _positions.Span, products = _residualProducts.Span, exposures = _exposures.Span;
        exposures.Clear();
        CompensatedSum residual = default;
        if (_openPositions == 0)
        {
            products.Clear();
        }
        else
        {
            _model.Residual.Multiply(positions, products);
            for (int row = 0; row < positions.Length; row++)
            {
                if (positions[row] != 0)
                {
                    ReadOnlySpan<double> loadings = _model.LoadingsByAsset.Column(row);
                    TensorPrimitives.MultiplyAdd(loadings, positions[row], exposures, exposures);
                    residual = residual.Plus(positions[row] * products[row]);
                }
            }
        }

        _residual = residual;
        _peak = _variance = TensorPrimitives.SumOfSquares(exposures) + residual.Value;
    }
}
