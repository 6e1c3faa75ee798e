using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>
/// Finds the minimum at one tilt among the points whose soft rows have the least excess, by charging for the excess.
/// </summary>
/// <remarks>
/// The charge is a kink in each soft row, and so is exact: above some finite penalty the minimum is the one that is
/// sought. A penalty far above that would cost digits, so it starts low and is raised until the excess is proved least.
/// </remarks>
internal sealed class PenaltySearch(KinkedProgram program, Minimiser minimiser, Workspace scratch)
{
    // As multiples of the steepest slope. By the last, rounding has hidden the objective altogether.
    private const double First = 10, Growth = 30, Last = 1e16;

    // The first penalty can drown variables whose curvature is 1e-12 of the others'. After a stall it falls this much.
    private const double Retreat = 1e-3;
    private const int MostRetreats = 2;

    private double _multiple;
    private double? _leastExcess;

    private Iterate Point => minimiser.Point;

    /// <summary>Takes up the program as it now is.</summary>
    public void Start() => (_multiple, _leastExcess) = (First, null);

    /// <inheritdoc cref="Minimiser.Minimise"/>
    public Verdict Minimise(double tilt, Span<double> proof)
    {
        if (!program.HasSoftBounds)
        {
            Point.Penalty = 1;
            return minimiser.Minimise(tilt, proof);
        }

        double slope = SteepestSlope(tilt);
        for (int retreats = 0; _multiple < Last;)
        {
            Point.Penalty = _multiple * slope;
            Verdict verdict = minimiser.Minimise(tilt, proof);
            if (verdict == Verdict.Stalled && retreats++ < MostRetreats)
            {
                _multiple *= Retreat;
            }
            else if (verdict == Verdict.Optimal && !HasLeastExcess(proof))
            {
                _multiple *= Growth;
            }
            else
            {
                return verdict;
            }
        }

        return Verdict.Stalled;
    }

    private bool HasLeastExcess(Span<double> proof)
    {
        double excess = program.SoftExcess(Point.RowValues);
        double noise = ActiveSet.Tolerance / 10 * Point.RowScales[program.SizeRow];
        if (_leastExcess is null && excess > noise && ExcessNearby(proof) >= excess - noise)
        {
            _leastExcess = excess;
        }

        return excess <= (_leastExcess ?? 0) + noise;
    }

    /// <summary>
    /// The excess after a proximal step, which minimises the penalty plus the square measured from the point itself.
    /// That stays put only if no point has less excess. It is NaN if the step fails. The point is left as it was.
    /// </summary>
    private double ExcessNearby(Span<double> proof)
    {
        using Workspace.Frame frame = scratch.Enter();
        Face face = minimiser.Face;
        double tilt = Point.Tilt, excess;
        using (Saved<double> centre = new(program.Centre, scratch), x = new(Point.X, scratch))
        using (Saved<double> sizes = new(face.SizeSigns, scratch), distances = new(face.DistanceSigns, scratch))
        using (new Saved<double>(Point.Multipliers, scratch))
        using (new Saved<Pin>(face.Pins, scratch))
        {
            Point.X.CopyTo(program.Centre);
            Point.Tilt = 0;
            bool isSolved = minimiser.Minimise(tilt: 0, proof) == Verdict.Optimal;
            excess = isSolved ? program.SoftExcess(Point.RowValues) : double.NaN;
        }

        Point.Tilt = tilt;
        Point.Evaluate();
        face.Resize(inherit: true);
        return excess;
    }

    /// <summary>Roughly the most that the objective can gain from a unit move of one variable.</summary>
    private double SteepestSlope(double tilt)
    {
        ReadOnlySpan<double> linear = program.Linear, kinks = program.Kinks, hinges = program.Hinges;
        ReadOnlySpan<double> anchor = program.Anchor, centre = program.Centre, stiffness = program.Stiffness;
        double share = program.Extent() / program.Variables, straight = 0, square = 0;
        for (int i = 0; i < linear.Length; i++)
        {
            double reach = Math.Abs(anchor[i] - centre[i]) + share;
            straight = double.MaxNative(straight, Math.Abs(linear[i]) + kinks[i] + hinges[i]);
            square += stiffness[i] * reach * reach;
        }

        double slope = (tilt * straight) + Math.Sqrt(square * TensorPrimitives.Max(stiffness));
        return slope > 0 ? slope : 1;
    }
}
