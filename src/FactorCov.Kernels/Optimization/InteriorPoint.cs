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
internal ref struct InteriorPoint
{
    private const double ShareOfReach = 0.99;

    private readonly KinkedProgram _program;
    private readonly Iterate _point;
    private readonly SaddleSystem _system;
    private readonly Workspace _scratch;
    private readonly Pieces _pieces;
    private readonly bool _isElastic;
    private readonly Span<int> _rows;
    private readonly Span<double> _gives, _gradient, _misses;
    private readonly MatrixSpan _signs;
    private readonly int _barriers;

    /// <summary>Starts in the caller's frame of scratch. The point's tilt says which program is meant.</summary>
    public InteriorPoint(KinkedProgram program, Iterate point, SaddleSystem system, bool isElastic, Workspace scratch)
    {
        (_program, _point, _system, _isElastic, _scratch) = (program, point, system, isElastic, scratch);
        _pieces = new Pieces(program, point.Tilt, isElastic, scratch);
        _gives = scratch.Take<double>(program.Variables + program.Rows);
        _gradient = scratch.Take<double>(_gives.Length);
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
        OpenPieces();
        point.Multipliers.Clear();
        Evaluate();
        _barriers = Centre();
    }

    /// <summary>The mean of slack times price.</summary>
    public double Gap { get; private set; }

    /// <summary>The share of the starting point's errors in the linear conditions that is left.</summary>
    public double Infeasibility { get; private set; } = 1;

    /// <summary>The barriers whose <see cref="Barrier.IsClosing"/> the last step changed.</summary>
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
            piece.Amount += length * piece.Pull;
            Advance(ref piece.Below, length);
            Advance(ref piece.Above, length);
        }

        TensorPrimitives.MultiplyAdd(dy, length, _point.Multipliers, _point.Multipliers);
        (Gap, Infeasibility) = (gap, Infeasibility * (1 - length));
        Evaluate();
        return true;

        static void Advance(ref Barrier barrier, double length) => (barrier.Slack, barrier.Price) =
            (barrier.Slack + (length * barrier.SlackStep), barrier.Price + (length * barrier.PriceStep));
    }

    /// <summary>Starts an active-set method, whose own point is <paramref name="start"/>, on the face in sight.</summary>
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
            method.Face.RowPins[row] =
                _pieces[_program.Variables + row] is [var piece] && (piece.Below.IsClosing || piece.Above.IsClosing)
                    ? piece.Below.Slack < piece.Above.Slack ? Pin.Lower : Pin.Upper
                    : Pin.None;
        }
    }

    /// <summary>Gives each variable about as much room as it could want. Too much costs a few steps; too little, many.</summary>
    private readonly void OpenPieces()
    {
        KinkedProgram program = _program;
        int variables = program.Variables;
        double common = Math.Max(
            Math.Abs(TensorPrimitives.MaxMagnitude(_pieces.Origins[..variables])),
            Math.Abs(TensorPrimitives.MaxMagnitude<double>(program.Centre)));
        foreach (int row in _rows)
        {
            common = Math.Max(common, program.Excess(row, _pieces.RowsAtOrigin[row]) / program.RowSizes[row]);
        }

        double most = Math.Min(program.RowUpper[program.SizeRow], program.RowUpper[program.DistanceRow]);
        Span<double> rooms = _gives[..variables];
        for (int i = 0; i < variables; i++)
        {
            double wanted = _pieces[i].IsEmpty ? 0 : _point.Tilt * Math.Abs(program.Linear[i]) / program.Curvature.Diagonal[i];
            rooms[i] = Math.Min(Math.Min(wanted, most), program.Upper[i] - program.Lower[i]);
        }

        common = common > 0 ? common : TensorPrimitives.Sum<double>(rooms) is > 0 and double sum ? sum / variables : 1;
        double total = 0;
        for (int i = 0; i < variables; i++)
        {
            _pieces.Open(i, Math.Max(common, rooms[i]));
            total += Math.Min(Math.Max(common, rooms[i]), program.Upper[i] - program.Lower[i]);
        }

        foreach (int row in _rows)
        {
            _pieces.Open(variables + row, Math.Max(common, total) * program.RowSizes[row]);
        }
    }

    /// <summary>Sets the prices so that all products are equal, and large enough to matter. Returns their number.</summary>
    private int Centre()
    {
        double gap = 0;
        for (int i = 0; i < _gives.Length; i++)
        {
            foreach (ref Piece piece in _pieces[i])
            {
                double slack = Math.Min(piece.Below.Slack, piece.Above.Slack);
                double room = Math.Min(slack, Math.Abs(piece.Amount) + _point.RowScales[_program.SizeRow]);
                double curvature = i < _program.Variables && !_isElastic ? _program.Curvature.Diagonal[i] : 0;
                gap = Math.Max(gap, room * (Math.Abs(_gradient[i]) + Math.Abs(piece.Cost) + (curvature * room)));
            }
        }

        Gap = gap > 0 ? gap : 1;
        int count = 0;
        foreach (ref Piece piece in _pieces.All)
        {
            (piece.Below.Price, piece.Above.Price) = (Gap / piece.Below.Slack, Gap / piece.Above.Slack);
            count += (piece.Below.Exists ? 1 : 0) + (piece.Above.Exists ? 1 : 0);
        }

        return count;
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

    /// <summary>
    /// The pieces of a variable move in proportion to their give, so its coefficient in a norm is the mean of their
    /// signs. They can also move against each other, which softens the norms by the signs' covariance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly bool Factor()
    {
        int variables = _program.Variables;
        Span<double> diagonal = _scratch.Take<double>(variables), softness = _scratch.Take<double>(_program.Rows);
        Span<double> sizeSigns = _signs.Column(0), distanceSigns = _signs.Column(1);
        double sizes = 0, distances = 0, coupling = 0;
        for (int i = 0; i < _gives.Length; i++)
        {
            Span<Piece> pieces = _pieces[i];
            double give = 0, size = 0, distance = 0;
            foreach (ref Piece piece in pieces)
            {
                piece.Give = 1 / ((piece.Below.Price / piece.Below.Slack) + (piece.Above.Price / piece.Above.Slack)
                    + (Gap * piece.Drag));
                give += piece.Give;
                (size, distance) = (size + (piece.Give * piece.SizeSign), distance + (piece.Give * piece.DistanceSign));
            }

            _gives[i] = give;
            if (i < variables && give > 0)
            {
                (diagonal[i], sizeSigns[i], distanceSigns[i]) = (1 / give, size / give, distance / give);
            }

            for (int s = 1; s < pieces.Length; s++)
            {
                foreach (ref Piece other in pieces[..s])
                {
                    double shared = pieces[s].Give / give * other.Give;
                    (size, distance) = (pieces[s].SizeSign - other.SizeSign, pieces[s].DistanceSign - other.DistanceSign);
                    sizes += shared * size * size;
                    distances += shared * distance * distance;
                    coupling += shared * size * distance;
                }
            }
        }

        _gives[variables..].CopyTo(softness);
        softness[_program.SizeRow] += sizes;
        softness[_program.DistanceRow] += distances;
        return _system.Factor(_rows, _signs, diagonal, softness, coupling);
    }

    /// <summary>
    /// Finds the Newton step towards products of <paramref name="aim"/>, less a share of the products of the last step.
    /// It is left in each piece's pull and barriers. Returns the multiple of it at which a slack or price reaches 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly double Direct(double aim, double correction, Span<double> dy)
    {
        using Workspace.Frame frame = _scratch.Enter();
        int variables = _program.Variables, sizeRow = _program.SizeRow, distanceRow = _program.DistanceRow;
        Span<double> moves = _scratch.Take<double>(_gives.Length), pulls = _scratch.Take<double>(_gives.Length);
        double sizePrice = _point.Multipliers[sizeRow], distancePrice = _point.Multipliers[distanceRow];
        double size = 0, distance = 0;
        for (int i = 0; i < moves.Length; i++)
        {
            Span<Piece> pieces = _pieces[i];
            double pull = 0;
            foreach (ref Piece piece in pieces)
            {
                piece.Pull = Push(ref piece.Below, aim, correction) - Push(ref piece.Above, aim, correction)
                    - _gradient[i] - piece.Cost - (sizePrice * piece.SizeSign) - (distancePrice * piece.DistanceSign);
                pull += piece.Give * piece.Pull;
            }

            pulls[i] = pull;
            moves[i] = pieces.IsEmpty ? 0 : pull / _gives[i];
            foreach (ref Piece piece in pieces.Length > 1 ? pieces : default)
            {
                double against = Against(piece, pieces, _gives[i]);
                (size, distance) = (size + (piece.SizeSign * against), distance + (piece.DistanceSign * against));
            }
        }

        TensorPrimitives.Subtract(pulls[variables..], _misses, dy);
        (dy[sizeRow], dy[distanceRow]) = (dy[sizeRow] - size, dy[distanceRow] - distance);
        _system.Solve(moves[..variables], dy);
        foreach (int row in _rows)
        {
            moves[variables + row] = pulls[variables + row] + (_gives[variables + row] * dy[row]);
        }

        return Spread(moves, dy[sizeRow], dy[distanceRow]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static double Push(ref Barrier barrier, double aim, double correction) =>
            barrier.Push = (aim - (correction * barrier.SlackStep * barrier.PriceStep)) / barrier.Slack;
    }

    /// <summary>Shares each owner's move among its pieces.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly double Spread(ReadOnlySpan<double> moves, double sizeStep, double distanceStep)
    {
        Span<double> steps = stackalloc double[3];
        double fall = 0;
        for (int i = 0; i < moves.Length; i++)
        {
            Span<Piece> pieces = _pieces[i];
            foreach (ref Piece piece in pieces)
            {
                piece.Pull -= (sizeStep * piece.SizeSign) + (distanceStep * piece.DistanceSign);
            }

            for (int s = 0; s < pieces.Length; s++)
            {
                steps[s] = (pieces[s].Give / _gives[i] * moves[i]) + Against(pieces[s], pieces, _gives[i]);
            }

            for (int s = 0; s < pieces.Length; s++)
            {
                pieces[s].Pull = steps[s];
                fall = double.MaxNative(fall, Follow(ref pieces[s].Below, steps[s]));
                fall = double.MaxNative(fall, Follow(ref pieces[s].Above, -steps[s]));
            }
        }

        return 1 / fall;

        // Returns the larger share that the slack or the price loses.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static double Follow(ref Barrier barrier, double step)
        {
            if (!barrier.Exists)
            {
                return 0;
            }

            double share = step / barrier.Slack;
            (barrier.SlackStep, barrier.PriceStep) = (step, barrier.Push - (barrier.Price * (1 + share)));
            return -double.MinNative(share, barrier.PriceStep / barrier.Price);
        }
    }

    /// <summary>A piece's move while its owner stays put. Taken pair by pair, it survives gives 1e30 apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Against(in Piece piece, Span<Piece> pieces, double give)
    {
        double sum = 0;
        foreach (ref Piece other in pieces)
        {
            sum += other.Give * (piece.Pull - other.Pull);
        }

        return piece.Give / give * sum;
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

        static double Product(in Barrier barrier, double length) => barrier.Exists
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

        static int Note(ref Barrier barrier)
        {
            bool was = barrier.IsClosing;
            barrier.IsClosing = barrier.Exists && barrier.SlackStep * barrier.Price < barrier.PriceStep * barrier.Slack;
            return was == barrier.IsClosing ? 0 : 1;
        }
    }
}
