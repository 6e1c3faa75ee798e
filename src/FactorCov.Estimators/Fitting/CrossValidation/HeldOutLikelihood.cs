using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Twice the negative Gaussian log-likelihood of days that a model has not seen, less a constant.</summary>
/// <remarks>
/// Let P be the precision matrix, x a day's deviations with 0 for the missing ones m, and g = P x. The returns that are
/// known then score exactly ln det(Sigma) + x' g + ln det(P_mm) - g_m' inv(P_mm) g_m.
/// </remarks>
internal readonly ref struct HeldOutLikelihood(
    WeightedSample data, ReadOnlySpan<double> means, Woodbury inverse, double? halfLife, WorkerTeam team)
{
    // Neighbouring days lack mostly the same assets, so they share one block of P, up to this order.
    private const int SharedOrder = 512;
    private const int ColumnsPerSolve = 64;

    private readonly MatrixView _returns = data.Sample.Returns;
    private readonly ReadOnlySpan<Universe.History> _members = data.Histories;
    private readonly ReadOnlySpan<double> _means = means;

    public double Loss(int firstDay, int endDay)
    {
        double loss = 0;
        for (int day = firstDay; day < endDay;)
        {
            using Workspace.Frame frame = team.Scratch.Enter();
            ReadOnlySpan<int> lacking = Lacking(day, endDay, out int end);
            MatrixView precision = PrecisionAmong(lacking);
            for (; day < end; day++)
            {
                team.Cancellation.ThrowIfCancellationRequested();
                loss += DayWeights.Decay(_returns.Rows - 1 - day, halfLife) * Loss(day, lacking, precision);
            }
        }

        return loss;
    }

    /// <summary>
    /// The assets that are missing on any of a run of days, which goes on for as long as they are few.
    /// </summary>
    private ReadOnlySpan<int> Lacking(int firstDay, int endDay, out int end)
    {
        Span<int> assets = team.Scratch.Take<int>(_members.Length);
        Span<bool> listed = team.Scratch.Take(_members.Length, false);
        int count = 0, most = int.MaxValue;
        for (end = firstDay; end < endDay && count <= most; end++)
        {
            for (int asset = 0; asset < assets.Length; asset++)
            {
                if (!listed[asset] && IsMissing(end, asset))
                {
                    (listed[asset], assets[count++]) = (true, asset);
                }
            }

            most = end == firstDay ? Math.Max(SharedOrder, count) : most;
        }

        return assets[..count];
    }

    private bool IsMissing(int day, int asset) =>
        _members[asset].HasGaps && double.IsNaN(_returns[day, _members[asset].Column]);

    private MatrixView PrecisionAmong(ReadOnlySpan<int> assets)
    {
        MatrixSpan block = team.Scratch.TakeMatrix(assets.Length, assets.Length);
        MatrixSpan batch = team.Scratch.TakeMatrix(_members.Length, Math.Min(ColumnsPerSolve, assets.Length));
        for (int first = 0; first < assets.Length; first += ColumnsPerSolve)
        {
            MatrixSpan columns = batch.ColumnRange(0, Math.Min(ColumnsPerSolve, assets.Length - first));
            columns.Clear();
            for (int j = 0; j < columns.Columns; j++)
            {
                columns[assets[first + j], j] = 1;
            }

            inverse.Solve(columns, team.Scratch);
            for (int j = 0; j < columns.Columns; j++)
            {
                Gather(columns.Column(j), assets, block.Column(first + j));
            }
        }

        return block;
    }

    private double Loss(int day, ReadOnlySpan<int> lacking, MatrixView precision)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> x = scratch.Take<double>(_members.Length), g = scratch.Take<double>(_members.Length);
        for (int asset = 0; asset < x.Length; asset++)
        {
            x[asset] = IsMissing(day, asset) ? 0 : _returns[day, _members[asset].Column] - _means[asset];
        }

        x.CopyTo(g);
        inverse.Solve(g, scratch);
        Span<int> missing = scratch.Take<int>(lacking.Length);
        Span<double> part = scratch.Take<double>(lacking.Length);
        int count = 0;
        for (int k = 0; k < lacking.Length; k++)
        {
            (missing[count], part[count]) = (k, g[lacking[k]]);
            count += IsMissing(day, lacking[k]) ? 1 : 0;
        }

        MatrixSpan block = scratch.TakeMatrix(count, count);
        for (int j = 0; j < count; j++)
        {
            Gather(precision.Column(missing[j]), missing[..count], block.Column(j));
        }

        if (!DenseCholesky.Factor(block, DenseBackend.Managed, team).IsProven)
        {
            return double.PositiveInfinity;
        }

        Triangular.Solve(block, part[..count]);
        return inverse.LogDeterminant + TensorPrimitives.Dot(x, g)
            + DenseCholesky.LogDeterminant(block) - TensorPrimitives.SumOfSquares(part[..count]);
    }

    private static void Gather(ReadOnlySpan<double> source, ReadOnlySpan<int> indices, Span<double> destination)
    {
        for (int k = 0; k < indices.Length; k++)
        {
            destination[k] = source[indices[k]];
        }
    }
}
