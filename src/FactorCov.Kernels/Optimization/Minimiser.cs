namespace FactorCov.Kernels;

/// <summary>
/// Finds a program's minimum at one tilt, from the face of the last. <see cref="ActiveSet"/> tries first. If it gives
/// up, <see cref="InteriorPoint"/> decides whether the bounds can be met, and if so leads it to the face.
/// </summary>
internal sealed class Minimiser
{
    private const int MostSteps = 150;

    // Soft rows give way a few at a time, which looks like wandering. With the lesser patience, a fifth of an index
    // tracker's conflicts went on to interior steps, at ten times the cost. With the greater, none did.
    private const int Patience = 5, SoftPatience = 25;

    private readonly KinkedProgram _program;
    private readonly WorkerTeam _team;
    private readonly ActiveSet _activeSet;
    private readonly Iterate _interior;
    private readonly SaddleSystem _system;
    private bool _isFeasible;
    private int _steps;

    public Minimiser(KinkedProgram program, WorkerTeam team)
    {
        (_program, _team) = (program, team);
        (Point, _interior) = (new Iterate(program, team.Scratch), new Iterate(program, team.Scratch));
        (_activeSet, _system) = (new ActiveSet(program, Point, team), new SaddleSystem(program, team));
    }

    public Iterate Point { get; }

    public Face Face => _activeSet.Face;

    /// <summary>The faces solved since the start, and the interior steps taken.</summary>
    public (int Faces, int Steps) Work => (_activeSet.Rounds, _steps);

    /// <summary>
    /// Takes up the program as it now is. If it is warm and has the same shape, the last face stands.
    /// </summary>
    public void Start(bool isWarm)
    {
        (_isFeasible, _activeSet.Rounds, _steps) = (false, 0, 0);
        _program.Measure();
        _interior.Resize();
        if (Point.Resize() && isWarm)
        {
            Face.Resize(inherit: true);
        }
        else
        {
            _activeSet.StartCold();
        }
    }

    /// <summary>Moves the point to the minimum, or writes the proof that the bounds conflict.</summary>
    public Verdict Minimise(double tilt, Span<double> proof)
    {
        Point.Retilt(tilt);
        if (!_activeSet.Run(_program.HasSoftBounds ? SoftPatience : Patience))
        {
            if (!_isFeasible && ProveInfeasible(proof))
            {
                return Verdict.Infeasible;
            }

            // A variable with next to no curvature wants so much room that the path can jam far from the rows' bounds.
            // Then a second path starts narrow.
            for (int paths = 0; ; paths++)
            {
                bool isUnbounded = Face.ProveUnbounded();
                if (isUnbounded || paths == 2)
                {
                    _activeSet.StartCold();
                    return isUnbounded ? Verdict.Unbounded : Verdict.Stalled;
                }

                if (FindFace(isNarrow: paths > 0))
                {
                    break;
                }
            }
        }

        _isFeasible = true;
        return Verdict.Optimal;
    }

    /// <summary>
    /// Minimises the breach of the hard rows, until there is none or the multipliers prove there must be.
    /// </summary>
    public bool ProveInfeasible(Span<double> proof)
    {
        using Workspace.Frame frame = _team.Scratch.Enter();
        using SavedBounds soft = _program.LiftSoftBounds(_team.Scratch);
        _interior.Tilt = 0;
        InteriorPoint path = new(_program, _interior, _system, isElastic: true, isNarrow: false, _team.Scratch);
        double floor = 1e-25 * path.Gap;
        for (int step = 0; step < MostSteps && path.Gap > floor && Step(ref path) && !MeetsRows(); step++)
        {
            if (Certificates.ProveInfeasible(_program, _interior, proof, _team.Scratch))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Follows the path, and tries the face in sight whenever that has nearly stopped changing.</summary>
    private bool FindFace(bool isNarrow)
    {
        using Workspace.Frame frame = _team.Scratch.Enter();
        (_interior.Tilt, _interior.Penalty) = (Point.Tilt, Point.Penalty);
        InteriorPoint path = new(_program, _interior, _system, isElastic: false, isNarrow, _team.Scratch);
        double nextTry = double.PositiveInfinity, floor = 1e-60 * path.Gap;
        for (int step = 1; Step(ref path) && step < MostSteps && path.Gap > floor; step++)
        {
            if (path.Infeasibility < 1e-4 && path.Changes <= _program.Variables / 200 && path.Gap <= nextTry)
            {
                path.Suggest(_activeSet, Point);
                if (_activeSet.Run(patience: 1))
                {
                    return true;
                }

                nextTry = path.Gap / 10;
            }
        }

        path.Suggest(_activeSet, Point);
        return _activeSet.Run(patience: 20);
    }

    private bool MeetsRows()
    {
        bool meets = true;
        for (int row = 0; row < _program.Rows; row++)
        {
            meets &= _program.Excess(row, _interior.RowValues[row]) <= 1e-14 * _interior.RowScales[row];
        }

        return meets;
    }

    private bool Step(ref InteriorPoint path)
    {
        _team.Cancellation.ThrowIfCancellationRequested();
        _steps++;
        return path.Step();
    }
}
