using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// Checks on the arguments of queries. They are cheap when they pass, and name the asset when they fail.
/// </summary>
internal static class Check
{
    public static int Index(int index, int count, [CallerArgumentExpression(nameof(index))] string name = "") =>
        (uint)index < (uint)count ? index : throw OutOfRange(index, count, name);

    public static void Length(
        ReadOnlySpan<double> span, long expected, [CallerArgumentExpression(nameof(span))] string name = "") =>
        Length(span.Length, expected, name);

    public static void Length(int length, long expected, string name)
    {
        if (length != expected)
        {
            throw WrongLength(length, expected, name);
        }
    }

    /// <summary>One finite value for each name.</summary>
    public static void Finite(
        ReadOnlySpan<double> span, NameList names, [CallerArgumentExpression(nameof(span))] string name = "")
    {
        Length(span, names.Count, name);
        if (!double.IsFinite(TensorPrimitives.SumOfSquares(span)))
        {
            throw NotFinite(span, names, name);
        }
    }

    /// <summary>
    /// Passes on a result that any NaN or infinity in the span would have spoilt, which saves a pass over it.
    /// </summary>
    public static double Result(
        double result,
        ReadOnlySpan<double> span,
        NameList names,
        [CallerArgumentExpression(nameof(span))] string name = "") =>
        double.IsFinite(result) ? result : throw NotFinite(span, names, name);

    /// <summary>Valid indices, each with a finite value.</summary>
    public static void Sparse(
        ReadOnlySpan<int> indices,
        ReadOnlySpan<double> values,
        NameList names,
        [CallerArgumentExpression(nameof(indices))] string indicesName = "",
        [CallerArgumentExpression(nameof(values))] string valuesName = "")
    {
        Length(values, indices.Length, valuesName);
        for (int k = 0; k < indices.Length; k++)
        {
            Index(indices[k], names.Count, indicesName);
            if (!double.IsFinite(values[k]))
            {
                throw NotFinite(values[k], names[indices[k]], valuesName);
            }
        }
    }

    /// <summary>A variance that is negative by rounding is 0. One from an indefinite model is refused.</summary>
    public static double Variance(double variance, bool semidefinite) => variance >= 0 ? variance
        : semidefinite ? 0
        : throw new InvalidOperationException(
            Invariant($"The variance would be {variance:G3}, because the model is not positive definite. ")
            + "Fit with a repair or a higher constant.");

    public static ArgumentException NotFinite(double value, string owner, string name) => new(
        Invariant($"The value for '{owner}' is {value}, which is ")
        + Invariant($"{(double.IsFinite(value) ? "too large" : "not a finite number")}."),
        name);

    public static ArgumentException NotFinite(ReadOnlySpan<double> span, NameList names, string name)
    {
        int worst = TensorPrimitives.IndexOfMaxMagnitude(span);
        return NotFinite(span[worst], names[worst % names.Count], name);
    }

    private static ArgumentException WrongLength(int length, long expected, string name) =>
        new(Invariant($"There are {length} values where the model needs {expected}."), name);

    private static ArgumentOutOfRangeException OutOfRange(int index, int count, string name) =>
        new(name, Invariant($"Index {index} is outside 0 to {count - 1}."));
}
