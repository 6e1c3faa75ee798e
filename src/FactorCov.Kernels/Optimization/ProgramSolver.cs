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
/// The weight and the radius both only say how far to tilt the quadratic term towards the linear ones. So this is a
/// search over the tilt, with a <see cref="PenaltySearch"/> at each.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "A team of one starts no thread.")]
internal sealed class ProgramSolver
{
    private const int MostTilts = 100;

    // The most by which the tilt grows at once, so that the last face is still a fair start.
    private const double Leap = 100;

    private readonly WorkerTeam _team = new(threads: 1);
    private readonly Minimiser _minimiser;
    private readonly PenaltySearch _penalties;
    private readonly Buffer<double> _prices = new();
    private bool _isWarm;

    public ProgramSolver()
    {
        _minimiser = new Minimiser(Program, _team);
        _penalties = new PenaltySearch(Program, _minimiser, Scratch);
    }

    public KinkedProgram Program { get; } = new();

    public Workspace Scratch => _team.Scratch;

    /// <summary>The minimum, with the values of its rows and its square.</summary>
    public Iterate Point => _minimiser.Point;

    /// <summary>The largest breach of the conditions for a minimum, as a share of the terms involved.</summary>
    public double Breach { get; private set; }

    /// <summary>
    /// For each variable and then each row, how fast the objective would fall if its bound gave way: positive for an
    /// upper bound, negative for a lower. For an infeasible program they are the multipliers that prove it. Where
    /// something soft has given way they include the penalty for that.
    /// </summary>
    public Span<double> Prices => _prices.Span;

    /// <summary>The same for the radius.</summary>
    public double RadiusPrice { get; private set; }

    /// <summary>Whether the point's square is above the radius's by more than rounding error.</summary>
    public bool IsOutsideRadius => Point.Square > (Program.Radius * Program.Radius) + (4 * Point.SquareNoise);

    /// <inheritdoc cref="Minimiser.Work"/>
    public (int Faces, int Steps) Work => _minimiser.Work;

    /// <summary>Makes the next solve start from nothing.</summary>
    public void Forget() => _isWarm = false;

    /// <summary>Solves the program. If it is infeasible, only a few bounds that conflict have prices.</summary>
    public Verdict Solve(CancellationToken cancellation)
    {
        _minimiser.Start(_isWarm);
        _penalties.Start();
        _prices.Resize(Program.Lower.Length);
        (_team.Cancellation, _isWarm, RadiusPrice) = (cancellation, false, 0);
        Verdict verdict = SearchTilts(FirstTilt(1 / Program.Weight), Program.Radius * Program.Radius, isPenalty: false);
        if (verdict == Verdict.Infeasible)
        {
            Conflict.Narrow(this);
        }

        _isWarm = verdict == Verdict.Optimal;
        return verdict;
    }

    /// <summary>
    /// Whether the program as it now stands is proved infeasible, in the way that the last solve was.
    /// </summary>
    public bool ProveInfeasible() => RadiusPrice == 0 ? _minimiser.ProveInfeasible(Prices) : ProveRadiusConflicts();

