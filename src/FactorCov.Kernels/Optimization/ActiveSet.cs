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
internal sealed partial class ActiveSet(KinkedProgram program, Iterate point, WorkerTeam team)
{
    /// <summary>The largest <see cref="Iterate.Breach"/> of a minimum.</summary>
    public const double Tolerance = 1e-11;

    // Pins change at a tenth of that, so that what is left alone passes. A gap of a hundredth is rounding error.
    private const double Trigger = Tolerance / 10, Negligible = Tolerance / 100;

    private bool _isCold;

    public Face Face { get; } = new(program, point, team);

    /// <summary>The faces solved so far.</summary>
    public int Rounds { get; set; }

    /// <summary>Starts with every variable free and no kinks. That minimum says on which side to look.</summary>
    public void StartCold()
    {
        Face.Resize(inherit: false);
        Face.Pins.Clear();
        Face.SizeSigns.Clear();
        Face.DistanceSigns.Clear();
        program.Centre.CopyTo(point.X);
        point.Multipliers.Clear();
        (point.Tilt, _isCold) = (0, true);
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

    /// <summary>Frees a variable, on the side of each kink where it is or, from the kink, is going.</summary>
    public void Free(int i, bool up)
    {
        double x = point.X[i], offset = x - program.Anchor[i];
        Face.Pins[i] = Pin.None;
        Face.SizeSigns[i] = up ? Slopes.SignAbove(x) : Slopes.SignBelow(x);
        Face.DistanceSigns[i] = up ? Slopes.SignAbove(offset) : Slopes.SignBelow(offset);
    }

    /// <summary>Looks for the minimum from the present face, and returns whether the point is now at it.</summary>
    /// <param name="patience">The rounds in which the number of changes may fail to fall.</param>
    public bool Run(int patience)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        Span<double> before = team.Scratch.Take<double>(program.Variables);
        FollowProgram();
        bool roughly = _isCold;
        _isCold = false;
        for (int last = int.MaxValue; patience >= 0;)
        {
            team.Cancellation.ThrowIfCancellationRequested();
            Rounds++;
            point.X.CopyTo(before);
            point.Evaluate();
            if (!Face.Minimise(roughly))
            {
                return false;
            }

            int changes = ResolveDependence() + FreeVariables() + PinVariables(before) + ChangeRows();
            if (changes == 0 && !roughly)
            {
                Tidy();
                return point.Breach() <= Tolerance;
            }

            // While many pins are wrong, an exact minimum on their face is of no more use than a rough one. But
            // a rough one would spoil a start that is nearly right.
            roughly = changes > Math.Max(20, program.Variables / 100);
            patience -= changes < last - (last / 16) ? 0 : 1;
            last = changes;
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
            if (Face.RowPins[row] is Pin.Below or Pin.Above && program.IsSoft[row] && double.IsFinite(Face.Target(row)))
            {
                GiveWay(row, up: Face.RowPins[row] == Pin.Above);
            }
            else if (program.RowLower[row] == program.RowUpper[row])
            {
                Face.RowPins[row] = Pin.Upper;
            }
            else if (!Face.IsOnBound(row) || double.IsInfinity(Face.Target(row)))
            {
                FreeRow(row);
            }
        }
    }

