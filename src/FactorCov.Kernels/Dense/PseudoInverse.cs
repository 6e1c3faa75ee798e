namespace FactorCov.Kernels;

/// <summary>
/// The Moore-Penrose inverse of a Gram matrix. A cut on its eigenvalues would take a column in small units for a
/// dependent one, so this solves on the independent columns, and then removes the part that lies in the null space.
/// </summary>
internal readonly ref struct PseudoInverse
{
    // The squared sine of the angle below which a column is a combination of the others.
    private const double Dependent = 1e-12;

    // A share in such a combination that is only rounding. Kept, it would tie together columns of unlike units.
    private const double Unrelated = 1e-9;

    private readonly ReadOnlySpan<int> _pivots;
    private readonly MatrixView _lower;
    private readonly MatrixView _nullSpace;

    /// <summary>Factors a matrix given by both triangles. The result lives in the caller's frame of scratch.</summary>
    public PseudoInverse(MatrixView gram, Workspace scratch)
    {
        int order = gram.Rows;
        Span<int> pivots = scratch.Take<int>(order);
        MatrixSpan root = scratch.TakeMatrix(order, order);
        int rank = PivotedCholesky.Factor(gram, Dependent, root, pivots, scratch);
        MatrixSpan lower = scratch.TakeMatrix(rank, rank), nullSpace = scratch.TakeMatrix(order, order - rank);
        for (int k = 0; k < rank; k++)
        {
            root.View.Block(pivots[k], 0, 1, rank).CopyTo(lower.Block(k, 0, 1, rank));
        }

        _pivots = pivots[..rank];
        _lower = lower;
        nullSpace.Clear();
        Span<double> coordinates = scratch.Take<double>(order);
        int found = 0;
        for (int column = 0; column < order; column++)
        {
            if (gram[column, column] > 0 && !_pivots.Contains(column))
            {
                WriteNullVector(gram, column, nullSpace.Column(found), scratch);
                GramSchmidt.Extend(nullSpace, found++, coordinates, scratch);
            }
        }

        _nullSpace = nullSpace.ColumnRange(0, found);
    }

    /// <summary>x = pinv(gram) x, for an x that the matrix can give.</summary>
    public void Solve(Span<double> x, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        SolveOnPivots(x, scratch);
        GramSchmidt.Remove(_nullSpace, x, scratch.Take<double>(_nullSpace.Columns));
    }

    private void SolveOnPivots(Span<double> x, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> gathered = scratch.Take<double>(_pivots.Length);
        for (int k = 0; k < gathered.Length; k++)
        {
            gathered[k] = x[_pivots[k]];
        }

        Triangular.SolveBoth(_lower, gathered);
        x.Clear();
        for (int k = 0; k < gathered.Length; k++)
        {
            x[_pivots[k]] = gathered[k];
        }
    }

    /// <summary>The combination of the pivots that gives a dependent column, less that column.</summary>
    private void WriteNullVector(MatrixView gram, int column, Span<double> vector, Workspace scratch)
    {
        gram.Column(column).CopyTo(vector);
        SolveOnPivots(vector, scratch);
        foreach (int pivot in _pivots)
        {
            double share = Math.Abs(vector[pivot]) * Math.Sqrt(gram[pivot, pivot] / gram[column, column]);
            vector[pivot] = share > Unrelated ? vector[pivot] : 0;
        }

        vector[column] = -1;
    }
}
