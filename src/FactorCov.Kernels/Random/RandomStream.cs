using System.Numerics;

namespace FactorCov.Kernels;

/// <summary>
/// Seeded random numbers (xoshiro256++) that allocate nothing and do not change with the runtime's version.
/// Streams with one seed and different numbers are independent, so parallel tasks can each have their own.
/// </summary>
internal struct RandomStream
{
    private ulong _a, _b, _c, _d;
    private double? _spareNormal;

    public RandomStream(long seed, long stream = 0)
    {
        ulong state = Mix(Mix((ulong)seed) + (ulong)stream);
        (_a, _b, _c, _d) = (Mix(state), Mix(state + 1), Mix(state + 2), Mix(state + 3));
    }

    /// <summary>SplitMix64's scrambler: neighbouring inputs give unrelated outputs.</summary>
    public static ulong Mix(ulong bits)
    {
        bits = (bits + 1) * 0x9E37_79B9_7F4A_7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58_476D_1CE4_E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D0_49BB_1331_11EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>Uniform on [0, 1).</summary>
    public double NextUniform()
    {
        ulong bits = BitOperations.RotateLeft(_a + _d, 23) + _a, shifted = _b << 17;
        _c ^= _a;
        _d ^= _b;
        _b ^= _c;
        _a ^= _d;
        _c ^= shifted;
        _d = BitOperations.RotateLeft(_d, 45);
        return (long)(bits >> 11) * (1.0 / (1L << 53));
    }

    /// <summary>Standard normal, by Marsaglia's polar method.</summary>
    public double NextNormal()
    {
        if (_spareNormal is double spare)
        {
            _spareNormal = null;
            return spare;
        }

        double x, y, radius;
        do
        {
            (x, y) = ((2 * NextUniform()) - 1, (2 * NextUniform()) - 1);
            radius = (x * x) + (y * y);
        }
        while (radius is >= 1 or 0);

        double scale = Math.Sqrt(-2 * Math.Log(radius) / radius);
        _spareNormal = y * scale;
        return x * scale;
    }

    public void FillNormal(Span<double> destination)
    {
        foreach (ref double value in destination)
        {
            value = NextNormal();
        }
    }
}
