using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>
/// The largest eigenvalues of a positive semi-definite matrix, and their vectors. The Lanczos recurrence reduces the
/// matrix to tridiagonal form one row at a time, and goes only as far as each question needs. Rank 0 is the largest.
/// </summary>
/// <remarks>
/// A few dozen eigenvectors take some 150 steps of O(n^2), whatever n is. Each new vector is orthogonalised against all
/// before it, so n steps are a whole reduction. Only that is sure to find each copy of an exactly repeated eigenvalue.
/// So a small matrix is reduced whole at once, and so is one whose recurrence ends early, as low rank makes it do.
/// </remarks>
internal ref struct LeadingEigen
{
    private const int WholeOrder = 64;
    private const int StepsBetweenChecks = 6;

    // An eigenvalue's error is about the square of its residual, so a count needs little.
    private const double CountingTolerance = 1e-3;

    // Beside the largest entry, a vector this short is rounding error, and one this short has ended the recurrence.
    private const double Rounding = 1e-14;
    private const double Ended = 1e-8;

    private readonly SymmetricMatrix _matrix;
    private readonly MatrixSpan _basis;
    private readonly Span<double> _diagonal;
    private readonly Span<double> _offDiagonal;
    private readonly WorkerTeam _team;
    private readonly double _largest;
    private int _steps;
    private bool _endedEarly;

    /// <summary>Starts the reduction, which lives in the caller's frame of the team's scratch.</summary>
    /// <param name="matrix">The matrix, whose entries are of ordinary size.</param>
    /// <param name="start">The first vector, which should have a part along every eigenvector.</param>
    /// <param name="team">The threads.</param>
    public LeadingEigen(SymmetricMatrix matrix, ReadOnlySpan<double> start, WorkerTeam team)
    {
        int order = matrix.Lower.Rows;
        _matrix = matrix;
        for (int i = 0; i < order; i++)
        {
            _largest = Math.Max(_largest, matrix.Lower[i, i]);
        }

        Guard.That(double.IsFinite(_largest));
        _basis = team.Scratch.TakeMatrix(Aligned.Stride(order), order + 1);
        _diagonal = team.Scratch.Take<double>(order);
        _offDiagonal = team.Scratch.Take<double>(order);
        _team = team;
        _basis.Column(0).Clear();
        start.CopyTo(_basis.Column(0)[..order]);
        if (GramSchmidt.Normalize(_basis.Column(0)) == 0)
        {
            Restart(0);
        }

        Extend(order <= WholeOrder ? order : 2 * StepsBetweenChecks);
    }

    public readonly int Order => _diagonal.Length;

    /// <summary>Whether the reduction is whole, so that even the smallest eigenvalues cost no more steps.</summary>
    public readonly bool IsWhole => _steps == Order;

    private readonly Tridiagonal Reduced => new(_diagonal[.._steps], _offDiagonal[.._steps]);

    /// <summary>The number of eigenvalues above a level, or <paramref name="most"/> if that is fewer.</summary>
    public int CountAbove(double level, int most)
    {
        while (true)
        {
            // Further steps can only raise the count. It is known once the first eigenvalue below the level is.
            int count = Reduced.CountAbove(level);
            if (IsWhole || count >= most || (count < _steps && HasConverged(count, CountingTolerance, level)))
            {
                return Math.Min(count, most);
            }

            Extend(StepsBetweenChecks);
        }
    }

    public double Value(int rank)
    {
        Converge(rank, CountingTolerance);
        return KernelSet.Widest.Eigenvalue(Reduced, rank);
    }

    /// <inheritdoc cref="SymmetricMatrix.PowerSums"/>
    public readonly (double Sum, double Squares, double Cubes) PowerSums() => _matrix.PowerSums(_team);

    /// <summary>Writes the largest eigenvalues, in descending order.</summary>
    public void LeadingValues(Span<double> values)
    {
        Converge(values.Length - 1, CountingTolerance);
        Reduced.LeadingValues(values, _team);
    }

    /// <summary>
    /// Writes orthonormal vectors v of the largest eigenvalues l, with |A v - l v| &lt;= tolerance l.
    /// </summary>
    public void LeadingVectors(double tolerance, MatrixSpan vectors)
    {
        Guard.That(vectors.Rows == Order && vectors.Columns <= Order);
        Converge(vectors.Columns - 1, tolerance);
        while (!TryVectors(tolerance, vectors))
        {
            Extend(StepsBetweenChecks);
        }
    }

    private readonly bool TryVectors(double tolerance, MatrixSpan vectors)
    {
        Workspace scratch = _team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Tridiagonal reduced = Reduced;
        Span<double> values = scratch.Take<double>(vectors.Columns);
        MatrixSpan small = scratch.TakeMatrix(_steps, values.Length);
        reduced.LeadingValues(values, _team);
        for (int rank = 0; rank < values.Length; rank++)
        {
            InverseIteration.Eigenvector(reduced, values[rank], small, rank, scratch);
            if (Residual(small.Column(rank)) > Math.Max(tolerance * values[rank], Rounding * _largest))
            {
                return false;
            }
        }

        KernelSet.Widest.Multiply(_basis.Block(0, 0, Order, _steps), small, vectors, Update.Overwrite, scratch);
        return true;
    }

    private void Converge(int rank, double tolerance)
    {
        while (rank >= 0 && !IsWhole && (rank >= _steps || !HasConverged(rank, tolerance, level: 0)))
        {
            Extend(StepsBetweenChecks);
        }
    }

    /// <summary>
    /// Whether an eigenvalue's residual is within the tolerance, or small beside its way up to a level.
    /// </summary>
    private readonly bool HasConverged(int rank, double tolerance, double level)
    {
        using Workspace.Frame frame = _team.Scratch.Enter();
        Tridiagonal reduced = Reduced;
        MatrixSpan small = _team.Scratch.TakeMatrix(_steps, 1);
        double value = KernelSet.Widest.Eigenvalue(reduced, rank);
        InverseIteration.Eigenvector(reduced, value, small, 0, _team.Scratch);
        return Residual(small.Column(0)) <= Math.Max(
            Math.Max(tolerance * value, Rounding * _largest), 0.01 * (level - value));
    }

    private readonly double Residual(ReadOnlySpan<double> small) => _offDiagonal[_steps - 1] * Math.Abs(small[^1]);

    private void Extend(int steps)
    {
        using Workspace.Frame frame = _team.Scratch.Enter();
        Span<double> coordinates = _team.Scratch.Take<double>(Order);
        for (int end = _steps + steps; !IsWhole && (_steps < end || _endedEarly); _steps++)
        {
            int k = _steps;
            Span<double> current = _basis.Column(k), next = _basis.Column(k + 1);
            _matrix.Multiply(current, next, _team);
            _diagonal[k] = TensorPrimitives.Dot<double>(current, next);
            TensorPrimitives.MultiplyAdd(current, -_diagonal[k], next, next);
            if (k > 0)
            {
                TensorPrimitives.MultiplyAdd(_basis.Column(k - 1), -_offDiagonal[k - 1], next, next);
            }

            // What is left along the earlier vectors is rounding error, so one pass does unless little else is left.
            double before, length = TensorPrimitives.Norm(next);
            do
            {
                GramSchmidt.Remove(_basis.ColumnRange(0, k + 1), next, coordinates[..(k + 1)]);
                (before, length) = (length, TensorPrimitives.Norm(next));
            }
            while (length < 0.7 * before && length > Rounding * _largest);

            bool last = k + 1 == Order;
            _offDiagonal[k] = last || length <= Rounding * _largest ? 0 : GramSchmidt.Normalize(next);
            _endedEarly |= length <= Ended * _largest;
            if (!last && length <= Rounding * _largest)
            {
                Restart(k + 1);
            }
        }
    }

    private readonly void Restart(int column)
    {
        using Workspace.Frame frame = _team.Scratch.Enter();
        _basis.Column(column).Clear();
        StartingVector.Fill(_basis.Column(column)[..Order], seed: column + 1);
        GramSchmidt.Extend(_basis, column, _team.Scratch.Take<double>(column + 1), _team.Scratch);
    }
}
