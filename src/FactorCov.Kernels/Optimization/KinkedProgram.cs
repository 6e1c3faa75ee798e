using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>
/// A convex quadratic program with kinks: minimise
/// (weight / 2) (x - b)' H (x - b) + q' x + sum_i (c_i |x_i - a_i| + d_i max(-x_i, 0)),
/// with bounds on each variable and on each row, and (x - b)' H (x - b) at most the square of a radius.
/// </summary>
/// <remarks>
/// The rows are a few linear ones, E' x, and then two norms, which have upper bounds only: the size, sum |x_i|, and
/// the distance, sum |x_i - a_i|. Soft rows may pass their bounds, by the least <see cref="SoftExcess"/> that the rest
/// allow. A variable is flat if its row of H is zero. The memory is reusable.
/// </remarks>
internal sealed class KinkedProgram
{
    public const int NormRows = 2;

    private readonly Matrix _terms = new();
    private readonly Matrix _coefficients = new();
    private readonly Buffer<double> _lower = new();
    private readonly Buffer<double> _upper = new();
    private readonly Buffer<double> _rowSizes = new();
    private readonly Buffer<bool> _isSoft = new();
    private readonly Matrix _stiffness = new();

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

    /// <summary>Whether the radius grows, if it must, once the soft rows have their least excess.</summary>
    public bool IsRadiusSoft { get; set; }

    /// <summary>b.</summary>
    public Span<double> Centre => _terms.Span.Column(0);

    /// <summary>q.</summary>
    public Span<double> Linear => _terms.Span.Column(1);

    /// <summary>a.</summary>
    public Span<double> Anchor => _terms.Span.Column(2);

    /// <summary>c, which is nowhere negative.</summary>
    public Span<double> Kinks => _terms.Span.Column(3);

    /// <summary>d, which is nowhere negative.</summary>
    public Span<double> Hinges => _terms.Span.Column(4);

    /// <summary>1 for a variable that counts in the two norms, and 0 for one that does not.</summary>
    public Span<double> Counted => _terms.Span.Column(5);

    /// <summary>E, with a column for each linear row.</summary>
    public MatrixSpan Coefficients => _coefficients.Span;

    /// <summary>The variables' lower bounds, then the rows'. None is above its upper bound.</summary>
    public Span<double> Lower => _lower.Span;

    /// <summary>The variables' upper bounds, then the rows'.</summary>
    public Span<double> Upper => _upper.Span;

    public Span<double> RowLower => Lower[Variables..];

    public Span<double> RowUpper => Upper[Variables..];

    /// <summary>For each row, whether it is soft.</summary>
    public Span<bool> IsSoft => _isSoft.Span;

    /// <summary>Whether any soft row has a bound.</summary>
    public bool HasSoftBounds
    {
        get
        {
            bool any = false;
            for (int row = 0; row < Rows; row++)
            {
                any |= IsSoft[row] && IsBounded(row);
            }

            return any;
        }
    }

    /// <summary>Whether any variable is flat, as of <see cref="Measure"/>.</summary>
    public bool HasFlat { get; private set; }

    /// <summary>
    /// The diagonal of H, for judging sizes and errors. A flat variable is lent the least entry that is not zero.
    /// </summary>
    public ReadOnlySpan<double> Stiffness => _stiffness.Column(0);

    /// <summary>The square roots of <see cref="Stiffness"/>.</summary>
    public ReadOnlySpan<double> RootStiffness => _stiffness.Column(1);

    /// <summary>
    /// The size that flat variables lend to the errors of a point, in the units of the radius. It comes from the
    /// program and not from x, or a flat variable that ran away would excuse its own error.
    /// </summary>
    public double FlatSize { get; private set; }

    /// <summary>
    /// Each row's largest coefficient in size, or 1 if all are zero, as of <see cref="Measure"/>.
    /// </summary>
    public ReadOnlySpan<double> RowSizes => _rowSizes.Span;

