using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>How the search for a program's minimum ended.</summary>
internal enum Verdict
{
    Optimal,
    Infeasible,
    Unbounded,

    /// <summary>Rounding error stood in the way of a proof of any of the others.</summary>
    Stalled,
}

/// <summary>
/// Solves one <see cref="KinkedProgram"/> after another on the calling thread, each from the face of the last. It
/// allocates only to outgrow every earlier use, and reports nothing that it has not checked.
/// </summary>
/// <remarks>
/// The weight and the radius both only say how far to tilt the quadratic term towards the linear ones, so the work is a
/// search over the tilt. At each, <see cref="ActiveSet"/> tries first. If it gives up, <see cref="InteriorPoint"/>
/// decides whether the bounds can be met, and if so leads it to the face.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "A team of one starts no thread.")]
internal sealed class ProgramSolver
{
    private const int MostSteps = 150, MostTilts = 100;
    private const double Leap = 100;

    private readonly WorkerTeam _team = new(threads: 1);
    private readonly Iterate _point, _interior;
    private readonly ActiveSet _activeSet;
    private readonly SaddleSystem _system;
    private readonly Buffer<double> _prices = new();
    private bool _isWarm, _isFeasible;

    public ProgramSolver()
    {
        (_point, _interior) = (new Iterate(Program, Scratch), new Iterate(Program, Scratch));
        (_activeSet, _system) = (new ActiveSet(Program, _point, _team), new SaddleSystem(Program, _team));
    }

    public KinkedProgram Program { get; } = new();

    public Workspace Scratch => _team.Scratch;

    /// <summary>The minimum, with the values of its rows and its square.</summary>
    public Iterate Point => _point;

    /// <summary>The largest breach of the conditions for a minimum, as a share of the terms involved.</summary>
    public double Breach { get; private set; }

    /// <summary>
    /// For each variable and then each row, how fast the objective would fall if its bound gave way: positive for an
    /// upper bound, negative for a lower. For an infeasible program they are the multipliers that prove it.
    /// </summary>
    public Span<double> Prices => _prices.Span;

    /// <summary>The same for the radius.</summary>
    public double RadiusPrice { get; private set; }

    /// <summary>The faces that the last call solved, and the interior steps that it took.</summary>
    public (int Faces, int Steps) Work => (_activeSet.Rounds, Steps);

    private int Steps { get; set; }

    /// <summary>Makes the next solve start from nothing.</summary>
    public void Forget() => _isWarm = false;

    /// <summary>Solves the program. If it is infeasible, the prices that are not 0 are a few bounds that conflict.</summary>
    public Verdict Solve(CancellationToken cancellation)
    {
        bool isWarm = _point.Resize() && _isWarm;
        (_team.Cancellation, _isWarm, _isFeasible, _activeSet.Rounds, Steps) = (cancellation, false, false, 0, 0);
        _interior.Resize();
        _prices.Resize(Program.Lower.Length);
        RadiusPrice = 0;
        Program.MeasureRows();
        if (isWarm)
        {
            _activeSet.Face.Resize(inherit: true);
        }
        else
        {
            _activeSet.StartCold();
            _point.Tilt = 0;
        }

        Verdict verdict = SearchTilts();
        if (verdict == Verdict.Infeasible)
        {
            Conflict.Narrow(this);
        }

        _isWarm = verdict == Verdict.Optimal;
        return verdict;
    }

    /// <summary>Whether the program as it now stands is proved infeasible, in the way that the last solve was.</summary>
    public bool ProveInfeasible()
    {
        if (RadiusPrice == 0)
        {
            return ProveBoundsConflict();
        }

        return Minimise(tilt: 0) == Verdict.Optimal && ProveRadiusTooSmall();
    }

