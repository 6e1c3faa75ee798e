using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// A primal-dual active-set method: minimise on a face, pin whatever has crossed a bound or a kink, free whatever would
/// rather move, and repeat. It changes thousands of pins in a round, and a pinned variable is exactly at its pin.
/// </summary>
/// <remarks>
/// This is Newton's method without a line search. It usually ends in a few rounds, and in one or two from a near start,
/// but it can wander or cycle. Then it gives up, and <see cref="InteriorPoint"/> finds it a better start.
/// </remarks>
internal sealed class ActiveSet(KinkedProgram program, Iterate point, WorkerTeam team)
{
    /// <summary>The largest <see cref="Iterate.Breach"/> of a minimum.</summary>
    public const double Tolerance = 1e-11;

    // Pins change at a tenth of that, so that what is left alone passes. A gap of a hundredth is rounding error.
    private const double Trigger = Tolerance / 10, Negligible = Tolerance / 100;

    public Face Face { get; } = new(program, point, team);

    /// <summary>The faces solved so far.</summary>
    public int Rounds { get; set; }

    /// <summary>Starts with every variable free and no kinks, whose minimum says on which side of them to look.</summary>
    public void StartCold()
    {
        Face.Resize(inherit: false);
        Face.Pins.Clear();
        Face.SizeSigns.Clear();
        Face.DistanceSigns.Clear();
        program.Centre.CopyTo(point.X);
        point.Multipliers.Clear();
    }

    /// <summary>Pins a variable at a bound or a kink.</summary>
    public void PinAt(int i, double value)
    {
        double lower = program.Lower[i], upper = program.Upper[i];
        value = point.X[i] = Math.Clamp(value, lower, upper);
        Face.Pins[i] = value == lower ? Pin.Lower
            : value == upper ? Pin.Upper
            : value == program.Anchor[i] ? Pin.Anchor
            : Pin.Zero;
    }

    /// <summary>Frees a variable, on the side of its kinks where it is or, if it is at one, where it is going.</summary>
    public void Free(int i, bool up)
    {
        double x = point.X[i], offset = x - program.Anchor[i];
        Face.Pins[i] = Pin.None;
        Face.SizeSigns[i] = up ? Slopes.SignAbove(x) : Slopes.SignBelow(x);
        Face.DistanceSigns[i] = up ? Slopes.SignAbove(offset) : Slopes.SignBelow(offset);
    }

    /// <summary>Looks for the minimum from the present face, and returns whether the point is now at it.</summary>
    /// <param name="patience">The rounds that may pass without a new low in the number of changes.</param>
    public bool Run(int patience)
    {
        FollowProgram();
        for (int fewest = int.MaxValue, left = patience; left >= 0; left--)
        {
            team.Cancellation.ThrowIfCancellationRequested();
            Rounds++;
            point.Evaluate();
            if (!Face.Minimise())
            {
                return false;
            }

            int changes = ResolveDependence();
            changes += PinVariables() + ChangeRows();
            if (changes == 0)
            {
                Tidy();
                return point.Breach() <= Tolerance;
            }

            if (changes < fewest)
            {
                (fewest, left) = (changes - (changes / 8), patience + 1);
            }
        }

        return false;
    }

    /// <summary>Moves what is pinned to where its pin now is, since the program may have changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FollowProgram()
    {
        Span<double> x = point.X, lower = program.Lower, upper = program.Upper, anchor = program.Anchor;
        Span<Pin> pins = Face.Pins;
        for (int i = 0; i < x.Length; i++)
        {
            double at = lower[i] == upper[i] ? lower[i] : pins[i] switch
            {
                Pin.Lower => lower[i],
                Pin.Upper => upper[i],
                Pin.Anchor => anchor[i],
                Pin.Zero => 0,
                _ => double.NaN,
            };
            if (double.IsInfinity(at))
            {
                Free(i, up: at > 0);
            }
            else if (!double.IsNaN(at) && (at != x[i] || at < lower[i] || at > upper[i] || pins[i] == Pin.None))
            {
                PinAt(i, at);
            }
        }

        for (int row = 0; row < program.Rows; row++)
        {
            if (program.RowLower[row] == program.RowUpper[row])
            {
                Face.RowPins[row] = Pin.Upper;
            }
            else if (Face.RowPins[row] == Pin.None || double.IsInfinity(Face.Target(row)))
            {
                FreeRow(row);
            }
        }
    }

