using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// A point x and multipliers y for a program's rows, and how near they are to optimal. The objective is taken as
/// (1 / 2) (x - b)' H (x - b) + tilt (q' x + the kinks and hinges) + penalty (the soft rows' excess), with no bound
/// on the radius.
/// </summary>
/// <remarks>A multiplier is positive where the row's upper bound holds it, and negative for the lower.</remarks>
internal sealed class Iterate(KinkedProgram program, Workspace scratch)
{
    private readonly Matrix _byVariable = new();
    private readonly Matrix _byRow = new();

    public double Tilt { get; set; }

    /// <summary>Positive if any soft row has a bound.</summary>
    public double Penalty { get; set; }

    public Span<double> X => _byVariable.Span.Column(0);

    public Span<double> Multipliers => _byRow.Span.Column(0);

    /// <summary>Of all that is smooth in the Lagrangian: H (x - b) + tilt q + E y.</summary>
    public Span<double> Gradient => _byVariable.Span.Column(1);

    /// <summary>For each variable, the size of the terms of its slope, beside which an error in it is judged.</summary>
    public ReadOnlySpan<double> Scales => _byVariable.Column(2);

    public ReadOnlySpan<double> RowValues => _byRow.Column(1);

    /// <inheritdoc cref="KinkedProgram.ScaleRows"/>
    public ReadOnlySpan<double> RowScales => _byRow.Column(2);

    /// <summary>(x - b)' H (x - b).</summary>
    public double Square { get; private set; }

    /// <summary>The error to allow in <see cref="Square"/>, whose terms may cancel.</summary>
    public double SquareNoise { get; private set; }

    public Slopes Slopes => new(program, X, Gradient, Multipliers, Tilt);

    /// <summary>The size of a row's multiplier at which the row gives way. A hard row never does.</summary>
    public double Cap(int row) => program.IsSoft[row] ? Penalty / program.RowSizes[row] : double.PositiveInfinity;

    /// <summary>Fits the program's shape. Returns whether it did so already, in which case x and y are kept.</summary>
    public bool Resize()
    {
        bool same = _byVariable.Rows == program.Variables && _byRow.Rows == program.Rows;
        _byVariable.Resize(program.Variables, 3);
        _byRow.Resize(program.Rows, 3);
        return same;
    }

    /// <summary>
    /// Changes the tilt. The multipliers shrink with it but do not grow, since those of dependent rows would stay so.
    /// </summary>
    public void Retilt(double tilt)
    {
        TensorPrimitives.Multiply(Multipliers, tilt < Tilt ? tilt / Tilt : 1, Multipliers);
        Tilt = tilt;
    }

    /// <summary>Brings all else up to date with x and y. Unless it is curved, H is left out of the gradient.</summary>
    public void Evaluate(bool isCurved = true)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> x = X, gradient = Gradient;
        Span<double> work = scratch.Take<double>(x.Length);
        TensorPrimitives.Subtract(x, program.Centre, work);
        program.Curvature.Multiply(work, gradient, scratch);
        Square = Math.Max(0, TensorPrimitives.Dot<double>(work, gradient));
        double terms = DiagonalSquare(work, work), size = Math.Sqrt(terms + DiagonalSquare(program.Centre, work));
        SquareNoise = (1e-12 * Square) + (4e-16 * terms) + (1e-15 * size * Math.Sqrt(Square));

        TensorPrimitives.Multiply(gradient, isCurved ? 1 : 0, gradient);
        TensorPrimitives.MultiplyAdd(program.Linear, Tilt, gradient, gradient);
        KernelSet.Widest.Combine(1, program.Coefficients, Multipliers[..program.LinearRows], gradient);
        program.EvaluateRows(x, _byRow.Span.Column(1), scratch);
        program.ScaleRows(x, _byRow.Span.Column(2));
        Scale(isCurved, size + program.FlatSize, work);
    }

    /// <summary>The largest breach of the conditions for a minimum, as a share of its scale, or NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Breach()
    {
        ReadOnlySpan<double> x = X, lower = program.Lower, upper = program.Upper, scales = Scales;
        Slopes slopes = Slopes;
        double worst = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double gain = Math.Max(x[i] < upper[i] ? -slopes.Up(i) : 0, x[i] > lower[i] ? -slopes.Down(i) : 0);
            worst = Math.Max(worst, Share(gain, scales[i]));
        }

        for (int row = 0; row < program.Rows; row++)
        {
            double value = RowValues[row], y = Multipliers[row], load = Math.Abs(y) / Cap(row);
            double slack = y > 0 ? program.RowUpper[row] - value : value - program.RowLower[row];
            double error = y == 0 ? program.Excess(row, value)
                : load >= 1 - ActiveSet.Tolerance ? slack
                : Math.Abs(slack);
            worst = Math.Max(Math.Max(worst, load - 1), Share(error, RowScales[row]));
        }

        return worst;
    }

    /// <summary>error / scale, where no error is no share even of no scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Share(double error, double scale) => error <= 0 ? 0 : error / scale;

    private double DiagonalSquare(ReadOnlySpan<double> vector, Span<double> work)
    {
        TensorPrimitives.Multiply(vector, vector, work);
        return TensorPrimitives.Dot<double>(work, program.Curvature.Diagonal.Span);
    }

    private void Scale(bool isCurved, double size, Span<double> work)
    {
        Span<double> scales = _byVariable.Span.Column(2), y = Multipliers;
        TensorPrimitives.Abs(program.Linear, scales);
        TensorPrimitives.Add(scales, program.Hinges, scales);
        TensorPrimitives.AddMultiply(scales, program.Kinks, Tilt, scales);
        if (isCurved)
        {
            TensorPrimitives.MultiplyAdd(program.RootStiffness, size, scales, scales);
        }
        else
        {
            // Where the bounds leave no room, multipliers can be as large as they like. They must not excuse errors.
            scales.Fill(10 * (TensorPrimitives.Max<double>(scales) is > 0 and double largest ? largest : 1e-3));
            return;
        }

        TensorPrimitives.Add(scales, TensorPrimitives.SumOfMagnitudes<double>(y[program.LinearRows..]), scales);
        for (int row = 0; row < program.LinearRows; row++)
        {
            if (y[row] != 0)
            {
                TensorPrimitives.Abs(program.Coefficients.Column(row), work);
                TensorPrimitives.MultiplyAdd(work, Math.Abs(y[row]), scales, scales);
            }
        }
    }
}
