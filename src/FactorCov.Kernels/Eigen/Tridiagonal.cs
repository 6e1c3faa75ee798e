using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// A symmetric tridiagonal matrix. Off-diagonal entry i joins rows i and i + 1, so the last is unused.
/// </summary>
internal readonly ref struct Tridiagonal
{
    public Tridiagonal(ReadOnlySpan<double> diagonal, ReadOnlySpan<double> offDiagonal)
    {
        Guard.That(diagonal.Length > 0 && diagonal.Length == offDiagonal.Length);
        Diagonal = diagonal;
        OffDiagonal = offDiagonal;
        Bound = Math.Abs(TensorPrimitives.MaxMagnitude(diagonal))
            + (2 * Math.Abs(TensorPrimitives.MaxMagnitude(offDiagonal)));
    }

    public ReadOnlySpan<double> Diagonal { get; }

    public ReadOnlySpan<double> OffDiagonal { get; }

    public int Order => Diagonal.Length;

    /// <summary>No eigenvalue is larger in magnitude, by Gershgorin's theorem.</summary>
    public double Bound { get; }

    /// <summary>
    /// The number of eigenvalues above a level: by Sylvester, of positive pivots in the shifted matrix.
    /// </summary>
    public int CountAbove(double level)
    {
        int count = 0;
        double pivot = 1, coupling = 0;
        for (int i = 0; i < Order; i++)
        {
            pivot = level - Diagonal[i] - (coupling / pivot);
            count += pivot < 0 ? 1 : 0;
            coupling = Coupling(i);
        }

        return count;
    }

    /// <summary>Writes the largest eigenvalues, in descending order.</summary>
    public void LeadingValues(Span<double> values, WorkerTeam team) =>
        team.Run(new ValueJob(this, values), values.Length);

    /// <summary>
    /// The square of an off-diagonal entry, never quite zero. A zero pivot then gives an infinite one and the
    /// recurrence carries on correctly, where 0 / 0 would end it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Coupling(int i) => (OffDiagonal[i] * OffDiagonal[i]) + 1e-300;

    private readonly ref struct ValueJob(Tridiagonal matrix, Span<double> values) : IJob
    {
        private readonly Tridiagonal _matrix = matrix;
        private readonly Span<double> _values = values;

        public void Run(int task, Workspace scratch) => _values[task] = KernelSet.Widest.Eigenvalue(_matrix, task);
    }
}
