using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>
/// QR by Gram-Schmidt applied twice. The second pass makes Q orthogonal to rounding, as Householder's method does,
/// and Q comes out explicit, one column at a time, so a dependent column is caught where it stands.
/// </summary>
internal static class GramSchmidt
{
    /// <summary>
    /// Removes from the vector its part along an orthonormal basis, and writes that part's coordinates.
    /// </summary>
    public static void Remove(MatrixView basis, Span<double> vector, Span<double> coordinates)
    {
        KernelSet.Widest.Project(basis, vector, coordinates);
        KernelSet.Widest.Combine(-1, basis, coordinates, vector);
    }

    /// <summary>The same, with a second pass for what rounding left.</summary>
    public static void RemoveTwice(MatrixView basis, Span<double> vector, Span<double> coordinates, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> second = scratch.Take<double>(coordinates.Length);
        Remove(basis, vector, coordinates);
        Remove(basis, vector, second);
        TensorPrimitives.Add(coordinates, second, coordinates);
    }

    /// <summary>
    /// Turns a column into the next column of Q, given that those before it are orthonormal, and writes its column of
    /// R to the first <c>column + 1</c> coordinates.
    /// </summary>
    /// <returns>The share of its length that lay outside the earlier columns: near 0 if it depends on them.</returns>
    public static double Extend(MatrixSpan basis, int column, Span<double> coordinates, Workspace scratch)
    {
        Span<double> vector = basis.Column(column);
        double before = TensorPrimitives.Norm(vector);
        RemoveTwice(basis.ColumnRange(0, column), vector, coordinates[..column], scratch);
        return (coordinates[column] = Normalize(vector)) > 0 ? coordinates[column] / before : 0;
    }

    /// <summary>Scales a vector to unit length, unless it is zero, and returns the length it had.</summary>
    public static double Normalize(Span<double> vector)
    {
        double length = TensorPrimitives.Norm(vector);
        if (length > 0)
        {
            TensorPrimitives.Multiply(vector, 1 / length, vector);
        }

        return length;
    }
}
