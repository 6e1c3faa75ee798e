using System.Buffers;

namespace FactorCov.Native;

/// <summary>The caller's numbers as a <see cref="Memory{T}"/>, which is read only during the caller's call.</summary>
internal sealed unsafe class Borrowed(double* values, int length) : MemoryManager<double>
{
    /// <summary>Empty for a null pointer.</summary>
    public static ReadOnlyMemory<double> At(double* values, int length) =>
        values is null ? default : new Borrowed(values, length).Memory;

    /// <summary>The same for bytes, which must be the caller's and so cannot move.</summary>
    public static Stream Stream(ReadOnlySpan<byte> bytes)
    {
        fixed (byte* first = bytes)
        {
            return first is null ? new MemoryStream() : new UnmanagedMemoryStream(first, bytes.Length);
        }
    }

    public override Span<double> GetSpan() => new(values, length);

    public override MemoryHandle Pin(int elementIndex = 0) => new(values + elementIndex);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
