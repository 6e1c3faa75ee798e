using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace FactorCov.Testing;

/// <summary>Tolerance checks. Each asserts that the error is small, so that NaN fails.</summary>
public static class Close
{
    /// <summary>The error is at most the tolerance times the expected value, or times a given scale.</summary>
    public static void To(double expected, double actual, double tolerance, double? scale = null) => Assert.True(
        Math.Abs(expected - actual) <= tolerance * (scale ?? Math.Abs(expected)),
        Invariant($"Expected {expected}, got {actual}."));

    /// <summary>
    /// Every error is at most the tolerance times the largest expected entry, or times a given scale.
    /// </summary>
    public static void To(
        ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double tolerance, double? scale = null)
    {
        Assert.Equal(expected.Length, actual.Length);
        double limit = tolerance * (scale ?? expected.ToArray().Select(Math.Abs).DefaultIfEmpty().Max());
        for (int i = 0; i < expected.Length; i++)
        {
            if (!(Math.Abs(expected[i] - actual[i]) <= limit))
            {
                Assert.Fail(Invariant($"At {i}: expected {expected[i]}, got {actual[i]}, more than {limit} apart."));
            }
        }
    }

    public static void To(Matrix<double> expected, Matrix<double> actual, double tolerance, double? scale = null)
    {
        Assert.Equal(expected.RowCount, actual.RowCount);
        To(expected.ToColumnMajorArray(), actual.ToColumnMajorArray(), tolerance, scale);
    }

    /// <summary>Entry (i, j) is judged beside sqrt(expected_ii expected_jj), so that small assets count too.</summary>
    public static void AsCorrelations(Matrix<double> expected, Matrix<double> actual, double tolerance)
    {
        Vector<double> scales = expected.Diagonal().PointwiseSqrt();
        Matrix<double> outer = scales.OuterProduct(scales);
        To(expected.PointwiseDivide(outer), actual.PointwiseDivide(outer), tolerance, scale: 1);
    }

    public static void AtMost(double limit, double actual) =>
        Assert.True(actual <= limit, Invariant($"{actual} is above {limit}."));

    public static void AtLeast(double limit, double actual) =>
        Assert.True(actual >= limit, Invariant($"{actual} is below {limit}."));
}
