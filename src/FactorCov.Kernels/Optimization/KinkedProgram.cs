using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>
/// A convex quadratic program with kinks: minimise (weight / 2) (x - b)' H (x - b) + q' x + sum_i c_i |x_i - a_i|,
/// with bounds on each variable and on each row, and (x - b)' H (x - b) at most the square of a radius.
/// </summary>
/// <remarks>
/// The rows are a few linear ones, E' x, and then two norms, which have upper bounds only: the size, sum |x_i|, and
/// the distance, sum |x_i - a_i|. Its memory is reusable.
/// </remarks>
internal sealed class KinkedProgram
{
    public const int NormRows = 2;

    private readonly Matrix _terms = new();
    private readonly Matrix _coefficients = new();
    private readonly Buffer<double> _lower = new();
    private readonly Buffer<double> _upper = new();
    private readonly Buffer<double> _rowSizes = new();

    public int Variables => _terms.Rows;

    public int LinearRows => _coefficients.Columns;

    public int Rows => LinearRows + NormRows;

    public int SizeRow => LinearRows;

    public int DistanceRow => LinearRows + 1;

    /// <summary>H.</summary>
    public LowRankPlusSparse Curvature { get; set; }

    /// <summary>At least 0.</summary>
    public double Weight { get; set; }

    /// <summary>Positive, and infinite for no bound.</summary>
    public double Radius { get; set; }

    /// <summary>b.</summary>
    public Span<double> Centre => _terms.Span.Column(0);

    /// <summary>q.</summary>
    public Span<double> Linear => _terms.Span.Column(1);

    /// <summary>a.</summary>
    public Span<double> Anchor => _terms.Span.Column(2);

    /// <summary>c, which is nowhere negative.</summary>
    public Span<double> Kinks => _terms.Span.Column(3);

    /// <summary>E, with a column for each linear row.</summary>
    public MatrixSpan Coefficients => _coefficients.Span;

    /// <summary>The variables' lower bounds, then the rows'. None is above its upper bound.</summary>
    public Span<double> Lower => _lower.Span;

    /// <summary>The variables' upper bounds, then the rows'.</summary>
    public Span<double> Upper => _upper.Span;

    public Span<double> RowLower => Lower[Variables..];

    public Span<double> RowUpper => Upper[Variables..];

    /// <summary>
    /// Each row's largest coefficient in size, or 1 if all are zero, as of <see cref="MeasureRows"/>.
    /// </summary>
    public ReadOnlySpan<double> RowSizes => _rowSizes.Span;

    /// <summary>Makes it a program of this shape with a weight of 1, no other terms and no bounds.</summary>
    public void Reset(int variables, int linearRows)
    {
        _terms.Resize(variables, 4).Clear();
        _coefficients.Resize(variables, linearRows).Clear();
        _lower.Resize(variables + Rows).Fill(double.NegativeInfinity);
        _upper.Resize(variables + Rows).Fill(double.PositiveInfinity);
        (Weight, Radius) = (1, double.PositiveInfinity);
    }

    public void MeasureRows()
    {
        Span<double> sizes = _rowSizes.Resize(Rows);
        sizes.Fill(1);
        for (int row = 0; row < LinearRows; row++)
        {
            double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(Coefficients.Column(row)));
            sizes[row] = largest > 0 ? largest : 1;
        }
    }

    public bool IsBounded(int row) => double.IsFinite(RowLower[row]) || double.IsFinite(RowUpper[row]);

    /// <summary>Writes the value of every row at x.</summary>
    public void EvaluateRows(ReadOnlySpan<double> x, Span<double> values, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> moves = scratch.Take<double>(x.Length);
        TensorPrimitives.Subtract(x, Anchor, moves);
        KernelSet.Widest.Project(Coefficients, x, values[..LinearRows]);
        values[SizeRow] = TensorPrimitives.SumOfMagnitudes(x);
        values[DistanceRow] = TensorPrimitives.SumOfMagnitudes<double>(moves);
    }

    /// <summary>
    /// Writes the size beside which an error in each row is judged at x. It is shared among the rows, so that one whose
    /// own variables are all zero is still allowed the rounding error of the others.
    /// </summary>
    public void ScaleRows(ReadOnlySpan<double> x, Span<double> scales) => TensorPrimitives.Multiply(
        RowSizes, TensorPrimitives.SumOfMagnitudes(x) + TensorPrimitives.SumOfMagnitudes<double>(Anchor), scales);

    /// <summary>How far a value lies outside a row's bounds.</summary>
    public double Excess(int row, double value) => Math.Max(0, Math.Max(value - RowUpper[row], RowLower[row] - value));
}
