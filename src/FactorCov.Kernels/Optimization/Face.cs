using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>What holds a variable or a row still.</summary>
internal enum Pin : byte
{
    None,
    Lower,
    Upper,
    Anchor,
    Zero,

    /// <summary>A soft row is past its lower bound. Its value is free, and its multiplier is at the cap.</summary>
    Below,

    /// <summary>The same for its upper bound.</summary>
    Above,
}

/// <summary>
/// A guess at the shape of the minimum: which variables and rows are pinned, and on which side of its kinks each free
/// variable lies. On a face the program is a linear system, which this solves.
/// </summary>
internal sealed class Face(KinkedProgram program, Iterate point, WorkerTeam team)
{
    private const double Converged = 1e-14;

    private readonly Buffer<Pin> _pins = new();
    private readonly Matrix _signs = new();
    private Freshness _factor;

    private enum Freshness
    {
        Absent,
        Inherited,
        Current,
    }

    public SaddleSystem System { get; } = new(program, team);

    /// <summary>The variables', then the rows'.</summary>
    public Span<Pin> Pins => _pins.Span;

    public Span<Pin> RowPins => Pins[program.Variables..];

    /// <summary>The sign of x_i for a free variable, or 0 while its kinks are being ignored.</summary>
    public Span<double> SizeSigns => _signs.Span.Column(0);

    /// <summary>The same for x_i - a_i.</summary>
    public Span<double> DistanceSigns => _signs.Span.Column(1);

    /// <summary>Fits a program that may have changed. The last factorisation is kept, on trial, if asked.</summary>
    public void Resize(bool inherit)
    {
        _pins.Resize(program.Variables + program.Rows);
        _signs.Resize(program.Variables, KinkedProgram.NormRows);
        _factor = inherit && _factor != Freshness.Absent ? Freshness.Inherited : Freshness.Absent;
    }

    /// <summary>Whether a row is held to a bound, and so is one of the face's equations.</summary>
    public bool IsOnBound(int row) => RowPins[row] is Pin.Lower or Pin.Upper;

    /// <summary>The bound that a pinned row is held to, or has passed.</summary>
    public double Target(int row) =>
        RowPins[row] is Pin.Lower or Pin.Below ? program.RowLower[row] : program.RowUpper[row];

    /// <summary>The sign that a row's multiplier must have, or 0 if it is free or may have either.</summary>
    public double SideOf(int row) =>
        RowPins[row] == Pin.None || (IsOnBound(row) && program.RowLower[row] == program.RowUpper[row]) ? 0
        : RowPins[row] is Pin.Upper or Pin.Above ? 1
        : -1;

    /// <summary>A row's value if every free variable were on the side of its kinks that the face says.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Value(int row)
    {
        if (row < program.LinearRows)
        {
            return point.RowValues[row];
        }

        ReadOnlySpan<double> x = point.X, anchor = program.Anchor, signs = _signs.Column(row - program.LinearRows);
        ReadOnlySpan<double> counted = program.Counted;
        double value = point.RowValues[row], share = row == program.DistanceRow ? 1 : 0;
        foreach (int i in System.Variables)
        {
            double offset = x[i] - (share * anchor[i]);
            value += counted[i] * ((signs[i] * offset) - Math.Abs(offset));
        }

        return value;
    }

    /// <summary>
    /// Moves the point, which must have been evaluated, to the minimum on the face. Returns false if that cannot be
    /// factored. To go roughly is to take one step, and to stop an iteration early.
    /// </summary>
    public bool Minimise(bool roughly)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        ReadOnlySpan<int> free = Select(Pins[..program.Variables], Pin.None, Pin.None);
        ReadOnlySpan<int> rows = Select(RowPins, Pin.Lower, Pin.Upper);
        bool sameVariables = _factor != Freshness.Absent && free.SequenceEqual(System.Variables);
        bool same = sameVariables && rows.SequenceEqual(System.Rows);

        // A program that is solved again often has the same matrix, and only the result can tell.
        bool hasNorm = rows is [.., int last] && last >= program.LinearRows;
        if (same && !System.IsIterative && (_factor == Freshness.Inherited || !hasNorm)
            && Refine(mostSteps: 2) <= 10 * Converged)
        {
            return true;
        }

        if (!Factor(free, rows, keepOrder: sameVariables && _factor == Freshness.Current))
        {
            return false;
        }

        if (roughly)
        {
            Refine(mostSteps: 1, tolerance: 1e-2);
        }
        else if (Refine(mostSteps: 12) is > 100 * Converged and double residual)
        {
            TryZero(residual);
        }

