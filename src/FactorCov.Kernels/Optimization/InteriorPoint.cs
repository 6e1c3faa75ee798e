using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// Mehrotra's predictor-corrector method on a program's <see cref="Pieces"/>, a step at a time. It nears the minimum in
/// a few dozen steps however degenerate that is, but never lands on a bound, so it only suggests the face.
/// </summary>
/// <remarks>
/// Each row is an equation between its value at x and the sum of its own pieces. Eliminating the pieces leaves a
/// <see cref="SaddleSystem"/>: those of a variable add to its diagonal, and those of a row are its softness.
/// The elastic form drops the objective, and minimises the amounts by which the rows pass their bounds.
/// </remarks>
internal ref partial struct InteriorPoint
{
    private const double ShareOfReach = 0.99;

    private readonly KinkedProgram _program;
    private readonly Iterate _point;
    private readonly SaddleSystem _system;
    private readonly Workspace _scratch;
    private readonly Pieces _pieces;
    private readonly bool _isElastic;
    private readonly Span<int> _rows;
    private readonly Span<double> _softnesses, _gradient, _misses;
    private readonly MatrixSpan _signs;
    private readonly int _barriers;

    /// <summary>Starts in the caller's frame of scratch. The point's tilt says which program is meant.</summary>
    public InteriorPoint(
        KinkedProgram program, Iterate point, SaddleSystem system, bool isElastic, bool isNarrow, Workspace scratch)
    {
        (_program, _point, _system, _isElastic, _scratch) = (program, point, system, isElastic, scratch);
        _pieces = new Pieces(program, point, isElastic, scratch);
        _softnesses = scratch.Take<double>(program.Variables + program.Rows);
        _gradient = scratch.Take<double>(_softnesses.Length);
        _misses = scratch.Take<double>(program.Rows);
        _signs = scratch.TakeMatrix(program.Variables, KinkedProgram.NormRows);
        Span<int> variables = scratch.Take<int>(program.Variables), rows = scratch.Take<int>(program.Rows);
        int movable = 0, bounded = 0;
        for (int i = 0; i < variables.Length; i++)
        {
            variables[movable] = i;
            movable += _pieces[i].IsEmpty ? 0 : 1;
        }

        for (int row = 0; row < rows.Length; row++)
        {
            rows[bounded] = row;
            bounded += program.IsBounded(row) ? 1 : 0;
        }

        _rows = rows[..bounded];
        system.Select(variables[..movable], isCurved: !isElastic);
        OpenPieces(isNarrow);
        point.Multipliers.Clear();
        Evaluate();
        _barriers = Centre();
    }

    /// <summary>The mean of slack times price.</summary>
    public double Gap { get; private set; }

    /// <summary>The share of the starting point's errors in the linear conditions that is left.</summary>
    public double Infeasibility { get; private set; } = 1;

    /// <summary>The barriers whose <see cref="LogBarrier.IsClosing"/> the last step changed.</summary>
    public int Changes { get; private set; }

    /// <summary>Takes a step and evaluates the point. Returns false if there is none to take.</summary>
    public bool Step()
    {
        using Workspace.Frame frame = _scratch.Enter();
        Span<double> dy = _scratch.Take<double>(_program.Rows);
        if (!Factor())
        {
            return false;
        }

        double reach = Math.Min(1, Direct(aim: 0, correction: 0, dy));
        double ratio = _barriers == 0 ? 0 : GapAfter(reach) / Gap;
        Changes = NoteClosing();

        // After a short prediction its second-order term is a poor guide, and would throw the point off centre.
        reach = Direct(Gap * Math.Clamp(ratio * ratio * ratio, 1e-4, 1), correction: reach < 0.2 ? reach : 1, dy);
        double length = Math.Min(1, ShareOfReach * reach), gap = _barriers == 0 ? Gap / 100 : GapAfter(length);
        if (!(length > 1e-10 && gap > 0 && double.IsFinite(gap + TensorPrimitives.Sum<double>(dy))))
        {
            return false;
        }

        foreach (ref Piece piece in _pieces.All)
        {
            piece.Amount += length * piece.Force;
            Advance(ref piece.Below, length);
            Advance(ref piece.Above, length);
        }

        TensorPrimitives.MultiplyAdd(dy, length, _point.Multipliers, _point.Multipliers);
        (Gap, Infeasibility) = (gap, Infeasibility * (1 - length));
        Evaluate();
        return true;

        static void Advance(ref LogBarrier barrier, double length) => (barrier.Slack, barrier.Price) =
            (barrier.Slack + (length * barrier.SlackStep), barrier.Price + (length * barrier.PriceStep));
    }

    /// <summary>
    /// Starts an active-set method, whose own point is <paramref name="start"/>, on the face in sight.
    /// </summary>
    public readonly void Suggest(ActiveSet method, Iterate start)
    {
        _point.X.CopyTo(start.X);
        _point.Multipliers.CopyTo(start.Multipliers);
        for (int i = 0; i < _program.Variables; i++)
        {
            // The value rises through the pieces until it meets one that is not full.
            double at = _program.Lower[i];
            bool isFree = false;
            foreach (ref Piece piece in _pieces[i])
            {
                bool both = piece.Above.IsClosing && piece.Below.IsClosing;
                if (both ? piece.Above.Slack < piece.Below.Slack : piece.Above.IsClosing)
                {
                    at = piece.To;
                    continue;
                }

                isFree = !piece.Below.IsClosing;
                start.X[i] = isFree ? Math.Clamp(start.X[i], piece.From, piece.To) : at;
                method.Free(i, up: start.X[i] < piece.To);
                break;
            }

            if (!isFree)
            {
                method.PinAt(i, at);
            }
        }

        for (int row = 0; row < _program.Rows; row++)
        {
            method.Face.RowPins[row] = PinInSight(row);
        }
    }

    private readonly Pin PinInSight(int row)
    {
        Pin pin = Pin.None;
        double lower = _program.RowLower[row], upper = _program.RowUpper[row];
        foreach (ref Piece piece in _pieces[_program.Variables + row])
        {
            if (piece.To == lower && !piece.Above.IsClosing)
            {
                return Pin.Below;
            }

            if (piece.From == upper && !piece.Below.IsClosing)
            {
                return Pin.Above;
            }

            if (piece.From == lower && piece.To == upper && (piece.Below.IsClosing || piece.Above.IsClosing))
            {
                pin = piece.Below.Slack < piece.Above.Slack ? Pin.Lower : Pin.Upper;
            }
        }

        return pin;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Evaluate()
    {
        Span<double> x = _point.X;
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = _pieces.ValueOf(i);
        }

        _point.Evaluate(isCurved: !_isElastic);
        _point.Gradient.CopyTo(_gradient);
        TensorPrimitives.Negate(_point.Multipliers, _gradient[x.Length..]);
        double size = _pieces.RowsAtOrigin[_program.SizeRow], distance = _pieces.RowsAtOrigin[_program.DistanceRow];
        foreach (ref Piece piece in _pieces.All)
        {
            (size, distance) = (size + (piece.SizeSign * piece.Amount), distance + (piece.DistanceSign * piece.Amount));
        }

        _point.RowValues.CopyTo(_misses);
        (_misses[_program.SizeRow], _misses[_program.DistanceRow]) = (size, distance);
        foreach (int row in _rows)
        {
            _misses[row] -= _pieces.ValueOf(x.Length + row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly double GapAfter(double length)
    {
        double sum = 0;
        foreach (ref Piece piece in _pieces.All)
        {
            sum += Product(piece.Below, length) + Product(piece.Above, length);
        }

        return sum / _barriers;

        static double Product(in LogBarrier barrier, double length) => barrier.Exists
            ? (barrier.Slack + (length * barrier.SlackStep)) * (barrier.Price + (length * barrier.PriceStep))
            : 0;
    }

    /// <summary>Tapia's indicator, which compares relative changes and so needs no units.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly int NoteClosing()
    {
        int changes = 0;
        foreach (ref Piece piece in _pieces.All)
        {
            changes += Note(ref piece.Below) + Note(ref piece.Above);
        }

        return changes;

        static int Note(ref LogBarrier barrier)
        {
            bool was = barrier.IsClosing;
            barrier.IsClosing = barrier.Exists && barrier.SlackStep * barrier.Price < barrier.PriceStep * barrier.Slack;
            return was == barrier.IsClosing ? 0 : 1;
        }
    }
}