    /// <summary>
    /// On a face x moves in a line as the tilt grows, and the square is a + c tilt^2. So the tilt at which it meets the
    /// radius is known exactly if the face lasts that far, and a bracket catches the cases where it does not.
    /// </summary>
    private Verdict SearchTilts()
    {
        using Workspace.Frame frame = Scratch.Enter();
        Span<double> dx = Scratch.Take<double>(Program.Variables), dy = Scratch.Take<double>(Program.Rows);
        Span<double> product = Scratch.Take<double>(dx.Length);
        double most = 1 / Program.Weight, target = Program.Radius * Program.Radius, tilt = FirstTilt(most);
        double below = -1, above = double.PositiveInfinity;
        for (int trial = 0; trial < MostTilts; trial++)
        {
            if (Minimise(tilt) is not Verdict.Optimal and var failure)
            {
                return failure;
            }

            if (tilt == 0 && ProveRadiusTooSmall())
            {
                return Verdict.Infeasible;
            }

            // A radius that only the least square meets has no finite price, so it is let out by a hair.
            double square = _point.Square, noise = _point.SquareNoise;
            target = tilt == 0 ? Math.Max(target, square + (2 * noise)) : target;
            bool isOnRadius = Math.Abs(square - target) <= noise || above - below <= 1e-15 * below;
            if (tilt > 0 && (isOnRadius || (tilt == most && square < target)))
            {
                RadiusPrice = isOnRadius && tilt < most ? ((1 / tilt) - Program.Weight) * Program.Radius : 0;
                return Finish(tilt);
            }

            _activeSet.Face.Differentiate(dx, dy);
            if (square < target && Program.Weight == 0)
            {
                if (IsLinearMinimum(dy))
                {
                    return Finish(tilt: 1);
                }

                if (double.IsInfinity(target) && Certificates.ProveUnbounded(Program, dx, Scratch))
                {
                    return Verdict.Unbounded;
                }
            }

            (below, above) = square < target ? (tilt, above) : (below, tilt);
            Program.Curvature.Multiply(dx, product, Scratch);
            double next = Math.Sqrt((tilt * tilt) + ((target - square) / TensorPrimitives.Dot<double>(dx, product)));
            next = double.IsInfinity(above) ? Math.Min(Math.Min(next > tilt ? next : most, Leap * tilt), most)
                : next > below && next < above ? next
                : below < 0 ? 0
                : below == 0 ? above / 10
                : Math.Sqrt(below * above);
            tilt = next;
        }

        return Verdict.Stalled;
    }

    /// <summary>The last tilt, or else the one that would reach the radius if H were diagonal and nothing bounded.</summary>
    private double FirstTilt(double most)
    {
        if (double.IsFinite(most) && double.IsInfinity(Program.Radius))
        {
            return most;
        }

        if (_point.Tilt > 0)
        {
            return Math.Min(most, _point.Tilt);
        }

        ReadOnlySpan<double> diagonal = Program.Curvature.Diagonal.Span;
        double pull = 0, extent = 0;
        for (int i = 0; i < diagonal.Length; i++)
        {
            double slope = Math.Abs(Program.Linear[i]) + Program.Kinks[i], range = Program.Upper[i] - Program.Lower[i];
            pull += range > 0 ? slope * slope / diagonal[i] : 0;
            extent += diagonal[i] * Math.Min(range * range, 1);
        }

        double tilt = (double.IsFinite(Program.Radius) ? Program.Radius : Math.Sqrt(extent)) / Math.Sqrt(pull);
        return Math.Min(most, tilt > 0 && double.IsFinite(tilt) ? tilt : 1);
    }

    private Verdict Minimise(double tilt)
    {
        if (_point.Tilt > 0 && tilt != _point.Tilt)
        {
            TensorPrimitives.Multiply(_point.Multipliers, tilt / _point.Tilt, _point.Multipliers);
        }

        _point.Tilt = tilt;
        if (!_activeSet.Run(patience: 4))
        {
            if (!_isFeasible && ProveBoundsConflict())
            {
                return Verdict.Infeasible;
            }

            if (!FindFace())
            {
                _activeSet.StartCold();
                return Verdict.Stalled;
            }
        }

        _isFeasible = true;
        return Verdict.Optimal;
    }

