using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Q' Q over the days that one asset has, for a basis Q that is orthonormal over all of them.</summary>
/// <remarks>
/// It is the identity less the sum over the gaps, or the sum over the days between them if those weigh less. Running
/// sums at every sixteenth day make a long run as cheap as its two ends.
/// </remarks>
internal readonly ref struct OwnDaysGram
{
    private const int Step = 16;

    // Column m holds the sum over the days before m Step, as a matrix with the stride of ByDay.
    private readonly MatrixView _running;

    /// <summary>Transposes and sums the basis into the caller's frame of scratch.</summary>
    public OwnDaysGram(WeightedSample data, MatrixView basis, Workspace scratch)
    {
        int order = basis.Columns;
        MatrixSpan byDay = scratch.TakeMatrix(order, basis.Rows);
        MatrixSpan running = scratch.TakeMatrix(byDay.Stride * order, data.HasGaps ? (basis.Rows / Step) + 1 : 1);
        basis.TransposeTo(byDay);
        running.Column(0).Clear();
        for (int m = 1; m < running.Columns; m++)
        {
            MatrixView days = byDay.ColumnRange((m - 1) * Step, Step);
            running.Column(m - 1).CopyTo(running.Column(m));
            MatrixSpan sum = new(running.Column(m), order, order, byDay.Stride);
            KernelSet.Widest.Multiply(days, days.Transposed, sum, Update.Add, scratch, lowerOnly: true);
        }

        ByDay = byDay;
        _running = running;
    }

    /// <summary>Q', which also serves as the left of a product without being transposed again.</summary>
    public MatrixView ByDay { get; }

    /// <summary>
    /// The lower triangle, in the caller's frame of scratch. Its rounding errors are those of numbers as large as the
    /// weight of the days up to the asset's last.
    /// </summary>
    public MatrixSpan Compute(in WeightedSample data, int asset, Workspace scratch)
    {
        bool ofGaps = data.Histories[asset].Coverage > 0.5;
        Span<double> entries = scratch.Take(_running.Rows, 0.0);
        MatrixSpan lower = new(entries, ByDay.Rows, ByDay.Rows, ByDay.Stride);
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan loose = scratch.TakeMatrix(ByDay.Rows, data.Days);
        int count = 0, known = 0;
        foreach (Gap gap in data.Gaps(asset))
        {
            (int first, int end) = ofGaps ? (gap.First, gap.End) : (known, gap.First);
            (count, known) = (AddRun(first, end, ofGaps ? -1 : 1, entries, loose, count), gap.End);
        }

        count = ofGaps ? count : AddRun(known, data.Days, 1, entries, loose, count);
        MatrixView days = loose.ColumnRange(0, count);
        KernelSet.Widest.Multiply(
            days, days.Transposed, lower, ofGaps ? Update.Subtract : Update.Add, scratch, lowerOnly: true);
        for (int k = 0; k < lower.Columns && ofGaps; k++)
        {
            lower[k, k] += 1;
        }

        return lower;
    }

    /// <summary>x = inv(Q' Q + r I) x, for a positive ridge r. Without gaps x stays as it is.</summary>
    public void Solve(in WeightedSample data, int asset, double ridge, Span<double> x, Workspace scratch)
    {
        if (data.Histories[asset].HasGaps)
        {
            using Workspace.Frame frame = scratch.Enter();
            MatrixSpan lower = Compute(data, asset, scratch);
            for (int k = 0; k < x.Length; k++)
            {
                lower[k, k] += ridge;
            }

            KernelSet.Widest.CholeskyOfDefinite(lower, scratch);
            Triangular.SolveBoth(lower, x);
        }
    }

    /// <summary>Adds the whole steps of a run of days, and appends the days at its ends to the loose ones.</summary>
    private int AddRun(int first, int end, double sign, Span<double> entries, MatrixSpan loose, int count)
    {
        int from = (first + Step - 1) / Step, to = end / Step;
        if (from >= to)
        {
            return Append(first, end, loose, count);
        }

        TensorPrimitives.MultiplyAdd(_running.Column(to), sign, entries, entries);
        TensorPrimitives.MultiplyAdd(_running.Column(from), -sign, entries, entries);
        return Append(to * Step, end, loose, Append(first, from * Step, loose, count));
    }

    private int Append(int first, int end, MatrixSpan loose, int count)
    {
        ByDay.ColumnRange(first, end - first).Data.CopyTo(loose.ColumnRange(count, end - first).Data);
        return count + end - first;
    }
}