    /// <summary>Makes it a program of this shape with a weight of 1, no other terms and no bounds.</summary>
    public void Reset(int variables, int linearRows)
    {
        _terms.Resize(variables, 6).Clear();
        Counted.Fill(1);
        _coefficients.Resize(variables, linearRows).Clear();
        _lower.Resize(variables + Rows).Fill(double.NegativeInfinity);
        _upper.Resize(variables + Rows).Fill(double.PositiveInfinity);
        _isSoft.Resize(Rows).Clear();
        (Weight, Radius, IsRadiusSoft) = (1, double.PositiveInfinity, false);
    }

    /// <summary>Works out the sizes that a solver needs, once the program is written.</summary>
    public void Measure()
    {
        Span<double> sizes = _rowSizes.Resize(Rows);
        sizes.Fill(1);
        for (int row = 0; row < LinearRows; row++)
        {
            double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(Coefficients.Column(row)));
            sizes[row] = largest > 0 ? largest : 1;
        }

        Span<double> stiffness = _stiffness.Resize(Variables, 2).Column(0);
        Curvature.Diagonal.Span.CopyTo(stiffness);
        (HasFlat, FlatSize) = (TensorPrimitives.Min<double>(stiffness) == 0, 0);
        if (HasFlat)
        {
            double least = double.PositiveInfinity;
            foreach (double entry in stiffness)
            {
                least = entry > 0 && entry < least ? entry : least;
            }

            least = double.IsFinite(least) ? least : 1;
            foreach (ref double entry in stiffness)
            {
                entry = Math.Max(entry, least);
            }

            FlatSize = Math.Sqrt(least) * Extent() / Variables;
        }

        TensorPrimitives.Sqrt(stiffness, _stiffness.Span.Column(1));
    }

    /// <summary>The furthest from 0 that the anchor, the centre or a bound asks a variable or a row to be.</summary>
    public double Extent()
    {
        ReadOnlySpan<double> lower = Lower, upper = Upper;
        double extent = Math.Max(
            Math.Abs(TensorPrimitives.MaxMagnitude<double>(Anchor)),
            Math.Abs(TensorPrimitives.MaxMagnitude<double>(Centre)));
        for (int i = 0, variables = Variables; i < lower.Length; i++)
        {
            double size = i < variables ? 1 : RowSizes[i - variables];
            extent = double.MaxNative(extent, double.MaxNative(lower[i], -upper[i]) / size);
        }

        return extent;
    }

    public bool IsBounded(int row) => double.IsFinite(RowLower[row]) || double.IsFinite(RowUpper[row]);

    /// <summary>Writes the value of every row at x.</summary>
    public void EvaluateRows(ReadOnlySpan<double> x, Span<double> values, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> moves = scratch.Take<double>(x.Length);
        KernelSet.Widest.Project(Coefficients, x, values[..LinearRows]);
        TensorPrimitives.Multiply(x, Counted, moves);
        values[SizeRow] = TensorPrimitives.SumOfMagnitudes<double>(moves);
        TensorPrimitives.Subtract(x, Anchor, moves);
        TensorPrimitives.Multiply(moves, Counted, moves);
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

    /// <summary>The sum of how far the soft rows lie outside their bounds, each divided by its size.</summary>
    public double SoftExcess(ReadOnlySpan<double> values)
    {
        double sum = 0;
        for (int row = 0; row < Rows; row++)
        {
            sum += IsSoft[row] ? Excess(row, values[row]) / RowSizes[row] : 0;
        }

        return sum;
    }

    /// <summary>Takes the soft rows' bounds away, until the result is disposed of in the caller's frame.</summary>
    public SavedBounds LiftSoftBounds(Workspace scratch)
    {
        SavedBounds saved = new(RowLower, RowUpper, scratch);
        for (int row = 0; row < Rows; row++)
        {
            if (IsSoft[row])
            {
                (RowLower[row], RowUpper[row]) = (double.NegativeInfinity, double.PositiveInfinity);
            }
        }

        return saved;
    }
}
