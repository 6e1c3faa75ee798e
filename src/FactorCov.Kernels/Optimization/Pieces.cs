using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// One bound of a piece: the distance to it and its multiplier, with the steps that they are to take.
/// </summary>
internal struct LogBarrier
{
    /// <summary>Infinite if there is no bound, and then the rest are 0.</summary>
    public double Slack;
    public double Price;
    public double SlackStep;
    public double PriceStep;

    /// <summary>What the step aims to make of slack times price, divided by the slack.</summary>
    public double Push;

    /// <summary>
    /// Whether the slack is falling faster than the price, as it does at a bound that holds in the end.
    /// </summary>
    public bool IsClosing;

    public readonly bool Exists => Slack < double.PositiveInfinity;
}

/// <summary>A stretch of a variable or a row that has no kink, and how far into it the value has gone.</summary>
internal struct Piece
{
    public double From;
    public double To;
    public double Amount;

    /// <summary>The derivatives of the objective's kinks, of the size and of the distance.</summary>
    public double Cost, SizeSign, DistanceSign;

    /// <summary>How far a unit force moves the amount: the inverse of the barriers' curvature.</summary>
    public double Softness;

    /// <summary>A piece with no bound has no barrier to curve it, so it gets this times the gap instead.</summary>
    public double Damping;

    /// <summary>The force on the amount while a step is being found, and then the step itself.</summary>
    public double Force;

    public LogBarrier Below, Above;
}

/// <summary>
/// Cuts each variable and each row of a program at its kinks, so that its value is an origin plus an amount from each
/// piece. The objective and the norms are linear in the amounts, and being convex they use the nearest pieces first.
/// </summary>
/// <remarks>Variables and rows are numbered as their bounds are. One that cannot move has no pieces.</remarks>
internal readonly ref struct Pieces
{
    private const int MostEach = 3;

    private readonly Span<Piece> _all;
    private readonly Span<int> _starts;

    /// <summary>Cuts a program in the caller's frame of scratch.</summary>
    /// <param name="program">The program.</param>
    /// <param name="point">Gives the tilt, and the cost at which a soft row passes its bounds.</param>
    /// <param name="isElastic">Whether every row may pass them, at a cost of 1 for each of its own units.</param>
    /// <param name="scratch">The scratch.</param>
    public Pieces(KinkedProgram program, Iterate point, bool isElastic, Workspace scratch)
    {
        int variables = program.Variables, count = 0;
        ReadOnlySpan<double> lower = program.Lower, upper = program.Upper, anchor = program.Anchor;
        ReadOnlySpan<double> kinks = program.Kinks, hinges = program.Hinges, counted = program.Counted;
        Span<double> origins = scratch.Take<double>(lower.Length);
        _all = scratch.Take<Piece>(MostEach * lower.Length);
        _starts = scratch.Take<int>(lower.Length + 1);
        bool sized = program.IsBounded(program.SizeRow), distanced = program.IsBounded(program.DistanceRow);
        for (int i = 0; i < variables; i++)
        {
            _starts[i] = count;
            origins[i] = Math.Clamp(anchor[i], lower[i], upper[i]);
            double cost = point.Tilt * kinks[i], hinge = point.Tilt * hinges[i];
            bool hinged = (sized && counted[i] > 0) || hinge > 0, kinked = (distanced && counted[i] > 0) || cost > 0;
            for (double from = lower[i], to; from < upper[i]; from = to)
            {
                to = hinged && from < 0 ? Math.Min(0, upper[i]) : upper[i];
                to = kinked && from < anchor[i] ? Math.Min(anchor[i], to) : to;
                double sign = from < anchor[i] ? -1 : 1, side = from < 0 ? -1 : 1;
                _all[count++] = new()
                {
                    From = from,
                    To = to,
                    Cost = (sign * cost) - (from < 0 ? hinge : 0),
                    SizeSign = side * counted[i],
                    DistanceSign = sign * counted[i],
                };
            }
        }

        program.EvaluateRows(origins[..variables], origins[variables..], scratch);
        Span<double> rowsAtOrigin = scratch.Take<double>(program.Rows);
        origins[variables..].CopyTo(rowsAtOrigin);
        for (int row = 0, i = variables; row < program.Rows; row++, i++)
        {
            _starts[i] = count;
            origins[i] = Math.Clamp(origins[i], lower[i], upper[i]);
            double cost = isElastic ? 1 / program.RowSizes[row] : point.Cap(row);
            bool givesWay = double.IsFinite(cost);
            if (program.IsBounded(row))
            {
                count = Add(count, givesWay ? double.NegativeInfinity : lower[i], lower[i], -cost);
                count = Add(count, lower[i], upper[i], 0);
                count = Add(count, upper[i], givesWay ? double.PositiveInfinity : upper[i], cost);
            }
        }

        _starts[^1] = count;
        _all = _all[..count];
        Origins = origins;
        RowsAtOrigin = rowsAtOrigin;
    }

    public Span<Piece> All => _all;

    public ReadOnlySpan<double> Origins { get; }

    /// <summary>The rows' values when each variable is at its origin.</summary>
    public ReadOnlySpan<double> RowsAtOrigin { get; }

    public Span<Piece> this[int owner]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _all[_starts[owner].._starts[owner + 1]];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ValueOf(int owner)
    {
        double value = Origins[owner];
        foreach (ref Piece piece in this[owner])
        {
            value += piece.Amount;
        }

        return value;
    }

    /// <summary>Puts each of an owner's pieces as near its origin as it can be with some room on both sides.</summary>
    public void Open(int owner, double room)
    {
        foreach (ref Piece piece in this[owner])
        {
            double nearest = Math.Clamp(Origins[owner], piece.From, piece.To);
            double least = piece.From - nearest, most = piece.To - nearest, margin = Math.Min(room, (most - least) / 2);
            piece.Amount = Math.Min(Math.Max(0, least + margin), most - margin);
            (piece.Below.Slack, piece.Above.Slack) = (piece.Amount - least, most - piece.Amount);
            piece.Damping = piece.Below.Exists || piece.Above.Exists ? 0 : 1e-4 / (room * room);
        }
    }

    private int Add(int count, double from, double to, double cost)
    {
        if (from < to)
        {
            _all[count++] = new() { From = from, To = to, Cost = cost };
        }

        return count;
    }
}
