using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace FactorCov.Kernels;

/// <summary>An SSE or Arm NEON register, or the runtime's emulation of one.</summary>
internal readonly unsafe struct Lanes128(Vector128<double> value) : ILanes<Lanes128>
{
    private readonly Vector128<double> _value = value;

    public static int Count => Vector128<double>.Count;

    public static bool HasManyRegisters => AdvSimd.Arm64.IsSupported;

    public static bool HasFastIntegers => Ssse3.IsSupported || AdvSimd.Arm64.IsSupported;

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator -(Lanes128 left, Lanes128 right) => new(left._value - right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator /(Lanes128 left, Lanes128 right) => new(left._value / right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Load(void* source) => new(Vector128.Load((double*)source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes128 value, void* destination) => value._value.Store((double*)destination);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Broadcast(double value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 BroadcastWord(int value) => new(Vector128.Create(value).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 left, Lanes128 right, Lanes128 sum) =>
        new(Vector128.MultiplyAddEstimate(left._value, right._value, sum._value));

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Lanes128 value) => Vector128.Sum(value._value);

    [MethodImpl(AggressiveInlining)]
    public static uint AtLeast(Lanes128 left, Lanes128 right) =>
        Vector128.GreaterThanOrEqual(left._value, right._value).ExtractMostSignificantBits();

    /// <summary>Arm multiplies half a register at a time, so it wants the low halves before the high ones.</summary>
    public static void ArrangeShorts(Span<Lanes128> vectors)
    {
        if (AdvSimd.Arm64.IsSupported)
        {
            foreach (ref Lanes128 vector in vectors)
            {
                Vector128<short> halves = vector._value.AsInt16();
                vector = new(Vector128.Shuffle(halves, Vector128.Create(0, 2, 4, 6, 1, 3, 5, 7)).AsDouble());
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 MultiplyAddShorts(Lanes128 left, Lanes128 right, Lanes128 sum)
    {
        if (AdvSimd.Arm64.IsSupported)
        {
            Vector128<int> lows = AdvSimd.MultiplyBySelectedScalarWideningLowerAndAdd(
                sum._value.AsInt32(), left._value.AsInt16().GetLower(), right._value.AsInt16(), 0);
            return new(AdvSimd.MultiplyBySelectedScalarWideningUpperAndAdd(
                lows, left._value.AsInt16(), right._value.AsInt16(), 1).AsDouble());
        }

        Vector128<int> pairs = Ssse3.MultiplyAddAdjacent(left._value.AsInt16(), right._value.AsInt16());
        return new((pairs + sum._value.AsInt32()).AsDouble());
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 MultiplyAddBytes(Lanes128 left, Lanes128 right, Lanes128 sum)
    {
        if (Dp.IsSupported)
        {
            return new(Dp.DotProduct(sum._value.AsUInt32(), left._value.AsByte(), right._value.AsByte()).AsDouble());
        }

        if (AdvSimd.Arm64.IsSupported)
        {
            Vector128<ushort> twos = AdvSimd.Arm64.AddPairwise(
                AdvSimd.MultiplyWideningLower(left._value.AsByte().GetLower(), right._value.AsByte().GetLower()),
                AdvSimd.MultiplyWideningUpper(left._value.AsByte(), right._value.AsByte()));
            return new(AdvSimd.AddPairwiseWideningAndAdd(sum._value.AsUInt32(), twos).AsDouble());
        }

        Vector128<short> pairs = Ssse3.MultiplyAddAdjacent(left._value.AsByte(), right._value.AsSByte());
        return new(Ssse3.AddSaturate(pairs.AsUInt16(), sum._value.AsUInt16()).AsDouble());
    }

    [MethodImpl(AggressiveInlining)]
    public static uint SquareAtLeast(Lanes128 integers, float margin, Lanes128 tallies, float slope)
    {
        Vector128<int> both = tallies._value.AsInt32();
        Vector128<float> x =
            Vector128.Abs(Vector128.ConvertToSingle(integers._value.AsInt32())) + Vector128.Create(margin);
        Vector128<float> y = Vector128.ConvertToSingle(
            AdvSimd.Arm64.IsSupported ? both : (both & Vector128.Create(0xFFFF)) + (both >>> 16));
        return Vector128.GreaterThanOrEqual(x * x, y * slope).ExtractMostSignificantBits();
    }
}
