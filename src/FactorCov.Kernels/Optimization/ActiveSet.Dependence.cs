using System.Numerics.Tensors;

namespace FactorCov.Kernels;

// Faces with more pins than they can satisfy.
internal sealed partial class ActiveSet
{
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
            bool isLeftOut = Face.System.IsDependent(k) && Face.IsOnBound(row);
            double miss = isLeftOut ? Face.Value(row) - Face.Target(row) : 0;
            if (Math.Abs(miss) > Trigger * point.RowScales[row])
            {
                Face.System.CopyDependenceTo(k, dy);
                TensorPrimitives.Multiply(dy, Math.CopySign(1, miss), dy);
                changes += MoveMultipliers(dy) ? 1 : 0;
            }
            else if (isLeftOut && point.Multipliers[row] != 0)
            {
                Face.System.CopyDependenceTo(k, dy);
                TensorPrimitives.Multiply(dy, -point.Multipliers[row], dy);
                changes += Deflate(dy) ? 1 : 0;
            }
        }

        return changes;
    }

    /// <summary>
    /// Multipliers of redundant rows keep whatever an earlier face or program left in them, and large ones that cancel
    /// would hide errors. This takes a step that shrinks them, if no variable that can move would notice. Returns
    /// whether it did.
    /// </summary>
    private bool Deflate(ReadOnlySpan<double> dy)
    {
        Span<double> y = point.Multipliers;
        double before = 0, after = 0;
        bool keepsSigns = true;
        for (int row = 0; row < y.Length; row++)
        {
            double size = program.RowSizes[row], moved = y[row] + dy[row];
            (before, after) = (before + (size * Math.Abs(y[row])), after + (size * Math.Abs(moved)));
            keepsSigns &= dy[row] == 0
                || (row < program.LinearRows && Face.IsOnBound(row) && Face.SideOf(row) * moved >= 0
                    && Math.Abs(moved) <= point.Cap(row));
        }

        if (!(keepsSigns && after < 0.75 * before))
        {
            return false;
        }

        using Workspace.Frame frame = team.Scratch.Enter();
        Span<double> change = team.Scratch.Take(program.Variables, 0.0);
        KernelSet.Widest.Combine(1, program.Coefficients, dy[..program.LinearRows], change);
        for (int i = 0; i < change.Length; i++)
        {
            if (program.Lower[i] < program.Upper[i] && Math.Abs(change[i]) > 1e-9 * before)
            {
                return false;
            }
        }

        TensorPrimitives.Add(y, dy, y);
        return true;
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
            if (!Face.IsOnBound(row) && Math.Abs(dy[row]) * program.RowSizes[row] > noise)
            {
                return false; // Freeing that row has broken the dependence already.
            }

            // A row's multiplier ends at 0 on the way in, and at its cap on the way out.
            double side = Face.SideOf(row), size = program.RowSizes[row], way = Math.CopySign(1, dy[row]);
            Consider((point.Cap(row) - (way * y[row])) * size, -way * dy[row] * size, x.Length + row, up: true);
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
        }
        else if (first.Up)
        {
            GiveWay(first.Index - x.Length, up: dy[first.Index - x.Length] > 0);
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
}
