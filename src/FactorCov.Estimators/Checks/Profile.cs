using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FactorCov;

/// <summary>
/// What one reading of an asset's returns shows: enough to clear nearly every asset, so that only suspects are read
/// again. A value that would overflow the sums counts as missing, since the fit refuses it afterwards.
/// </summary>
internal readonly record struct Profile
{
    /// <summary>Fewer returns than this show no pattern.</summary>
    public const int FewestReturns = 8;

    /// <summary>A step between returns is quiet below this share of <see cref="Reach"/>, as a rate's is.</summary>
    public const double QuietStep = 0.06;

    /// <summary>A risk-free rate is at most this share of the reach, even 16% a year in monthly data.</summary>
    public const double HighestRate = 0.5;

    /// <summary>And at least minus this share, since rates have been a little below 0.</summary>
    public const double LowestRate = 0.01;

    /// <summary>Returns are capped at this multiple of <see cref="Size"/>, or one tick would be all of it.</summary>
    public const double Outlier = 16;

    private const int Lanes = 4;

    /// <summary>The first day with a return.</summary>
    public int First { get; init; }

    /// <summary>The day after the last with a return.</summary>
    public int End { get; init; }

    /// <summary>The number of returns.</summary>
    public int Known { get; init; }

    public int Zeros { get; init; }

    /// <summary>The largest gain, or 0.</summary>
    public double Highest { get; init; }

    /// <summary>The largest loss as a negative number, or 0.</summary>
    public double Lowest { get; init; }

    /// <summary>The mean size of the returns other than 0, which a few wild ones do not sway.</summary>
    public double Size { get; init; }

    /// <summary>The mean step from one return to the next. For noise it is 1.4 times the size.</summary>
    public double Step { get; init; }

    /// <summary>The longest run of steps that are quiet or span a gap. Runs under three may be missed.</summary>
    public int LongestQuiet { get; init; }

    /// <summary>The returns that an unchanged price could give.</summary>
    public int SmallLosses { get; init; }

    /// <summary>Their mirror image. An asset that trades has about as many of each.</summary>
    public int SmallGains { get; init; }

    public double Largest => Math.Max(Highest, -Lowest);

    /// <summary>Whether each return is close to the one before, as a rate of interest is.</summary>
    public bool IsSmooth => Known >= FewestReturns && Step <= Size / 4 && Known * 2 > End - First;

    /// <summary>Whether the asset moves as a risky one does.</summary>
    public bool Moves => Size > 0 && !IsSmooth;

    /// <summary>The size of a move, even if most days hold nothing but the risk-free rate.</summary>
    public double Reach => Math.Max(Size, Math.Min(Largest / Outlier, 4 * Size));

    public static Profile Of(ReadOnlySpan<double> returns)
    {
        (int first, int end) = (0, returns.Length);
        while (first < end && !double.IsFinite(returns[first]))
        {
            first++;
        }

        while (end > first && !double.IsFinite(returns[end - 1]))
        {
            end--;
        }

        returns = returns[first..end];
        return end == first ? default : Steps(returns, Sizes(returns)) with { First = first, End = end };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Profile Sizes(ReadOnlySpan<double> returns)
    {
        SizeSums sums = default;
        foreach (Vector256<double> x in Whole(returns))
        {
            sums.Add(x);
        }

        sums.Add(Rest(returns));
        (Vector256<double> highest, Vector256<double> lowest) = (sums.Highest, sums.Lowest);
        Profile profile = new()
        {
            Known = (int)Vector256.Sum(sums.Known),
            Zeros = (int)Vector256.Sum(sums.Zeros),
            Highest = Math.Max(Math.Max(highest[0], highest[1]), Math.Max(highest[2], highest[3])),
            Lowest = Math.Min(Math.Min(lowest[0], lowest[1]), Math.Min(lowest[2], lowest[3])),
        };

        // The first guess leaves the largest out, since in a short history it would raise the cap above itself.
        int moves = profile.Known - profile.Zeros;
        double size = moves < 2 ? profile.Largest : (Vector256.Sum(sums.Sizes) - profile.Largest) / (moves - 1);
        for (int round = 0; round < 2 && profile.Largest > 2 * Outlier * size; round++)
        {
            size = Math.Min(size, CappedSum(returns, Outlier * size) / moves);
        }

        return profile with { Size = size };
    }

    private static double CappedSum(ReadOnlySpan<double> returns, double cap)
    {
        Vector256<double> Capped(Vector256<double> x) =>
            Vector256.MinNative(Vector256.Abs(x), Vector256.Create(cap)) & IsKnown(x);
        Vector256<double> sum = Capped(Rest(returns));
        foreach (Vector256<double> x in Whole(returns))
        {
            sum += Capped(x);
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Profile Steps(ReadOnlySpan<double> returns, Profile profile)
    {
        StepSums sums = new(profile.Reach);
        ReadOnlySpan<Vector256<double>> earlier = Whole(returns[..^1]), later = Whole(returns[1..]);
        for (int k = 0; k < later.Length; k++)
        {
            sums.Add(earlier[k], later[k]);
        }

        sums.Add(Rest(returns[..^1]), Rest(returns[1..]));
        return profile with
        {
            Step = Vector256.Sum(sums.Path) / Math.Max(1, profile.Known - profile.Zeros - 1),
            LongestQuiet = sums.Longest,
            SmallLosses = (int)Vector256.Sum(sums.Smalls - sums.Gains),
            SmallGains = (int)Vector256.Sum(sums.Gains),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector256<double>> Whole(ReadOnlySpan<double> returns) =>
        MemoryMarshal.Cast<double, Vector256<double>>(returns);

    /// <summary>The days that fill no whole vector, made up with missing ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Rest(ReadOnlySpan<double> returns) => (returns.Length % Lanes) switch
    {
        0 => Vector256.Create(double.NaN),
        1 => Vector256.Create(returns[^1], double.NaN, double.NaN, double.NaN),
        2 => Vector256.Create(returns[^2], returns[^1], double.NaN, double.NaN),
        _ => Vector256.Create(returns[^3], returns[^2], returns[^1], double.NaN),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> IsKnown(Vector256<double> x) =>
        Vector256.LessThan(Vector256.Abs(x), Vector256.Create(1e100));

    // A comparison gives -1 where it holds, so subtracting it counts.
    private struct SizeSums
    {
        public Vector256<double> Sizes, Highest, Lowest;
        public Vector256<long> Known, Zeros;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector256<double> x)
        {
            Vector256<double> isKnown = IsKnown(x);
            Known -= isKnown.AsInt64();
            Zeros -= Vector256.Equals(x, default).AsInt64();
            x &= isKnown;
            Sizes += Vector256.Abs(x);
            Highest = Vector256.MaxNative(Highest, x);
            Lowest = Vector256.MinNative(Lowest, x);
        }
    }

    private struct StepSums(double reach)
    {
        public Vector256<double> Path;
        public Vector256<long> Smalls, Gains;
        public int Longest;

        private readonly Vector256<double> _quiet = Vector256.Create(QuietStep * reach);
        private readonly Vector256<double> _small = Vector256.Create(HighestRate * reach);
        private readonly Vector256<double> _nothing = Vector256.Create(LowestRate * reach);
        private int _run;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector256<double> before, Vector256<double> x)
        {
            Vector256<double> step = Vector256.Abs(x - before);
            Vector256<double> isSmall = Vector256.LessThanOrEqual(Vector256.Abs(x), _small);
            Smalls -= isSmall.AsInt64();
            Gains -= (isSmall & Vector256.GreaterThan(x, _nothing)).AsInt64();
            Path += step & Vector256.GreaterThan(step, default);

            // One bit for each loud step. Quiet steps before the first loud one extend the run so far, and those after
            // the last start a new run. This has no branch, since loud steps come at random.
            uint ends = Vector256.GreaterThan(step, _quiet).ExtractMostSignificantBits();
            int extended = _run + BitOperations.TrailingZeroCount(ends | (1u << Lanes));
            Longest = extended > Longest ? extended : Longest;
            _run = (_run & (((int)ends - 1) >> 31)) + BitOperations.LeadingZeroCount(ends) - (32 - Lanes);
        }
    }
}
