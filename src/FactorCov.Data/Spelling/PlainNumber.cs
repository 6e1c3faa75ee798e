using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace FactorCov.Data;

/// <summary>
/// Parses a number as programs write it, straight from UTF-8, to the very double that <see cref="NumberText"/> gives.
/// It declines whatever it cannot prove, and leaves that to <see cref="NumberText"/>.
/// </summary>
internal static class PlainNumber
{
    /// <summary>Digits are read a word at a time, so this many bytes must follow a number.</summary>
    public const int Padding = 16;

    /// <summary>A decimal mark that no UTF-8 text holds, so that only whole numbers are taken.</summary>
    private const byte NoMark = 0xFF;

    private const int MostDigits = 19;
    private const int LargestExactPower = 22;
    private const ulong LargestExactInteger = 1UL << 53;

    private static ReadOnlySpan<uint> Shifts =>
        [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

    private static ReadOnlySpan<double> Powers =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22,
    ];

    /// <summary>The byte before a fraction. A mark that also separates cells is not plain.</summary>
    public static byte Point(DecimalMark mark, char separator) => mark switch
    {
        DecimalMark.Point => (byte)'.',
        DecimalMark.Comma when separator != ',' => (byte)',',
        _ => NoMark,
    };

    /// <summary>Reads the number that starts at <paramref name="at"/>, and returns where it ends, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Read(ReadOnlySpan<byte> text, int at, byte point, out double value)
    {
        long negative = text[at] == '-' ? 1 : 0;
        int first = at + (int)negative;
        ulong digits = 0;
        at = AppendDigits(text, first, ref digits);
        int count = at - first, decimals = 0;
        if (text[at] == point)
        {
            int fraction = at + 1;
            at = AppendDigits(text, fraction, ref digits);
            decimals = at - fraction;
            count += decimals;
        }

        if ((text[at] | 0x20) == 'e')
        {
            (at, int exponent) = ReadExponent(text, at + 1);
            decimals -= exponent;
        }

        if (count == 0 || (uint)decimals > LargestExactPower
            || (count > MostDigits && count - LeadingZeros(text[first..at], point) > MostDigits))
        {
            value = 0;
            return -1;
        }

        // Both operands are exact, so the division's one rounding is the right one.
        double size = digits <= LargestExactInteger
            ? (long)digits / Powers[decimals]
            : Divide(digits, Powers[decimals]);

        // The signs of returns are coin tosses, which a branch would pay for.
        value = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(size) | (negative << 63));
        return double.IsNaN(size) ? -1 : at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int AppendDigits(ReadOnlySpan<byte> text, int at, ref ulong digits)
    {
        while (true)
        {
            // Digits become 0 to 9. Any other byte has its top bit set, or gains it from the sum.
            ulong word = BinaryPrimitives.ReadUInt64LittleEndian(text.Slice(at, sizeof(ulong))) ^ 0x3030303030303030;
            ulong others = ((word + 0x7676767676767676) | word) & 0x8080808080808080;
            int count = BitOperations.TrailingZeroCount(others) >> 3;
            if (count == 0)
            {
                return at;
            }

            // Neighbours are joined into pairs, fours and an eight.
            word <<= 64 - (8 * count);
            word = ((word * 10) + (word >> 8)) & 0x00FF00FF00FF00FF;
            word = ((word * 100) + (word >> 16)) & 0x0000FFFF0000FFFF;
            digits = (digits * Shifts[count]) + (uint)((word * 10_000) + (word >> 32));
            at += count;
            if (count < sizeof(ulong))
            {
                return at;
            }
        }
    }

    // An exponent that is absent or long comes back too large to be taken.
    private static (int End, int Exponent) ReadExponent(ReadOnlySpan<byte> text, int at)
    {
        int first = text[at] is (byte)'-' or (byte)'+' ? at + 1 : at;
        ulong size = 0;
        int end = AppendDigits(text, first, ref size);
        return (end, end - first is < 1 or > 3 ? -short.MaxValue : text[at] == '-' ? -(int)size : (int)size);
    }

    private static int LeadingZeros(ReadOnlySpan<byte> number, byte point)
    {
        int zeros = 0;
        for (int at = 0; at < number.Length && (number[at] == '0' || number[at] == point); at++)
        {
            zeros += number[at] == '0' ? 1 : 0;
        }

        return zeros;
    }

    /// <summary>
    /// Divides up to 64 bits. The leading 53 leave an exact remainder, which with the last 11 gives a correction that
    /// is good to two roundings. NaN if an error far larger than that could change the sum, as it could near a tie.
    /// </summary>
    private static double Divide(ulong digits, double power)
    {
        const double Doubt = 1e-12;
        double leading = (long)(digits >> 11) * 2048.0, quotient = leading / power;
        double correction = (Math.FusedMultiplyAdd(-quotient, power, leading) + (long)(digits & 2047)) / power;
        double sum = quotient + (correction * (1 - Doubt));
        return sum == quotient + (correction * (1 + Doubt)) ? sum : double.NaN;
    }
}