    /// <summary>
    /// A dependent row that misses its bound cannot be met on this face. Along its dependence the multipliers move
    /// without moving x, and the dual objective rises, so they go on until the first pin gives way.
    /// </summary>
    private int ResolveDependence()
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        Span<double> dy = team.Scratch.Take<double>(program.Rows);
        int changes = 0;
        for (int k = 0; k < Face.System.Rows.Length; k++)
        {
            int row = Face.System.Rows[k];
            if (Face.System.IsDependent(k) && Face.RowPins[row] != Pin.None
                && Face.Value(row) - Face.Target(row) is double miss && Math.Abs(miss) > Trigger * point.RowScales[row])
            {
                Face.System.CopyDependenceTo(k, dy);
                TensorPrimitives.Multiply(dy, Math.CopySign(1, miss), dy);
                changes += MoveMultipliers(dy) ? 1 : 0;
            }
        }

        return changes;
    }

    private bool MoveMultipliers(Span<double> dy)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        Span<double> x = point.X, y = point.Multipliers, change = team.Scratch.Take(x.Length, 0.0);
        KernelSet.Widest.Combine(1, program.Coefficients, dy[..program.LinearRows], change);
        double noise = 0;
        for (int row = 0; row < dy.Length; row++)
        {
            noise = Math.Max(noise, 1e-9 * Math.Abs(dy[row]) * program.RowSizes[row]);
        }

        (double Step, int Index, bool Up) first = (double.PositiveInfinity, -1, false);
        for (int row = 0; row < dy.Length; row++)
        {
            if (Face.RowPins[row] == Pin.None && Math.Abs(dy[row]) * program.RowSizes[row] > noise)
            {
                return false; // Freeing that row has broken the dependence already.
            }

            double side = SideOf(row), size = program.RowSizes[row];
            Consider(side * y[row] * size, side * dy[row] * size, x.Length + row, up: false);
        }

        Slopes slopes = point.Slopes, rates = new(program, x, change, dy, tilt: 0);
        ReadOnlySpan<double> lower = program.Lower, upper = program.Upper;
        ReadOnlySpan<Pin> pins = Face.Pins;
        for (int i = 0; i < x.Length; i++)
        {
            if (pins[i] != Pin.None)
            {
                Consider(slopes.Up(i), x[i] < upper[i] ? rates.Up(i) : 0, i, up: true);
                Consider(slopes.Down(i), x[i] > lower[i] ? rates.Down(i) : 0, i, up: false);
            }
        }

        if (first.Index < 0)
        {
            return false;
        }

        TensorPrimitives.MultiplyAdd(dy, first.Step, y, y);
        TensorPrimitives.MultiplyAdd(change, first.Step, point.Gradient, point.Gradient);
        if (first.Index < x.Length)
        {
            Free(first.Index, first.Up);
            _justFreed.Extend(1)[0] = first.Index;
        }
        else
        {
            FreeRow(first.Index - x.Length);
        }

        return true;

        void Consider(double margin, double rate, int index, bool up)
        {
            if (rate < -noise && Math.Max(0, margin) < -rate * first.Step)
            {
                first = (Math.Max(0, margin) / -rate, index, up);
            }
        }
    }

    private readonly Buffer<int> _justFreed = new();

    /// <summary>A variable moves by one place at a time, from a kink to the stretch beside it or back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int PinVariables()
    {
        Span<double> x = point.X, sizeSigns = Face.SizeSigns, distanceSigns = Face.DistanceSigns;
        ReadOnlySpan<double> lower = program.Lower, upper = program.Upper, anchor = program.Anchor;
        ReadOnlySpan<double> kinks = program.Kinks, scales = point.Scales, diagonal = program.Curvature.Diagonal.Span;
        ReadOnlySpan<Pin> pins = Face.Pins;
        Slopes slopes = point.Slopes;
        bool sized = Holds(program.SizeRow), distanced = Holds(program.DistanceRow);
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(x)), tilt = point.Tilt;
        int changes = 0;
        for (int i = 0; i < x.Length; i++)
        {
            if (pins[i] != Pin.None)
            {
                bool up = x[i] < upper[i] && slopes.Up(i) < -Trigger * scales[i];
                if (up || (x[i] > lower[i] && slopes.Down(i) < -Trigger * scales[i]))
                {
                    Free(i, up);
                    changes++;
                }

                continue;
            }

            double from = lower[i], to = upper[i];
            bool kinked = distanced || tilt * kinks[i] > 0;
            Narrow(ref from, ref to, anchor[i], kinked ? distanceSigns[i] : 0);
            Narrow(ref from, ref to, 0, sized ? sizeSigns[i] : 0);
            double near = Negligible * double.MinNative(largest, scales[i] / diagonal[i]);
            if ((x[i] <= from + near || x[i] >= to - near) && !_justFreed.Span.Contains(i))
            {
                PinAt(i, x[i] <= from + near ? from : to);
                changes++;
                continue;
            }

            changes += kinked && distanceSigns[i] == 0 ? 1 : 0;
            sizeSigns[i] = x[i] == 0 && sizeSigns[i] != 0 ? sizeSigns[i] : Slopes.SignAbove(x[i]);
            distanceSigns[i] = x[i] == anchor[i] && distanceSigns[i] != 0 ? distanceSigns[i] : Slopes.SignAbove(x[i] - anchor[i]);
        }

        _justFreed.Resize(0);
        return changes;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Narrow(ref double from, ref double to, double kink, double sign)
        {
            from = sign > 0 ? double.MaxNative(from, kink) : from;
            to = sign < 0 ? double.MinNative(to, kink) : to;
        }
    }

    private int ChangeRows()
    {
        int changes = 0;
        for (int row = 0; row < program.Rows; row++)
        {
            double value = point.RowValues[row];
            if (Face.RowPins[row] == Pin.None && program.Excess(row, value) > Negligible * point.RowScales[row])
            {
                Face.RowPins[row] = value > program.RowUpper[row] ? Pin.Upper : Pin.Lower;
                changes++;
            }
            else if (Face.RowPins[row] != Pin.None && !Holds(row))
            {
                FreeRow(row);
                changes++;
            }
        }

        return changes;
    }

    /// <summary>A free variable that has moved from its anchor by no more than rounding error has not moved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tidy()
    {
        Span<double> x = point.X;
        ReadOnlySpan<double> anchor = program.Anchor, scales = point.Scales, diagonal = program.Curvature.Diagonal.Span;
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(x));
        bool moved = false;
        foreach (int i in Face.System.Variables)
        {
            if (x[i] != anchor[i]
                && Math.Abs(x[i] - anchor[i]) <= Negligible * double.MinNative(largest, scales[i] / diagonal[i]))
            {
                (x[i], moved) = (anchor[i], true);
            }
        }

        if (moved)
        {
            point.Evaluate();
        }
    }

    /// <summary>The sign that a row's multiplier must have, or 0 if it is free or may have either.</summary>
    private double SideOf(int row) => Face.RowPins[row] == Pin.None || program.RowLower[row] == program.RowUpper[row] ? 0
        : Face.RowPins[row] == Pin.Upper ? 1
        : -1;

    /// <summary>Whether a row is pinned, and is not pulling away from its bound.</summary>
    private bool Holds(int row) => Face.RowPins[row] != Pin.None && SideOf(row) * point.Multipliers[row] >= 0;

    private void FreeRow(int row) => (Face.RowPins[row], point.Multipliers[row]) = (Pin.None, 0);
}
