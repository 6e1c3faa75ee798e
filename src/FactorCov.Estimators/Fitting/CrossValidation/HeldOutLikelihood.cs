using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Twice the negative Gaussian log-likelihood of days that a model has not seen, less a constant.</summary>
/// <remarks>
/// Let P be the precision matrix, x a day's deviations with 0 for the missing ones m, and g = P x. The returns that are
/// known then score exactly ln det(Sigma) + x' g + ln det(P_mm) - g_m' inv(P_mm) g_m.
/// </remarks>
internal readonly ref struct HeldOutLikelihood
{
    // Neighbouring days lack mostly the same assets, so they share one block of P, up to this order.
    private const int SharedOrder = 512;
    private const int ColumnsPerSolve = 64;
    private const int DaysPerTask = 16;

    private readonly MatrixView _returns;
    private readonly ReadOnlySpan<Universe.History> _members;
    private readonly MatrixView _deviations;
    private readonly bool _hasGaps;
    private readonly int _firstDay;
    private readonly double? _halfLife;
    private readonly WorkerTeam _team;

    /// <summary>Gathers the days, into the caller's frame of the team's scratch.</summary>
    public HeldOutLikelihood(
        WeightedSample data, ReadOnlySpan<double> means, Range days, double? halfLife, WorkerTeam team)
    {
        (_firstDay, int count) = days.GetOffsetAndLength(data.Days);
        MatrixSpan deviations = team.Scratch.TakeMatrix(data.Assets, count);
        for (int asset = 0; asset < data.Assets; asset++)
        {
            ReadOnlySpan<double> returns = data.Returns(asset)[days];
            for (int day = 0; day < count; day++)
            {
                deviations.Data[(day * deviations.Stride) + asset] =
                    double.IsNaN(returns[day]) ? 0 : returns[day] - means[asset];
            }
        }

        _returns = data.Sample.Returns;
        _members = data.Histories;
        _deviations = deviations;
        (_hasGaps, _halfLife, _team) = (data.HasGaps, halfLife, team);
    }

    public double Loss(Woodbury inverse)
    {
        using Workspace.Frame whole = _team.Scratch.Enter();
        MatrixSpan solved = _team.Scratch.TakeMatrix(_deviations.Rows, _deviations.Columns);
        _team.Run(new SolveJob(inverse, _deviations, solved), WorkerTeam.TasksFor(solved.Columns, DaysPerTask));
        double loss = 0;
        for (int day = _firstDay, endDay = _firstDay + solved.Columns; day < endDay;)
        {
            using Workspace.Frame frame = _team.Scratch.Enter();
            ReadOnlySpan<int> lacking = Lacking(day, endDay, out int end);
            MatrixView precision = PrecisionAmong(inverse, lacking);
            for (; day < end; day++)
            {
                _team.Cancellation.ThrowIfCancellationRequested();
                ReadOnlySpan<double> g = solved.Column(day - _firstDay);
                loss += DayWeights.Decay(_returns.Rows - 1 - day, _halfLife) * (inverse.LogDeterminant
                    + TensorPrimitives.Dot(_deviations.Column(day - _firstDay), g)
                    + OfMissing(day, g, lacking, precision));
            }
        }

        return loss;
    }

    /// <summary>
    /// The assets that are missing on any of a run of days, which goes on for as long as they are few.
    /// </summary>
    private ReadOnlySpan<int> Lacking(int firstDay, int endDay, out int end)
    {
        Span<int> assets = _team.Scratch.Take<int>(_members.Length);
        Span<bool> listed = _team.Scratch.Take(_members.Length, false);
        int count = 0, most = int.MaxValue;
        for (end = firstDay; end < endDay && count <= most; end++)
        {
            for (int asset = 0; asset < assets.Length && _hasGaps; asset++)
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

    private MatrixView PrecisionAmong(Woodbury inverse, ReadOnlySpan<int> assets)
    {
        MatrixSpan block = _team.Scratch.TakeMatrix(assets.Length, assets.Length);
        MatrixSpan batch = _team.Scratch.TakeMatrix(_members.Length, Math.Min(ColumnsPerSolve, assets.Length));
        for (int first = 0; first < assets.Length; first += ColumnsPerSolve)
        {
            MatrixSpan columns = batch.ColumnRange(0, Math.Min(ColumnsPerSolve, assets.Length - first));
            columns.Clear();
            for (int j = 0; j < columns.Columns; j++)
            {
                columns[assets[first + j], j] = 1;
            }

            inverse.Solve(columns, _team.Scratch);
            for (int j = 0; j < columns.Columns; j++)
            {
                Gather(columns.Column(j), assets, block.Column(first + j));
            }
        }

        return block;
    }

    private double OfMissing(int day, ReadOnlySpan<double> g, ReadOnlySpan<int> lacking, MatrixView precision)
    {
        Workspace scratch = _team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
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

        if (!DenseCholesky.Factor(block, DenseBackend.Managed, _team).IsProven)
        {
            return double.PositiveInfinity;
        }

        Triangular.Solve(block, part[..count]);
        return DenseCholesky.LogDeterminant(block) - TensorPrimitives.SumOfSquares(part[..count]);
    }

    private static void Gather(ReadOnlySpan<double> source, ReadOnlySpan<int> indices, Span<double> destination)
    {
        for (int k = 0; k < indices.Length; k++)
        {
            destination[k] = source[indices[k]];
        }
    }

    private readonly ref struct SolveJob(Woodbury inverse, MatrixView sides, MatrixSpan solved) : IJob
    {
        private readonly MatrixView _sides = sides;
        private readonly MatrixSpan _solved = solved;

        public void Run(int task, Workspace scratch)
        {
            int first = task * DaysPerTask, count = Math.Min(DaysPerTask, _sides.Columns - first);
            _sides.ColumnRange(first, count).CopyTo(_solved.ColumnRange(first, count));
            inverse.Solve(_solved.ColumnRange(first, count), scratch);
        }
    }
}
