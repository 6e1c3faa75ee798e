using System.Numerics.Tensors;

namespace FactorCov.Kernels;

// The starting point, which is all that depends on the units of the program.
internal ref partial struct InteriorPoint
{
    /// <summary>
    /// Gives each variable as much room as it could want, since too much usually costs less than too little. A narrow
    /// start gives each only the room that is common to all.
    /// </summary>
    private readonly void OpenPieces(bool isNarrow)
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
        Span<double> rooms = _softnesses[..variables];
        for (int i = 0; i < variables; i++)
        {
            double wanted = isNarrow ? 0 : _point.Tilt * Math.Abs(program.Linear[i]) / program.Stiffness[i];
            wanted = program.Counted[i] > 0 ? Math.Min(wanted, most) : wanted;
            rooms[i] = _pieces[i].IsEmpty ? 0 : Math.Min(wanted, program.Upper[i] - program.Lower[i]);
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

    /// <summary>
    /// Sets the prices so that all products are equal, and large enough to matter. Returns their number.
    /// </summary>
    private int Centre()
    {
        double gap = 0;
        for (int i = 0; i < _softnesses.Length; i++)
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
}
