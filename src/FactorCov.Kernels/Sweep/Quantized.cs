using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FactorCov.Kernels;

/// <summary>
/// Small-integer copies of the series and their squares, and the bound that makes them safe to screen with.
/// </summary>
/// <remarks>
/// <para>
/// A pair is kept only if s^2 &gt;= slope * q (<see cref="SweepInput.Slope"/>), so an upper bound on |s| and a lower
/// bound on q can rule it out. T is the length of a series.
/// </para>
/// <para>
/// <b>The product.</b> Each unit series z becomes the 16-bit x = round(N z) = N z + e. Rounding through single
/// precision leaves |e_t| &lt;= 0.51, so |e| &lt;= E = 0.51 sqrt(T). The integer sum S = x_i . x_j is exact, because by
/// Cauchy-Schwarz no partial sum exceeds (N + E)^2 &lt; 2^31. By the same inequality,
/// |S - N^2 s| = |N z_i . e_j + N z_j . e_i + e_i . e_j| &lt;= 2 N E + E^2 = M.
/// </para>
/// <para>
/// <b>The squares.</b> q = y_i . y_j, where y_t = z_t^2 / sqrt(w_t) is never negative. So it is enough never to round
/// up: b_t = min(floor(B y_t), 127) fits a byte, and its sum Q is at most B^2 q. Overflow can only lower Q:
/// x86 saturates two 16-bit lanes, and Arm wraps a signed 32-bit one, where a negative Q rules nothing out.
/// This holds for any B; the choice only decides how many pairs are ruled out.
/// </para>
/// <para>
/// <b>The test.</b> A kept pair therefore has (|S| + M)^2 &gt;= (slope N^4 / B^2) Q. The factor on the right is
/// lowered by one part in 10^5, which covers the dozen single-precision roundings in b and in the test itself.
/// </para>
/// </remarks>
internal readonly ref struct Quantized
{
    private const double N = 32_000;
    private const int SeriesPerTask = 64;

    public Quantized(SweepInput input, WorkerTeam team)
    {
        // Uncorrelated series have q near 1, so Q comes to half of what x86's two lanes hold. Short series
        // stop sooner, where 127 still stands for 3.7 standard deviations.
        double b = Math.Min(256, 9.25 * Math.Sqrt(input.Length));
        Stride = Padded(input.Length);
        Values = team.Scratch.Take<short>(checked(Stride * input.Count));
        Squares = team.Scratch.Take<byte>(input.Adaptive ? Stride * input.Count : 0);
        Margin = (float)ErrorBound(input.Length);
        Slope = (float)(input.Slope * Math.Pow(N, 4) / (input.Adaptive ? b * b : 1) * (1 - 1e-5));

        Span<float> squareScales = team.Scratch.Take(Stride, 0f);
        for (int t = 0; t < input.Length; t++)
        {
            // A smaller scale only lowers b, so capping it keeps the bound and keeps the product finite.
            squareScales[t] = (float)Math.Min(b * input.Gains[t], 1e30);
        }

        team.Run(new Job(this, input.Series, squareScales), WorkerTeam.TasksFor(input.Count, SeriesPerTask));
    }

    /// <summary>The distance from one series to the next. Zeros fill the gap.</summary>
    public int Stride { get; }

    /// <summary>x.</summary>
    public Span<short> Values { get; }

    /// <summary>b. Empty for the plain spread, where Q is taken as 1.</summary>
    public Span<byte> Squares { get; }

    /// <summary>M.</summary>
    public float Margin { get; }

    /// <summary>The factor on Q in the test.</summary>
    public float Slope { get; }

    /// <summary>
    /// Whether screening can pay. Even unrelated series have |s| near 1 / sqrt(T), so a cut that is not well above
    /// that and the margin lets too many through.
    /// </summary>
    public static bool CanRuleOut(SweepInput input) =>
        Math.Sqrt(input.Slope) - (ErrorBound(input.Length) / (N * N)) > 1.5 / Math.Sqrt(input.Length)
            && input.Slope <= 4;

    public static long Bytes(int length, int count) =>
        (3L * Padded(length) * count) + Aligned.SizeOf<float>(Padded(length));

    private static int Padded(int length) => (length + Aligned.LineBytes - 1) & -Aligned.LineBytes;

    private static double ErrorBound(int length)
    {
        double e = 0.51 * Math.Sqrt(length);
        return (2 * N * e) + (e * e);
    }

    private readonly ref struct Job(Quantized result, MatrixView series, ReadOnlySpan<float> squareScales) : IJob
    {
        private readonly Quantized _result = result;
        private readonly MatrixView _series = series;
        private readonly ReadOnlySpan<float> _squareScales = squareScales;

        public void Run(int task, Workspace scratch)
        {
            int stride = _result.Stride;
            Span<float> single = scratch.Take(stride, 0f);
            for (int i = task * SeriesPerTask; i < Math.Min(_series.Columns, (task + 1) * SeriesPerTask); i++)
            {
                Narrow(_series.Column(i), single);
                Round(single, _result.Values.Slice(i * stride, stride));
                if (!_result.Squares.IsEmpty)
                {
                    FloorSquares(single, _squareScales, _result.Squares.Slice(i * stride, stride));
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Narrow(ReadOnlySpan<double> source, Span<float> destination)
        {
            ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(source);
            Span<Vector<float>> to = MemoryMarshal.Cast<float, Vector<float>>(destination)[..(from.Length / 2)];
            for (int v = 0; v < to.Length; v++)
            {
                to[v] = Vector.Narrow(from[2 * v], from[(2 * v) + 1]);
            }

            for (int t = to.Length * Vector<float>.Count; t < source.Length; t++)
            {
                destination[t] = (float)source[t];
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Round(ReadOnlySpan<float> source, Span<short> destination)
        {
            ReadOnlySpan<Vector<float>> from = MemoryMarshal.Cast<float, Vector<float>>(source);
            Span<Vector<short>> to = MemoryMarshal.Cast<short, Vector<short>>(destination);
            Vector<float> lowSquares = default, highSquares = default;
            for (int v = 0; v < to.Length; v++)
            {
                Vector<float> low = from[2 * v], high = from[(2 * v) + 1];
                lowSquares += low * low;
                highSquares += high * high;
                to[v] = Vector.Narrow(
                    Vector.ConvertToInt32Native(Vector.Round(low * (float)N)),
                    Vector.ConvertToInt32Native(Vector.Round(high * (float)N)));
            }

            // The bound rests on this, and a longer series would overflow without a sign.
            float squaredLength = Vector.Sum(lowSquares + highSquares);
            Guard.That(squaredLength <= 1.01f);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void FloorSquares(ReadOnlySpan<float> source, ReadOnlySpan<float> scales, Span<byte> destination)
        {
            ReadOnlySpan<Vector<float>> z = MemoryMarshal.Cast<float, Vector<float>>(source);
            ReadOnlySpan<Vector<float>> b = MemoryMarshal.Cast<float, Vector<float>>(scales);
            Span<Vector<sbyte>> to = MemoryMarshal.Cast<byte, Vector<sbyte>>(destination);
            for (int v = 0, k = 0; v < to.Length; v++, k += 4)
            {
                to[v] = Vector.Narrow(
                    Vector.Narrow(Floor(z[k], b[k]), Floor(z[k + 1], b[k + 1])),
                    Vector.Narrow(Floor(z[k + 2], b[k + 2]), Floor(z[k + 3], b[k + 3])));
            }

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            static Vector<int> Floor(Vector<float> z, Vector<float> scale) =>
                Vector.ConvertToInt32Native(Vector.MinNative(z * scale * z, new Vector<float>(127)));
        }
    }
}
