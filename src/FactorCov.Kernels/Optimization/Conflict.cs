namespace FactorCov.Kernels;

/// <summary>
/// Narrows a proof of infeasibility to a few bounds, by lifting some and seeing whether the rest still conflict. It
/// lifts half at a time, then a quarter, and so on down to one, so the result has no bound to spare.
/// </summary>
/// <remarks>
/// Each trial is a solve, so their number is capped, and a crowd of variables' bounds is lifted whole or not at all.
/// The result may then have bounds to spare, but it has always been proved to conflict.
/// </remarks>
internal ref struct Conflict
{
    private const int Crowd = 24;

    private readonly ProgramSolver _solver;
    private readonly Span<double> _lower, _upper, _proof;
    private int _trialsLeft = 128;

    private Conflict(ProgramSolver solver)
    {
        _solver = solver;
        _lower = solver.Program.Lower;
        _upper = solver.Program.Upper;
        _proof = Copy(solver.Prices);
    }

    /// <summary>Replaces the solver's proof by a narrower one. The program is left as it was.</summary>
    public static void Narrow(ProgramSolver solver)
    {
        using Workspace.Frame frame = solver.Scratch.Enter();
        Conflict conflict = new(solver);
        using SavedBounds bounds = new(conflict._lower, conflict._upper, solver.Scratch);
        int variables = solver.Program.Variables;
        conflict.LiftUnused();
        conflict.Thin(0, variables, Crowd);
        conflict.Thin(variables, conflict._lower.Length, int.MaxValue);
        conflict.Thin(0, variables, Crowd);
        conflict._proof.CopyTo(solver.Prices);
    }

    private void Thin(int first, int end, int crowd)
    {
        for (int chunk = CountUsed(first, end); chunk > 0; chunk = chunk == 1 ? 0 : (chunk + 1) / 2)
        {
            for (int from = first, to; from < end && _trialsLeft > 0; from = to)
            {
                int used = 0;
                for (to = from; to < end && used < chunk; to++)
                {
                    used += _proof[to] != 0 ? 1 : 0;
                }

                if (used > 0)
                {
                    TryWithout(from, to);
                }
            }

            if (CountUsed(first, end) > crowd)
            {
                return;
            }
        }
    }

    private void TryWithout(int from, int to)
    {
        using Workspace.Frame frame = _solver.Scratch.Enter();
        Span<double> lower = Copy(_lower[from..to]), upper = Copy(_upper[from..to]);
        _lower[from..to].Fill(double.NegativeInfinity);
        _upper[from..to].Fill(double.PositiveInfinity);
        _trialsLeft--;
        if (_solver.ProveInfeasible())
        {
            _solver.Prices.CopyTo(_proof);
            LiftUnused();
            return;
        }

        lower.CopyTo(_lower[from..to]);
        upper.CopyTo(_upper[from..to]);
    }

    /// <summary>A proof holds without the bounds that it does not use, and later ones must not take them up.</summary>
    private readonly void LiftUnused()
    {
        for (int i = 0; i < _proof.Length; i++)
        {
            _lower[i] = _proof[i] < 0 ? _lower[i] : double.NegativeInfinity;
            _upper[i] = _proof[i] > 0 ? _upper[i] : double.PositiveInfinity;
        }
    }

    private readonly int CountUsed(int first, int end) => end - first - _proof[first..end].Count(0.0);

    private readonly Span<double> Copy(ReadOnlySpan<double> values)
    {
        Span<double> copy = _solver.Scratch.Take<double>(values.Length);
        values.CopyTo(copy);
        return copy;
    }
}
