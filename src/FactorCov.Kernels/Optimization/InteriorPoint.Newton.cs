using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

// The Newton step: from the pieces to a saddle system, and back.
internal ref partial struct InteriorPoint
{
    /// <summary>
    /// The pieces of a variable move in proportion to their softness, so its coefficient in a norm is the mean of their
    /// signs. They can also move against each other, which softens the norms by the signs' covariance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly bool Factor()
    {
        int variables = _program.Variables;
        Span<double> diagonal = _scratch.Take<double>(variables), rowSoftness = _scratch.Take<double>(_program.Rows);
        Span<double> sizeSigns = _signs.Column(0), distanceSigns = _signs.Column(1);
        double sizes = 0, distances = 0, coupling = 0;
        for (int i = 0; i < _softnesses.Length; i++)
        {
            Span<Piece> pieces = _pieces[i];
            double softness = 0, size = 0, distance = 0;
            foreach (ref Piece piece in pieces)
            {
                double curvature = (piece.Below.Price / piece.Below.Slack) + (piece.Above.Price / piece.Above.Slack);
                piece.Softness = 1 / (curvature + (Gap * piece.Damping));
                softness += piece.Softness;
                size += piece.Softness * piece.SizeSign;
                distance += piece.Softness * piece.DistanceSign;
            }

            _softnesses[i] = softness;
            if (i < variables && softness > 0)
            {
                (diagonal[i], sizeSigns[i], distanceSigns[i]) = (1 / softness, size / softness, distance / softness);
            }

            for (int s = 1; s < pieces.Length; s++)
            {
                foreach (ref Piece other in pieces[..s])
                {
                    double shared = pieces[s].Softness / softness * other.Softness;
                    size = pieces[s].SizeSign - other.SizeSign;
                    distance = pieces[s].DistanceSign - other.DistanceSign;
                    sizes += shared * size * size;
                    distances += shared * distance * distance;
                    coupling += shared * size * distance;
                }
            }
        }

        _softnesses[variables..].CopyTo(rowSoftness);
        rowSoftness[_program.SizeRow] += sizes;
        rowSoftness[_program.DistanceRow] += distances;
        return _system.Factor(_rows, _signs, diagonal, rowSoftness, coupling);
    }

    /// <summary>
    /// Finds the Newton step towards products of <paramref name="aim"/>, less a share of the products of the last step.
    /// It is left in each piece's force and barriers. Returns the multiple of it at which a slack or price reaches 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly double Direct(double aim, double correction, Span<double> dy)
    {
        using Workspace.Frame frame = _scratch.Enter();
        int variables = _program.Variables, sizeRow = _program.SizeRow, distanceRow = _program.DistanceRow;
        Span<double> moves = _scratch.Take<double>(_softnesses.Length), forces = _scratch.Take<double>(moves.Length);
        double sizePrice = _point.Multipliers[sizeRow], distancePrice = _point.Multipliers[distanceRow];
        double size = 0, distance = 0;
        for (int i = 0; i < moves.Length; i++)
        {
            Span<Piece> pieces = _pieces[i];
            double force = 0;
            foreach (ref Piece piece in pieces)
            {
                piece.Force = Push(ref piece.Below, aim, correction) - Push(ref piece.Above, aim, correction)
                    - _gradient[i] - piece.Cost - (sizePrice * piece.SizeSign) - (distancePrice * piece.DistanceSign);
                force += piece.Softness * piece.Force;
            }

            forces[i] = force;
            moves[i] = pieces.IsEmpty ? 0 : force / _softnesses[i];
            foreach (ref Piece piece in pieces.Length > 1 ? pieces : default)
            {
                double against = Against(piece, pieces, _softnesses[i]);
                (size, distance) = (size + (piece.SizeSign * against), distance + (piece.DistanceSign * against));
            }
        }

        TensorPrimitives.Subtract(forces[variables..], _misses, dy);
        (dy[sizeRow], dy[distanceRow]) = (dy[sizeRow] - size, dy[distanceRow] - distance);
        _system.Solve(moves[..variables], dy);
        foreach (int row in _rows)
        {
            moves[variables + row] = forces[variables + row] + (_softnesses[variables + row] * dy[row]);
        }

        return Spread(moves, dy[sizeRow], dy[distanceRow]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static double Push(ref LogBarrier barrier, double aim, double correction) =>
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
                piece.Force -= (sizeStep * piece.SizeSign) + (distanceStep * piece.DistanceSign);
            }

            double whole = _softnesses[i];
            for (int s = 0; s < pieces.Length; s++)
            {
                steps[s] = (pieces[s].Softness / whole * moves[i]) + Against(pieces[s], pieces, whole);
            }

            for (int s = 0; s < pieces.Length; s++)
            {
                pieces[s].Force = steps[s];
                fall = double.MaxNative(fall, Follow(ref pieces[s].Below, steps[s]));
                fall = double.MaxNative(fall, Follow(ref pieces[s].Above, -steps[s]));
            }
        }

        return 1 / fall;

        // Returns the larger share that the slack or the price loses.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static double Follow(ref LogBarrier barrier, double step)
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

    /// <summary>A piece's move while its owner stays put. Summed by pairs, as softnesses may be 1e30 apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Against(in Piece piece, Span<Piece> pieces, double softness)
    {
        double sum = 0;
        foreach (ref Piece other in pieces)
        {
            sum += other.Softness * (piece.Force - other.Force);
        }

        return piece.Softness / softness * sum;
    }
}
