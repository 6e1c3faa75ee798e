using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>
/// A symmetric matrix reduced to tridiagonal form. From there eigenvalues can be counted in O(n) and found in O(n)
/// each, and an eigenvector costs O(n^2), so callers pay only for those they need. Rank 0 is the largest.
/// </summary>
internal readonly ref struct SymmetricEigen
{
    private readonly MatrixView _reflections;
    private readonly Tridiagonal _reduced;
    private readonly double _scale;

    /// <summary>
    /// Reduces a matrix given by its lower triangle. The result lives in the caller's frame of scratch.
    /// </summary>
    public SymmetricEigen(MatrixView matrix, Workspace scratch)
    {
        Guard.That(matrix.Rows == matrix.Columns && matrix.Rows > 0);
        int order = matrix.Rows, padded = Aligned.Stride(order);
        double largest = 0;
        for (int j = 0; j < order; j++)
        {
            largest = Math.Max(largest, Math.Abs(TensorPrimitives.MaxMagnitude(matrix.Column(j)[j..])));
        }

        Guard.That(double.IsFinite(largest));
        _scale = largest > 0 ? largest : 1;
        MatrixSpan work = scratch.TakeMatrix(padded, padded);
        work.Clear();
        for (int j = 0; j < order; j++)
        {
            TensorPrimitives.Divide(matrix.Column(j)[j..], _scale, work.Column(j)[j..order]);
        }

        Span<double> diagonal = scratch.Take<double>(order), offDiagonal = scratch.Take<double>(order);
        KernelSet.Widest.Tridiagonalize(work, diagonal, offDiagonal, scratch);
        _reflections = work.Block(0, 0, order, order);
        _reduced = new Tridiagonal(diagonal, offDiagonal);
    }

    public int Order => _reduced.Order;

    public int CountAbove(double level) => _reduced.CountAbove(level / _scale);

    public double Value(int rank) => _scale * KernelSet.Widest.Eigenvalue(_reduced, rank);

    /// <summary>The sums of all the eigenvalues, of their squares and of their cubes.</summary>
    public (double Sum, double Squares, double Cubes) PowerSums()
    {
        double sum = 0, squares = 0, cubes = 0, before = 0;
        for (int i = 0; i < Order; i++)
        {
            // The traces of the tridiagonal matrix's powers.
            double entry = _scale * _reduced.Diagonal[i], after = _scale * _scale * _reduced.Coupling(i);
            sum += entry;
            squares += (entry * entry) + before + after;
            cubes += entry * ((entry * entry) + (3 * (before + after)));
            before = after;
        }

        return (sum, squares, cubes);
    }

    /// <summary>Writes the largest eigenvalues, in descending order.</summary>
    public void LeadingValues(Span<double> values, WorkerTeam team)
    {
        team.Run(new ValueJob(_reduced, values), values.Length);
        TensorPrimitives.Multiply(values, _scale, values);
    }

    /// <summary>Writes the largest eigenvalues, in descending order, and their orthonormal eigenvectors.</summary>
    public void Leading(Span<double> values, MatrixSpan vectors, WorkerTeam team)
    {
        Guard.That(values.Length == vectors.Columns && values.Length <= Order && vectors.Rows == Order);
        LeadingValues(values, team);
        for (int rank = 0; rank < values.Length; rank++)
        {
            InverseIteration.Eigenvector(_reduced, values[rank] / _scale, vectors, rank, team.Scratch);
        }

        team.Run(new ReflectJob(_reflections, vectors), WorkerTeam.TasksFor(values.Length, ReflectJob.Columns));
    }

    private readonly ref struct ValueJob(Tridiagonal reduced, Span<double> values) : IJob
    {
        private readonly Tridiagonal _reduced = reduced;
        private readonly Span<double> _values = values;

        public void Run(int task, Workspace scratch) => _values[task] = KernelSet.Widest.Eigenvalue(_reduced, task);
    }

    /// <summary>Carries eigenvectors of the tridiagonal matrix back to the original one.</summary>
    private readonly ref struct ReflectJob(MatrixView reflections, MatrixSpan vectors) : IJob
    {
        public const int Columns = 4;

        private readonly MatrixView _reflections = reflections;
        private readonly MatrixSpan _vectors = vectors;

        public void Run(int task, Workspace scratch)
        {
            int first = task * Columns, order = _vectors.Rows;
            Span<double> along = scratch.Take<double>(Math.Min(Columns, _vectors.Columns - first));
            for (int k = order - 2; k >= 0; k--)
            {
                ReadOnlySpan<double> reflection = _reflections.Column(k)[(k + 1)..];
                MatrixSpan part = _vectors.Block(k + 1, first, reflection.Length, along.Length);
                KernelSet.Widest.Project(part, reflection, along);
                for (int j = 0; j < along.Length; j++)
                {
                    TensorPrimitives.MultiplyAdd(reflection, -along[j], part.Column(j), part.Column(j));
                }
            }
        }
    }
}
