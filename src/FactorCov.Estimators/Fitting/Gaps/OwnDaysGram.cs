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

    /// <summary>Whether the sum is taken as the identity less the missing days, and so is exact only beside 1.</summary>
    public static bool IsByDifference(Universe.History history) => history.Coverage > 0.5;

    /// <summary>Writes the lower triangle, for as many leading regressors as it has room for.</summary>
    public void Compute(ReadOnlySpan<double> returns, Universe.History history, MatrixSpan lower, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        bool byDifference = IsByDifference(history);
        MatrixSpan days = scratch.TakeMatrix(ByDay.Rows, returns.Length);
        int count = 0;
        for (int day = 0, end; day < returns.Length; day = end)
        {
            bool missing = double.IsNaN(returns[day]);
            end = day + Presence.RunLength(returns[day..]);
            if (missing == byDifference)
            {
                ByDay.ColumnRange(day, end - day).Data.CopyTo(days.ColumnRange(count, end - day).Data);
                count += end - day;
            }
        }

        MatrixView chosen = days.Block(0, 0, lower.Rows, count);
        lower.SetIdentity();
        KernelSet.Widest.Multiply(
            chosen, chosen.Transposed, lower, byDifference ? Update.Subtract : Update.Overwrite, scratch, lowerOnly: true);
    }

    /// <summary>x = inv(Q' Q + R) x, for a positive diagonal R.</summary>
    public void Solve(
        ReadOnlySpan<double> returns, Universe.History history, ReadOnlySpan<double> ridge, Span<double> x, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan lower = scratch.TakeMatrix(x.Length, x.Length);
        Compute(returns, history, lower, scratch);
        for (int k = 0; k < x.Length; k++)
        {
            lower[k, k] += ridge[k];
        }

        Definiteness outcome = KernelSet.Widest.Cholesky(lower, scratch);
        Guard.That(outcome.IsProven);
        Triangular.Solve(lower, x);
        Triangular.SolveTransposed(lower, x);
    }
}
