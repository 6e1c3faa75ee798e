using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>
/// Any symmetric matrix, reduced whole to tridiagonal form. From there any eigenvalue costs O(n), and an eigenvector
/// O(n^2). Rank 0 is the largest. For the first few of a large matrix, <see cref="LeadingEigen"/> is quicker.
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
        int order = matrix.Rows;
        double largest = 0;
        for (int j = 0; j < order; j++)
        {
            largest = Math.Max(largest, Math.Abs(TensorPrimitives.MaxMagnitude(matrix.Column(j)[j..])));
        }

        Guard.That(double.IsFinite(largest));
        _scale = largest > 0 ? largest : 1;
        MatrixSpan work = SymmetricMatrix.Of(matrix, _scale, scratch).Entries;
        Span<double> diagonal = scratch.Take<double>(order), offDiagonal = scratch.Take<double>(order);
        KernelSet.Widest.Tridiagonalize(work, diagonal, offDiagonal, scratch);
        _reflections = work.Block(0, 0, order, order);
        _reduced = new Tridiagonal(diagonal, offDiagonal);
    }

    public int Order => _reduced.Order;

    public int CountAbove(double level) => _reduced.CountAbove(level / _scale);

    public double Value(int rank) => _scale * KernelSet.Widest.Eigenvalue(_reduced, rank);

    /// <summary>Writes the largest eigenvalues, in descending order, and their orthonormal eigenvectors.</summary>
    public void Leading(Span<double> values, MatrixSpan vectors, WorkerTeam team)
    {
        Guard.That(values.Length == vectors.Columns && values.Length <= Order && vectors.Rows == Order);
        _reduced.LeadingValues(values, team);
        for (int rank = 0; rank < values.Length; rank++)
        {
            InverseIteration.Eigenvector(_reduced, values[rank], vectors, rank, team.Scratch);
        }

        TensorPrimitives.Multiply(values, _scale, values);
        team.Run(new ReflectJob(_reflections, vectors), WorkerTeam.TasksFor(values.Length, ReflectJob.Columns));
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
