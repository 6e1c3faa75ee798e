using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace FactorCov.Native;

/// <summary>The checks that turn C's pointers and numbers into arguments. Each names what it refuses.</summary>
internal static unsafe class Arguments
{
    /// <summary>FC_AUTO.</summary>
    public const int Auto = -1;

    /// <summary>Leaves a result that a caller who ignores the status cannot take for an answer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Blank<T>(T* result)
        where T : unmanaged
    {
        if (result is not null)
        {
            *result = typeof(T) == typeof(double) ? (T)(object)double.NaN : default;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T One<T>(T* item, string name)
        where T : unmanaged
    {
        if (item is null)
        {
            throw Null(name);
        }

        return ref *item;
    }

    /// <summary>Where a new object waits for its handle, once there is somewhere to put that.</summary>
    public static ref T Pending<T>(Handle<T>* result, string name, ref T target)
        where T : class
    {
        One(result, name);
        return ref target;
    }

    /// <summary>An empty array may be null.</summary>
    public static Span<T> Many<T>(T* items, nuint length, string name)
        where T : unmanaged => items is null && length > 0 ? throw Null(name) : new(items, Length(length, name));

    public static int Length(UInt128 length, string name) => length <= (uint)Array.MaxLength
        ? (int)length
        : throw new ArgumentException(Invariant($"The length, {length}, is more than an array can have."), name);

    public static T Defined<T>(T value, string name)
        where T : struct, Enum =>
        Enum.IsDefined(value) ? value : throw new ArgumentException($"{value} is none of its choices.", name);

    public static int? UnlessAuto(int value) => value == Auto ? null : value;

    public static double? UnlessAuto(double value) => value == Auto ? null : value;

    public static double? UnlessInfinite(double value) => double.IsPositiveInfinity(value) ? null : value;

    public static ArgumentException Null(string name) => new("The pointer is NULL.", name);
}