        return true;
    }

    /// <summary>
    /// Writes the rates at which the minimum on the face and its multipliers change with the tilt, if the penalty grows
    /// in proportion.
    /// </summary>
    public void Differentiate(Span<double> dx, Span<double> dy)
    {
        const int Steps = 3;
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        ReadOnlySpan<int> free = Select(Pins[..program.Variables], Pin.None, Pin.None);
        ReadOnlySpan<int> rows = Select(RowPins, Pin.Lower, Pin.Upper);
        if (_factor != Freshness.Current)
        {
            Factor(free, rows, keepOrder: false);
        }

        // The system leaves dependent rows' multipliers alone, so their rates are taken to be their means.
        Span<double> r = scratch.Take<double>(dx.Length), s = scratch.Take<double>(dy.Length);
        Span<double> counted = scratch.Take<double>(dx.Length);
        dx.Clear();
        TensorPrimitives.Multiply(point.Multipliers, point.Tilt > 0 ? 1 / point.Tilt : 0, dy);
        for (int step = 0; step < Steps; step++)
        {
            program.Curvature.Multiply(dx, r, scratch);
            TensorPrimitives.Add(r, program.Linear, r);
            KernelSet.Widest.Combine(1, program.Coefficients, dy[..program.LinearRows], r);
            Slopes slopes = new(program, point.X, r, dy, tilt: 1);
            foreach (int i in free)
            {
                r[i] = slopes.Between(i, SizeSigns[i], DistanceSigns[i]);
            }

            KernelSet.Widest.Project(program.Coefficients, dx, s[..program.LinearRows]);
            TensorPrimitives.Multiply(dx, program.Counted, counted);
            KernelSet.Widest.Project(_signs.View, counted, s[program.LinearRows..]);
            System.Solve(r, s);
            TensorPrimitives.Subtract(dx, r, dx);
            TensorPrimitives.Subtract(dy, s, dy);
        }
    }

    /// <summary>
    /// Whether flat variables can lower the objective without end. On a face that lets them, the steps never shrink,
    /// and so the next one shows the way.
    /// </summary>
    public bool ProveUnbounded()
    {
        if (!program.HasFlat || _factor != Freshness.Current)
        {
            return false;
        }

        using Workspace.Frame frame = team.Scratch.Enter();
        Span<double> dx = team.Scratch.Take<double>(program.Variables), dy = team.Scratch.Take<double>(program.Rows);
        Residual(dx, dy);
        System.Solve(dx, dy);
        for (int i = 0; i < dx.Length; i++)
        {
            dx[i] = program.Curvature.Diagonal[i] == 0 ? -dx[i] : 0;
        }

        return Certificates.ProveUnbounded(program, dx, team.Scratch);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> Select(ReadOnlySpan<Pin> pins, Pin one, Pin other)
    {
        Span<int> chosen = team.Scratch.Take<int>(pins.Length);
        int count = 0;
        for (int i = 0; i < pins.Length; i++)
        {
            chosen[count] = i;
            count += pins[i] == one | pins[i] == other ? 1 : 0;
        }

        return chosen[..count];
    }

    private bool Factor(ReadOnlySpan<int> free, ReadOnlySpan<int> rows, bool keepOrder)
    {
        _factor = Freshness.Absent;
        if (!keepOrder)
        {
            System.Select(free, isCurved: true);
        }

        _factor = System.Factor(rows, _signs.View) ? Freshness.Current : Freshness.Absent;
        return _factor == Freshness.Current;
    }

    /// <summary>
    /// Takes Newton steps until they gain no more, and returns the largest relative residual. It takes at least one,
    /// since a small residual can hide a large error.
    /// </summary>
    private double Refine(int mostSteps, double tolerance = 1e-6)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        Span<double> x = point.X, y = point.Multipliers;
        Span<double> dx = team.Scratch.Take<double>(x.Length), dy = team.Scratch.Take<double>(y.Length);
        double residual = Residual(dx, dy), length = 0;
        for (int step = 1; ; step++)
        {
            System.Solve(dx, dy, tolerance);
            (double lastLength, length) = (length, TensorPrimitives.SumOfMagnitudes<double>(dx));
            TensorPrimitives.Subtract(x, dx, x);
            TensorPrimitives.Subtract(y, dy, y);
            point.Evaluate();
            (double previous, residual) = (residual, Residual(dx, dy));
            bool gains = step < 3 || residual < 0.5 * previous || length < 0.1 * lastLength;
            if (residual <= Converged || step == mostSteps || !gains)
            {
                return residual;
            }
        }
    }

    /// <summary>
    /// If the minimum is at 0, what the steps leave is all error, which no relative test passes. So this tries 0
    /// itself, and then multipliers of 0 too, and puts the point back if neither is better.
    /// </summary>
    private void TryZero(double residual)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> x = point.X, y = point.Multipliers;
        Span<double> oldX = scratch.Take<double>(x.Length), oldY = scratch.Take<double>(y.Length);
        Span<double> r = scratch.Take<double>(x.Length), s = scratch.Take<double>(y.Length);
        x.CopyTo(oldX);
        y.CopyTo(oldY);
        foreach (int i in System.Variables)
        {
            x[i] = 0;
        }

        for (int attempt = 0; attempt < 2; attempt++, y.Clear())
        {
            point.Evaluate();
            if (Residual(r, s) < Math.Min(residual, ActiveSet.Tolerance))
            {
                return;
            }
        }

        oldX.CopyTo(x);
        oldY.CopyTo(y);
        point.Evaluate();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Residual(Span<double> r, Span<double> s)
    {
        ReadOnlySpan<double> sizeSigns = SizeSigns, distanceSigns = DistanceSigns, scales = point.Scales;
        Slopes slopes = point.Slopes;
        double worst = 0;
        foreach (int i in System.Variables)
        {
            r[i] = slopes.Between(i, sizeSigns[i], distanceSigns[i]);
            worst = Math.Max(worst, Iterate.Share(Math.Abs(r[i]), scales[i]));
        }

        for (int k = 0; k < System.Rows.Length; k++)
        {
            int row = System.Rows[k];
            s[row] = Value(row) - Target(row);
            bool excused = System.IsDependent(k) && _factor == Freshness.Current;
            worst = Math.Max(worst, excused ? 0 : Iterate.Share(Math.Abs(s[row]), point.RowScales[row]));
        }

        return worst;
    }
}
