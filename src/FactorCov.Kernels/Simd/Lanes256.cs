using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FactorCov.Kernels;

/// <summary>An AVX2 register.</summary>
internal readonly unsafe struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> _value = value;

    public static int Count => Vector256<double>.Count;

    public static bool HasManyRegisters => false;

    public static bool HasFastIntegers => Avx2.IsSupported;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left._value - right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator /(Lanes256 left, Lanes256 right) => new(left._value / right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Load(void* source) => new(Vector256.Load((double*)source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes256 value, void* destination) => value._value.Store((double*)destination);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Broadcast(double value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 BroadcastWord(int value) => new(Vector256.Create(value).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 left, Lanes256 right, Lanes256 sum) =>
        new(Vector256.MultiplyAddEstimate(left._value, right._value, sum._value));

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Lanes256 value) => Vector256.Sum(value._value);

    [MethodImpl(AggressiveInlining)]
    public static uint AtLeast(Lanes256 left, Lanes256 right) =>
        Vector256.GreaterThanOrEqual(left._value, right._value).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 MultiplyAddShorts(Lanes256 left, Lanes256 right, Lanes256 sum)
    {
        Vector256<int> pairs = Avx2.MultiplyAddAdjacent(left._value.AsInt16(), right._value.AsInt16());
        return new((pairs + sum._value.AsInt32()).AsDouble());
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 MultiplyAddBytes(Lanes256 left, Lanes256 right, Lanes256 sum)
    {
        Vector256<short> pairs = Avx2.MultiplyAddAdjacent(left._value.AsByte(), right._value.AsSByte());
        return new(Avx2.AddSaturate(pairs.AsUInt16(), sum._value.AsUInt16()).AsDouble());
    }

    [MethodImpl(AggressiveInlining)]
    public static uint SquareAtLeast(Lanes256 integers, float margin, Lanes256 tallies, float slope)
    {
        Vector256<int> both = tallies._value.AsInt32();
        Vector256<float> x =
            Vector256.Abs(Vector256.ConvertToSingle(integers._value.AsInt32())) + Vector256.Create(margin);
        Vector256<float> y = Vector256.ConvertToSingle((both & Vector256.Create(0xFFFF)) + (both >>> 16));
        return Vector256.GreaterThanOrEqual(x * x, y * slope).ExtractMostSignificantBits();
    }
}
