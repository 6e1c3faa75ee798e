using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FactorCov.Kernels;

/// <summary>An AVX-512 register.</summary>
internal readonly unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> _value = value;

    public static int Count => Vector512<double>.Count;

    public static bool HasManyRegisters => true;

    public static bool HasFastIntegers => Avx512BW.IsSupported;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left._value - right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left._value / right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Load(void* source) => new(Vector512.Load((double*)source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes512 value, void* destination) => value._value.Store((double*)destination);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Broadcast(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 BroadcastWord(int value) => new(Vector512.Create(value).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 left, Lanes512 right, Lanes512 sum) =>
        new(Vector512.MultiplyAddEstimate(left._value, right._value, sum._value));

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Lanes512 value) => Vector512.Sum(value._value);

    [MethodImpl(AggressiveInlining)]
    public static uint AtLeast(Lanes512 left, Lanes512 right) =>
        (uint)Vector512.GreaterThanOrEqual(left._value, right._value).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MultiplyAddShorts(Lanes512 left, Lanes512 right, Lanes512 sum)
    {
        Vector512<int> pairs = Avx512BW.MultiplyAddAdjacent(left._value.AsInt16(), right._value.AsInt16());
        return new((pairs + sum._value.AsInt32()).AsDouble());
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MultiplyAddBytes(Lanes512 left, Lanes512 right, Lanes512 sum)
    {
        Vector512<short> pairs = Avx512BW.MultiplyAddAdjacent(left._value.AsByte(), right._value.AsSByte());
        return new(Avx512BW.AddSaturate(pairs.AsUInt16(), sum._value.AsUInt16()).AsDouble());
    }

    [MethodImpl(AggressiveInlining)]
    public static uint SquareAtLeast(Lanes512 integers, float margin, Lanes512 tallies, float slope)
    {
        Vector512<int> both = tallies._value.AsInt32();
        Vector512<float> x =
            Vector512.Abs(Vector512.ConvertToSingle(integers._value.AsInt32())) + Vector512.Create(margin);
        Vector512<float> y = Vector512.ConvertToSingle((both & Vector512.Create(0xFFFF)) + (both >>> 16));
        return (uint)Vector512.GreaterThanOrEqual(x * x, y * slope).ExtractMostSignificantBits();
    }
}