    private bool FindFace()
    {
        using Workspace.Frame frame = Scratch.Enter();
        _interior.Tilt = _point.Tilt;
        InteriorPoint path = new(Program, _interior, _system, isElastic: false, Scratch);
        double nextTry = double.PositiveInfinity, floor = 1e-60 * path.Gap;
        for (int step = 1; ; step++)
        {
            bool isLast = !Step(ref path) || step == MostSteps || path.Gap < floor;
            if (isLast || (path.Infeasibility < 1e-4 && path.Changes <= Program.Variables / 200 && path.Gap <= nextTry))
            {
                path.Suggest(_activeSet, _point);
                if (_activeSet.Run(patience: isLast ? 20 : 1) is var found && (found || isLast))
                {
                    return found;
                }

                nextTry = path.Gap / 10;
            }
        }
    }

    private bool ProveBoundsConflict()
    {
        using Workspace.Frame frame = Scratch.Enter();
        _interior.Tilt = 0;
        InteriorPoint path = new(Program, _interior, _system, isElastic: true, Scratch);
        double floor = 1e-25 * path.Gap;
        for (int step = 0; step < MostSteps && path.Gap > floor && Step(ref path); step++)
        {
            if (Certificates.ProveInfeasible(Program, _interior, Prices, Scratch))
            {
                return true;
            }

            bool meetsRows = true;
            for (int row = 0; row < Program.Rows; row++)
            {
                meetsRows &= Program.Excess(row, _interior.RowValues[row]) <= 1e-14 * _interior.RowScales[row];
            }

            if (meetsRows)
            {
                break;
            }
        }

        return false;
    }

    private bool Step(ref InteriorPoint path)
    {
        _team.Cancellation.ThrowIfCancellationRequested();
        Steps++;
        return path.Step();
    }

    /// <summary>At a tilt of 0, whether even the least square is outside the radius.</summary>
    private bool ProveRadiusTooSmall()
    {
        if (_point.Square <= (Program.Radius * Program.Radius) + (4 * _point.SquareNoise))
        {
            return false;
        }

        Finish(tilt: 1);
        RadiusPrice = 1;
        return true;
    }

    /// <summary>
    /// Whether x is the minimum with no quadratic term at all, as it is once it stops moving with the tilt. The rates of
    /// the multipliers are then that program's own, and are left in the point.
    /// </summary>
    private bool IsLinearMinimum(Span<double> dy)
    {
        using Workspace.Frame frame = Scratch.Enter();
        Span<double> y = _point.Multipliers, saved = Scratch.Take<double>(y.Length);
        double tilt = _point.Tilt;
        y.CopyTo(saved);
        for (int row = 0; row < y.Length; row++)
        {
            bool isEquation = Program.RowLower[row] == Program.RowUpper[row];
            y[row] = isEquation || (dy[row] > 0) == (_activeSet.Face.RowPins[row] == Pin.Upper) ? dy[row] : 0;
        }

        _point.Tilt = 1;
        _point.Evaluate(isCurved: false);
        if (_point.Breach() <= ActiveSet.Tolerance)
        {
            _linearTilt = tilt;
            return true;
        }

        saved.CopyTo(y);
        _point.Tilt = tilt;
        return false;
    }

    private double _linearTilt;

    /// <summary>Prices the bounds in the objective's units, which are the point's divided by a tilt.</summary>
    private Verdict Finish(double tilt)
    {
        ReadOnlySpan<double> x = _point.X, lower = Program.Lower, upper = Program.Upper, scales = _point.Scales;
        Span<double> prices = Prices;
        Slopes slopes = _point.Slopes;
        for (int i = 0; i < x.Length; i++)
        {
            double noise = ActiveSet.Tolerance * scales[i];
            prices[i] = x[i] == upper[i] && slopes.Up(i) < -noise ? -slopes.Up(i) / tilt
                : x[i] == lower[i] && slopes.Down(i) < -noise ? slopes.Down(i) / tilt
                : 0;
        }

        double least = ActiveSet.Tolerance * TensorPrimitives.Min(scales);
        for (int row = 0; row < Program.Rows; row++)
        {
            double y = _point.Multipliers[row];
            prices[x.Length + row] = Math.Abs(y) * Program.RowSizes[row] > least ? y / tilt : 0;
        }

        Breach = _point.Breach();
        if (_linearTilt > 0)
        {
            TensorPrimitives.Multiply(_point.Multipliers, _linearTilt, _point.Multipliers);
            (_point.Tilt, _linearTilt) = (_linearTilt, 0);
        }

        return Verdict.Optimal;
    }
}