    /// <summary>
    /// On a face x moves in a line as the tilt grows, and the square is a + c tilt^2. So the tilt at which it meets the
    /// radius is known exactly if the face lasts that far, and a bracket catches the cases where it does not.
    /// </summary>
    /// <param name="tilt">The first to try.</param>
    /// <param name="target">The square to meet.</param>
    /// <param name="isPenalty">Whether the tilt is itself the penalty, and 0 is known to be too little.</param>
    private Verdict SearchTilts(double tilt, double target, bool isPenalty)
    {
        using Workspace.Frame frame = Scratch.Enter();
        Span<double> dx = Scratch.Take<double>(Program.Variables), dy = Scratch.Take<double>(Program.Rows);
        Span<double> product = Scratch.Take<double>(dx.Length), lastY = Scratch.Take(dy.Length, 0.0);
        double lastTilt = double.PositiveInfinity;
        double most = 1 / Program.Weight, below = isPenalty ? 0 : -1, above = double.PositiveInfinity;
        bool isRadiusHard = double.IsFinite(target) && !Program.IsRadiusSoft;
        for (int trial = 0; trial < MostTilts; trial++)
        {
            Point.Penalty = tilt;
            Verdict verdict = isPenalty ? _minimiser.Minimise(tilt, Prices) : _penalties.Minimise(tilt, Prices);
            if (verdict != Verdict.Optimal)
            {
                return verdict == Verdict.Unbounded && isRadiusHard && ProveRadiusConflicts()
                    ? Verdict.Infeasible
                    : verdict;
            }

            if (tilt == 0 && isRadiusHard && IsOutsideRadius)
            {
                return Program.HasSoftBounds ? GiveWayToRadius()
                    : ProveRadiusTooSmall() ? Verdict.Infeasible
                    : Verdict.Stalled;
            }

            // A radius that only the least square meets has no finite price, so it is let out by a hair. A soft one
            // is let out as far as it must be.
            double square = Point.Square, noise = Point.SquareNoise;
            target = tilt == 0 ? Math.Max(target, square + (2 * noise)) : target;
            bool isOnRadius = Math.Abs(square - target) <= noise || above - below <= 1e-15 * below;
            if (tilt > 0 && (isOnRadius || (tilt == most && square < target)))
            {
                RadiusPrice = isOnRadius && tilt < most ? ((1 / tilt) - Program.Weight) * Math.Sqrt(target) : 0;
                Finish(tilt);
                return Verdict.Optimal;
            }

            _minimiser.Face.Differentiate(dx, dy);
            if (Program.Weight == 0 && square < target && (TryFinishAsLinear(dy) || TryChord(lastTilt, lastY)))
            {
                return Verdict.Optimal;
            }

            if (Program.Weight == 0 && double.IsInfinity(target) && Certificates.ProveUnbounded(Program, dx, Scratch))
            {
                return Verdict.Unbounded;
            }

            Point.Multipliers.CopyTo(lastY);
            lastTilt = tilt;
            (below, above) = square < target ? (tilt, above) : (below, tilt);
            Program.Curvature.Multiply(dx, product, Scratch);
            double next = Math.Sqrt((tilt * tilt) + ((target - square) / TensorPrimitives.Dot<double>(dx, product)));
            tilt = double.IsInfinity(above) ? Math.Min(Math.Min(next > tilt ? next : most, Leap * tilt), most)
                : next > below && next < above ? next
                : below < 0 ? 0
                : below == 0 ? above / 10
                : Math.Sqrt(below * above);
        }

        return Verdict.Stalled;
    }

    /// <summary>
    /// The radius is hard, and every point of least excess is outside it. Then the objective has no say: the answer is
    /// the point of least excess on the radius, which is the same search with the excess for its linear term.
    /// </summary>
    private Verdict GiveWayToRadius()
    {
        using Workspace.Frame frame = Scratch.Enter();
        (double penalty, double weight) = (Point.Penalty, Program.Weight);
        if (ProveRadiusConflicts())
        {
            return Verdict.Infeasible;
        }

        Verdict verdict;
        using (Saved<double> linear = new(Program.Linear, Scratch), kinks = new(Program.Kinks, Scratch))
        using (new Saved<double>(Program.Hinges, Scratch))
        {
            Program.Linear.Clear();
            Program.Kinks.Clear();
            Program.Hinges.Clear();
            Program.Weight = 0;
            double target = Math.Max(Program.Radius * Program.Radius, Point.Square + (2 * Point.SquareNoise));
            verdict = SearchTilts(penalty, target, isPenalty: true);
            Program.Weight = weight;
        }

        return verdict == Verdict.Optimal && Program.HasFlat ? SettleFlat() : verdict;
    }

    /// <summary>The radius does not see flat variables, so the objective still chooses those.</summary>
    private Verdict SettleFlat()
    {
        using Workspace.Frame frame = Scratch.Enter();
        using SavedBounds bounds = new(Program.Lower, Program.Upper, Scratch);
        for (int i = 0; i < Program.Variables; i++)
        {
            if (Program.Curvature.Diagonal[i] > 0)
            {
                Program.Lower[i] = Program.Upper[i] = Point.X[i];
            }
        }

        _penalties.Start();
        return _penalties.Minimise(Point.Tilt, Prices);
    }

