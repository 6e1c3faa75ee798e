using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The expected returns, given the values of some factors and portfolios.</summary>
/// <remarks>
/// Returns are A e + u, for unit factors e and residuals u of covariance S. A condition fixes g' e + v' u. Gram-Schmidt
/// under their covariance, g' g + v' S v, makes the conditions independent, and then their effects simply add up.
/// </remarks>
internal ref struct Conditions
{
    private const double Dependent = 1e-10;

    private readonly ModelState _model;
    private readonly Workspace _scratch;

    // A column of the basis is one independent condition (g, v). Its covariance with (e, u) is (g, S v).
    private readonly MatrixSpan _basis, _covariances;
    private readonly Span<double> _values;
    private int _count;

    /// <summary>Makes room in the caller's frame. Conditions on factors alone need none for residuals.</summary>
    public Conditions(ModelState model, int capacity, bool onFactorsAlone, Workspace scratch)
    {
        int length = model.Factors.Count + (onFactorsAlone ? 0 : model.Assets.Count);
        (_model, _scratch) = (model, scratch);
        _basis = scratch.TakeMatrix(length, capacity);
        _covariances = scratch.TakeMatrix(length, capacity);
        _values = scratch.Take<double>(capacity);
        _basis.Clear();
    }

    private readonly int Factors => _model.Factors.Count;

    /// <summary>Fixes a factor's move, unless it has no risk or the earlier conditions have fixed it.</summary>
    public bool TryFixFactor(int factor, double move)
    {
        _model.FactorRoot.View.Block(factor, 0, 1, Factors).TransposeTo(_basis.Block(0, _count, Factors, 1));
        return TryAdd(move);
    }

    /// <summary>The same for a portfolio's return.</summary>
    public bool TryFixPortfolio(ReadOnlySpan<double> weights, double move)
    {
        Span<double> condition = _basis.Column(_count);
        KernelSet.Widest.Project(_model.UnitLoadings.View, weights, condition[..Factors]);
        weights.CopyTo(condition[Factors..]);
        return TryAdd(move);
    }

    public readonly void CopyExpectedMovesTo(Span<double> destination)
    {
        using Workspace.Frame frame = _scratch.Enter();
        Span<double> expected = _scratch.Take(_basis.Rows, 0.0);
        KernelSet.Widest.Combine(1, _covariances.ColumnRange(0, _count), _values[.._count], expected);
        destination.Clear();
        expected[Factors..].CopyTo(destination);
        KernelSet.Widest.Combine(1, _model.UnitLoadings.View, expected[..Factors], destination);
    }

    private bool TryAdd(double value)
    {
        using Workspace.Frame frame = _scratch.Enter();
        Span<double> condition = _basis.Column(_count), covariance = _covariances.Column(_count);
        Span<double> along = _scratch.Take<double>(_count);
        double whole = Deviation(condition, covariance);
        for (int pass = 0; pass < 2; pass++)
        {
            KernelSet.Widest.Project(_covariances.ColumnRange(0, _count), condition, along);
            KernelSet.Widest.Combine(-1, _basis.ColumnRange(0, _count), along, condition);
            value -= TensorPrimitives.Dot(along, _values[.._count]);
        }

        double rest = Deviation(condition, covariance);
        if (!(rest > Dependent * whole))
        {
            return false;
        }

        TensorPrimitives.Divide(condition, rest, condition);
        TensorPrimitives.Divide(covariance, rest, covariance);
        _values[_count++] = value / rest;
        return true;
    }

    /// <summary>Writes a condition's covariance with (e, u), and returns its standard deviation.</summary>
    private readonly double Deviation(ReadOnlySpan<double> condition, Span<double> covariance)
    {
        condition[..Factors].CopyTo(covariance);
        if (condition.Length > Factors)
        {
            _model.Residual.Multiply(condition[Factors..], covariance[Factors..]);
        }

        return Math.Sqrt(TensorPrimitives.Dot(condition, covariance));
    }
}