    /// <summary>Frees each pinned variable that would rather move, into the stretch beside its pin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FreeVariables()
    {
        ReadOnlySpan<double> x = point.X, lower = program.Lower, upper = program.Upper, scales = point.Scales;
        ReadOnlySpan<Pin> pins = Face.Pins;
        Slopes slopes = point.Slopes;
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
            }
        }

        return changes;
    }

    /// <summary>
    /// Pins each variable that has left its stretch at the end that it crossed: letting it jump a kink would invite a
    /// cycle. A kink with no cost or multiplier behind it is no end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int PinVariables(ReadOnlySpan<double> before)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        Span<double> x = point.X, sizeSigns = Face.SizeSigns, distanceSigns = Face.DistanceSigns;
        Span<double> crossings = team.Scratch.Take(x.Length, double.PositiveInfinity);
        ReadOnlySpan<double> lower = program.Lower, upper = program.Upper, anchor = program.Anchor;
        ReadOnlySpan<double> kinks = program.Kinks, scales = point.Scales, diagonal = program.Stiffness;
        ReadOnlySpan<double> hinges = program.Hinges, counted = program.Counted;
        bool sized = Holds(program.SizeRow), distanced = Holds(program.DistanceRow);
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(x)), tilt = point.Tilt;
        int changes = 0;
        foreach (int i in Face.System.Variables)
        {
            double from = lower[i], to = upper[i], near = Rounding(largest, scales[i], diagonal[i]);
            bool kinked = (distanced && counted[i] > 0) || tilt * kinks[i] > 0;
            bool hinged = (sized && counted[i] > 0) || tilt * hinges[i] > 0;
            Narrow(ref from, ref to, anchor[i], kinked ? distanceSigns[i] : 0);
            Narrow(ref from, ref to, 0, hinged ? sizeSigns[i] : 0);
            if (x[i] <= from + near || x[i] >= to - near)
            {
                double end = x[i] <= from + near ? from : to;
                (crossings[i], x[i]) = (double.MinNumber((end - before[i]) / (x[i] - before[i]), 1), end);
                changes++;
            }
            else
            {
                changes += (kinked || hinged) && distanceSigns[i] == 0 ? 1 : 0;
                (sizeSigns[i], distanceSigns[i]) = (Slopes.SignAbove(x[i]), Slopes.SignAbove(x[i] - anchor[i]));
            }
        }

        foreach (int i in Face.System.Variables)
        {
            if (crossings[i] <= 1 && !FollowsTwin(i, crossings))
            {
                PinAt(i, x[i]);
            }
        }

        return changes;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Narrow(ref double from, ref double to, double kink, double sign)
        {
            from = sign > 0 ? double.MaxNative(from, kink) : from;
            to = sign < 0 ? double.MinNative(to, kink) : to;
        }
    }

    /// <summary>
    /// Whether a variable that is strongly tied to this one crossed earlier in the step. Two such fly apart when both
    /// are free, and once the first is pinned the second usually has no need to be.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FollowsTwin(int i, ReadOnlySpan<double> crossings)
    {
        SparseSymmetric sparse = program.Curvature.Sparse;
        ReadOnlySpan<int> others = sparse.Columns(i);
        for (int k = 0; k < others.Length; k++)
        {
            if (crossings[others[k]] < crossings[i]
                && SparsePart.IsStrong(sparse.Values(i)[k], sparse.Diagonal[i], sparse.Diagonal[others[k]]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A move of a variable that would disturb neither the rows nor its own slope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Rounding(double largest, double scale, double curvature) =>
        Negligible * double.MinNative(largest, scale / curvature);

    private int ChangeRows()
    {
        int changes = 0;
        for (int row = 0; row < program.Rows; row++)
        {
            double value = point.RowValues[row], y = point.Multipliers[row], noise = Negligible * point.RowScales[row];
            Pin pin = Face.RowPins[row];
            if (pin == Pin.None && program.Excess(row, value) > noise)
            {
                Face.RowPins[row] = value > program.RowUpper[row] ? Pin.Upper : Pin.Lower;
            }
            else if (pin is Pin.Below or Pin.Above && Face.SideOf(row) * (Face.Target(row) - value) > noise)
            {
                Face.RowPins[row] = pin == Pin.Above ? Pin.Upper : Pin.Lower;
            }
            else if (pin != Pin.None && !Holds(row))
            {
                FreeRow(row);
            }
            else if (Math.Abs(y) > (1 + Trigger) * point.Cap(row))
            {
                GiveWay(row, up: y > 0);
            }

            changes += Face.RowPins[row] == pin ? 0 : 1;
        }

        return changes;
    }

    /// <summary>A free variable that has moved from its anchor by no more than rounding error has not moved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tidy()
    {
        Span<double> x = point.X;
        ReadOnlySpan<double> anchor = program.Anchor, scales = point.Scales, diagonal = program.Stiffness;
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(x));
        bool moved = false;
        foreach (int i in Face.System.Variables)
        {
            if (x[i] != anchor[i] && Math.Abs(x[i] - anchor[i]) <= Rounding(largest, scales[i], diagonal[i]))
            {
                (x[i], moved) = (anchor[i], true);
            }
        }

        if (moved)
        {
            point.Evaluate();
        }
    }

    /// <summary>Whether a row is pinned, and is not pulling away from its bound.</summary>
    private bool Holds(int row) => Face.RowPins[row] != Pin.None && Face.SideOf(row) * point.Multipliers[row] >= 0;

    private void FreeRow(int row) => (Face.RowPins[row], point.Multipliers[row]) = (Pin.None, 0);

    /// <summary>Lets a soft row pass a bound.</summary>
    private void GiveWay(int row, bool up) =>
        (Face.RowPins[row], point.Multipliers[row]) = up ? (Pin.Above, point.Cap(row)) : (Pin.Below, -point.Cap(row));
}