    /// <summary>Whether the hard bounds alone keep every point outside the radius.</summary>
    private bool ProveRadiusConflicts()
    {
        using Workspace.Frame frame = Scratch.Enter();
        using SavedBounds soft = Program.LiftSoftBounds(Scratch);
        return _minimiser.Minimise(tilt: 0, Prices) == Verdict.Optimal && ProveRadiusTooSmall();
    }

    /// <summary>The last tilt, or else one that would reach the radius if H were diagonal and x free.</summary>
    private double FirstTilt(double most)
    {
        if (double.IsFinite(most) && double.IsInfinity(Program.Radius))
        {
            return most;
        }

        if (Point.Tilt > 0)
        {
            return Math.Min(most, Point.Tilt);
        }

        ReadOnlySpan<double> diagonal = Program.Stiffness;
        double pull = 0, extent = 0;
        for (int i = 0; i < diagonal.Length; i++)
        {
            double slope = Math.Abs(Program.Linear[i]) + Program.Kinks[i] + Program.Hinges[i];
            double range = Program.Upper[i] - Program.Lower[i];
            pull += range > 0 ? slope * slope / diagonal[i] : 0;
            extent += diagonal[i] * Math.Min(range * range, 1);
        }

        double tilt = (double.IsFinite(Program.Radius) ? Program.Radius : Math.Sqrt(extent)) / Math.Sqrt(pull);
        return Math.Min(most, tilt > 0 && double.IsFinite(tilt) ? tilt : 1);
    }

    /// <summary>At a tilt of 0, whether even the least square is outside the radius.</summary>
    private bool ProveRadiusTooSmall()
    {
        if (!IsOutsideRadius)
        {
            return false;
        }

        Finish(tilt: 1);
        RadiusPrice = 1;
        return true;
    }

    /// <summary>
    /// Finishes if x is the minimum with no quadratic term at all, as it is once it stops moving with the tilt. The
    /// rates of the multipliers are then that linear program's own.
    /// </summary>
    private bool TryFinishAsLinear(ReadOnlySpan<double> rates)
    {
        using Workspace.Frame frame = Scratch.Enter();
        Span<double> y = Point.Multipliers;
        using Saved<double> saved = new(y, Scratch);
        for (int row = 0; row < y.Length; row++)
        {
            y[row] = _minimiser.Face.SideOf(row) * rates[row] >= 0 ? rates[row] : 0;
        }

        (double tilt, double penalty) = (Point.Tilt, Point.Penalty);
        (Point.Tilt, Point.Penalty) = (1, tilt > 0 ? penalty / tilt : double.PositiveInfinity);
        Point.Evaluate(isCurved: false);
        Finish(tilt: 1);
        (Point.Tilt, Point.Penalty) = (tilt, penalty);
        return Breach <= ActiveSet.Tolerance;
    }

    /// <summary>
    /// Tries the rates at which the multipliers have moved since a lower tilt. At a degenerate corner the face does not
    /// fix the rates of dependent rows, and their means close in only as 1 / tilt, so rounding could win the race. But
    /// the multipliers move in a line while the same pins hold them back, and then its chord is exact.
    /// </summary>
    private bool TryChord(double lastTilt, ReadOnlySpan<double> lastMultipliers)
    {
        if (lastTilt >= Point.Tilt)
        {
            return false;
        }

        using Workspace.Frame frame = Scratch.Enter();
        Span<double> rates = Scratch.Take<double>(Program.Rows);
        TensorPrimitives.Subtract(Point.Multipliers, lastMultipliers, rates);
        TensorPrimitives.Divide(rates, Point.Tilt - lastTilt, rates);
        return TryFinishAsLinear(rates);
    }

    /// <summary>Prices the bounds in the objective's units, which are the point's divided by a tilt.</summary>
    private void Finish(double tilt)
    {
        ReadOnlySpan<double> x = Point.X, lower = Program.Lower, upper = Program.Upper, scales = Point.Scales;
        Span<double> prices = Prices;
        Slopes slopes = Point.Slopes;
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
            double y = Point.Multipliers[row];
            prices[x.Length + row] = Math.Abs(y) * Program.RowSizes[row] > least ? y / tilt : 0;
        }

        Breach = Point.Breach();
    }
}
