using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>Checks proofs that a program has no minimum. They owe nothing to the method that suggested them.</summary>
internal static class Certificates
{
    /// <summary>
    /// Whether multipliers y prove that no x meets the bounds: by Farkas' lemma, whether the sum of y times the rows
    /// is, at its least over the variables' bounds, still above the sum of y times the rows' bounds.
    /// </summary>
    /// <param name="program">The program.</param>
    /// <param name="near">A point whose size is typical, by which rounding error is judged.</param>
    /// <param name="prices">Receives the proof: a multiplier for each variable's bounds, then each row's.</param>
    /// <param name="scratch">The scratch.</param>
    public static bool ProveInfeasible(KinkedProgram program, Iterate near, Span<double> prices, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        int variables = program.Variables;
        Span<double> y = prices[variables..], gradient = scratch.Take(variables, 0.0);
        double margin = 0, scale = 0, flat = 0;
        for (int row = 0; row < y.Length; row++)
        {
            double bound = near.Multipliers[row] > 0 ? program.RowUpper[row] : program.RowLower[row];
            y[row] = double.IsFinite(bound) ? near.Multipliers[row] : 0;
            margin -= y[row] == 0 ? 0 : y[row] * bound;
            scale += Math.Abs(y[row]) * near.RowScales[row];
            flat += 1e-13 * Math.Abs(y[row]) * program.RowSizes[row];
        }

        KernelSet.Widest.Combine(1, program.Coefficients, y[..program.LinearRows], gradient);
        ReadOnlySpan<double> lower = program.Lower, upper = program.Upper, anchor = program.Anchor;
        ReadOnlySpan<double> counted = program.Counted;
        for (int i = 0; i < variables; i++)
        {
            double size = counted[i] * y[program.SizeRow], distance = counted[i] * y[program.DistanceRow];

            // Beyond both kinks the slopes are these. If neither falls, the least is at a kink.
            double up = gradient[i] + size + distance, down = size + distance - gradient[i];
            double steeper = size > distance ? 0 : anchor[i], other = size > distance ? anchor[i] : 0;
            double between = Math.Abs(size - distance) + (Math.Sign(other - steeper) * gradient[i]);
            double best = up < -flat ? double.PositiveInfinity
                : down < -flat ? double.NegativeInfinity
                : between < 0 ? other
                : steeper;
            double x = Math.Clamp(best, lower[i], upper[i]);
            if (double.IsInfinity(x))
            {
                return false;
            }

            margin += (gradient[i] * x) + (size * Math.Abs(x)) + (distance * Math.Abs(x - anchor[i]));
            double slope = gradient[i] + (size * Math.Sign(x == 0 ? best : x))
                + (distance * Math.Sign(x == anchor[i] ? best - x : x - anchor[i]));
            prices[i] = x == best ? 0 : -slope;
        }

        return margin > ActiveSet.Tolerance / 10 * scale;
    }

    /// <summary>Whether a direction can be followed for ever within the bounds while the linear terms fall.</summary>
    public static bool ProveUnbounded(KinkedProgram program, ReadOnlySpan<double> direction, Workspace scratch)
    {
        const double Noise = 1e-10;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> rates = scratch.Take<double>(program.Rows);
        double length = TensorPrimitives.SumOfMagnitudes(direction), slope = 0, scale = 0;
        KernelSet.Widest.Project(program.Coefficients, direction, rates[..program.LinearRows]);
        Span<double> counted = scratch.Take<double>(direction.Length);
        TensorPrimitives.Multiply(direction, program.Counted, counted);
        rates[program.LinearRows..].Fill(TensorPrimitives.SumOfMagnitudes<double>(counted));
        for (int i = 0; i < program.Lower.Length; i++)
        {
            int row = i - direction.Length;
            double rate = row < 0 ? direction[i] : rates[row] / program.RowSizes[row];
            if (Math.Abs(rate) > Noise * length && double.IsFinite(rate > 0 ? program.Upper[i] : program.Lower[i]))
            {
                return false;
            }
        }

        for (int i = 0; i < direction.Length; i++)
        {
            slope += (program.Linear[i] * direction[i]) + (program.Kinks[i] * Math.Abs(direction[i]))
                + (program.Hinges[i] * Math.Max(-direction[i], 0));
            scale = Math.Max(scale, Math.Abs(program.Linear[i]));
        }

        return slope < -Noise * scale * length;
    }
}
