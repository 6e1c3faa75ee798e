using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Q' Q over the days that one asset has, for a basis Q that is orthonormal over all of them.</summary>
internal readonly ref struct OwnDaysGram
{
    /// <summary>Transposes the basis into the caller's frame of scratch.</summary>
    public OwnDaysGram(MatrixView basis, Workspace scratch)
    {
        MatrixSpan byDay = scratch.TakeMatrix(basis.Columns, basis.Rows);
        basis.TransposeTo(byDay);
        ByDay = byDay;
    }

    /// <summary>Q', which also serves as the left of a product without being transposed again.</summary>
    public MatrixView ByDay { get; }

    /// <summary>
    /// Whether the sum is taken as the identity less the missing days, and so is exact only beside 1.
    /// </summary>
    public static bool IsByDifference(Universe.History history) => history.Coverage > 0.5;

    /// <summary>Writes the lower triangle, for as many leading regressors as it has room for.</summary>
    public void Compute(in WeightedSample data, int asset, MatrixSpan lower, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        bool byDifference = IsByDifference(data.Histories[asset]);
        MatrixSpan days = scratch.TakeMatrix(ByDay.Rows, data.Days);
        int count = 0, known = 0;
        foreach ((int first, int length) in data.Gaps(asset))
        {
            count += byDifference ? Gather(first, length, days, count) : Gather(known, first - known, days, count);
            known = first + length;
        }

        count += byDifference ? 0 : Gather(known, data.Days - known, days, count);
        MatrixView chosen = days.Block(0, 0, lower.Rows, count);
        lower.SetIdentity();
        KernelSet.Widest.Multiply(
            chosen,
            chosen.Transposed,
            lower,
            byDifference ? Update.Subtract : Update.Overwrite,
            scratch,
            lowerOnly: true);
    }

    /// <summary>x = inv(Q' Q + R) x, for a positive diagonal R.</summary>
    public void Solve(
        in WeightedSample data, int asset, ReadOnlySpan<double> ridge, Span<double> x, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan lower = scratch.TakeMatrix(x.Length, x.Length);
        Compute(data, asset, lower, scratch);
        for (int k = 0; k < x.Length; k++)
        {
            lower[k, k] += ridge[k];
        }

        Definiteness outcome = KernelSet.Widest.Cholesky(lower, scratch);
        Guard.That(outcome.IsProven);
        Triangular.Solve(lower, x);
        Triangular.SolveTransposed(lower, x);
    }

    private int Gather(int first, int count, MatrixSpan days, int at)
    {
        ByDay.ColumnRange(first, count).Data.CopyTo(days.ColumnRange(at, count).Data);
        return count;
    }
}
