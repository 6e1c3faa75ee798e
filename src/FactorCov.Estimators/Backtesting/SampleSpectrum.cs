using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The non-zero eigenvalues and eigenvectors of X' X, where X is the demeaned returns of the assets that have no gaps.
/// </summary>
internal sealed class SampleSpectrum
{
    private readonly double[] _vectors = [];

    public SampleSpectrum(MatrixView returns, IReadOnlyList<int> columns, WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan x = scratch.TakeMatrix(returns.Rows, returns.Columns);
        Span<double> dayLengths = scratch.Take(returns.Rows, 0.0);
        List<int> complete = [];
        for (int column = 0; column < returns.Columns; column++)
        {
            if (TensorPrimitives.Average(returns.Column(column)) is double mean and not double.NaN)
            {
                Span<double> series = x.Column(complete.Count);
                TensorPrimitives.Subtract(returns.Column(column), mean, series);
                TensorPrimitives.MultiplyAdd(series, series, dayLengths, dayLengths);
                complete.Add(columns[column]);
            }
        }

        (Columns, Days, SumOfFourthPowers) = ([.. complete], returns.Rows, TensorPrimitives.SumOfSquares(dayLengths));
        if (Assets == 0)
        {
            return;
        }

        x = x.ColumnRange(0, Assets);
        SymmetricEigen eigen = new(Gram.Smaller(x, team).Lower, scratch);
        Values = new double[Math.Min(Days - 1, eigen.CountAbove(1e-13 * eigen.Value(0)))];
        _vectors = new double[Assets * Values.Length];
        MatrixSpan vectors = new(_vectors, Assets, Values.Length);
        if (Assets < Days)
        {
            eigen.Leading(Values, vectors, team);
            return;
        }

        MatrixSpan scores = scratch.TakeMatrix(Days, Values.Length);
        eigen.Leading(Values, scores, team);
        KernelSet.Widest.Multiply(x.Transposed, scores, vectors, Update.Overwrite, scratch);
        for (int k = 0; k < Values.Length; k++)
        {
            GramSchmidt.Normalize(vectors.Column(k));
        }
    }

    /// <summary>Each asset's column in the whole data.</summary>
    public int[] Columns { get; }

    public int Assets => Columns.Length;

    public int Days { get; }

    /// <summary>In descending order.</summary>
    public double[] Values { get; } = [];

    public MatrixView Vectors => new(_vectors, Assets, Values.Length);

    /// <summary>The sum over days of |x_t|^4.</summary>
    public double SumOfFourthPowers { get; }
}
