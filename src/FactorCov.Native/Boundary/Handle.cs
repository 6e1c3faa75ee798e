using System.Runtime.CompilerServices;

namespace FactorCov.Native;

/// <summary>C's pointer to an opaque type. It is a number in <see cref="Handles"/>, not an address.</summary>
internal readonly struct Handle<T>(ulong value)
    where T : class
{
    public ulong Value => value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Required(string name) => Handles.Find(value) as T ?? throw Handles.Refuse(value, name, typeof(T));

    public T? Optional(string name) => value == 0 ? null : Required(name);
}
