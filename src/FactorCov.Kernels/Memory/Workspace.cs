using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FactorCov.Kernels;

/// <summary>
/// One thread's scratch memory, handed out like a stack. It allocates only to outgrow every earlier use.
/// Scratch starts on a cache line, holds junk, and never moves, so a pointer into it needs no pinning.
/// </summary>
internal sealed unsafe class Workspace
{
    [ThreadStatic]
    private static Workspace? _ofThisThread;

    private readonly List<long[]> _chunks = [];
    private Position _top;

    /// <summary>For queries, whose callers should not have to carry scratch around.</summary>
    public static Workspace OfThisThread => _ofThisThread ??= new Workspace();

    /// <summary>The memory held.</summary>
    public long Bytes { get; private set; }

    /// <summary>The most scratch that has been in use at once.</summary>
    public long PeakBytes { get; private set; }

    /// <summary>Everything taken after this call is given back when the frame is disposed.</summary>
    public Frame Enter() => new(this);

    /// <summary>Enters this thread's workspace. The frame then stands in for it.</summary>
    public static Frame Borrow() => OfThisThread.Enter();

    /// <summary>Makes sure that any use which peaks at <paramref name="bytes"/> will not allocate.</summary>
    public void Reserve(long bytes)
    {
        Guard.That(_top.InUse == 0);
        if (bytes > 0 && (_chunks.Count == 0 || Capacity(_chunks[0]) < bytes))
        {
            _chunks.Clear();
            Bytes = 0;
            AddChunk(bytes);
        }
    }

    public Span<T> Take<T>(int count)
        where T : unmanaged
    {
        Guard.That(count >= 0);
        long bytes = Aligned.SizeOf<T>(count);
        (int chunk, long offset, long inUse) = _top;
        while (chunk < _chunks.Count && offset + bytes > Capacity(_chunks[chunk]))
        {
            (chunk, offset) = (chunk + 1, 0);
        }

        if (chunk == _chunks.Count)
        {
            AddChunk(Math.Max(bytes, Math.Min(Bytes, 1 << 22)));
        }

        _top = new Position(chunk, offset + bytes, inUse + bytes);
        PeakBytes = Math.Max(PeakBytes, _top.InUse);

        // A reference rather than a pointer, so that the span keeps its chunk alive.
        ref long origin = ref MemoryMarshal.GetArrayDataReference(_chunks[chunk]);
        offset += Aligned.BytesToLine(Unsafe.AsPointer(ref origin));
        return MemoryMarshal.CreateSpan(
            ref Unsafe.As<long, T>(ref Unsafe.AddByteOffset(ref origin, (nint)offset)), count);
    }

    public Span<T> Take<T>(int count, T fill)
        where T : unmanaged
    {
        Span<T> items = Take<T>(count);
        items.Fill(fill);
        return items;
    }

    public T* TakePointer<T>(int count)
        where T : unmanaged => (T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(Take<T>(count)));

    public MatrixSpan TakeMatrix(int rows, int columns)
    {
        int stride = Aligned.Stride(rows);
        return new MatrixSpan(Take<double>(checked(stride * columns)), rows, columns, stride);
    }

    private static long Capacity(long[] chunk) => ((long)chunk.Length * sizeof(long)) - Aligned.LineBytes;

    private void AddChunk(long bytes)
    {
        long words = (Aligned.WithSpare(bytes) + Aligned.LineBytes) / sizeof(long);
        _chunks.Add(LargePages.Allocate<long>(checked((int)words)));
        Bytes += words * sizeof(long);
    }

    public readonly ref struct Frame(Workspace workspace)
    {
        private readonly Position _top = workspace._top;

        private Workspace Owner => workspace;

        public static implicit operator Workspace(Frame frame) => frame.Owner;

        public Span<T> Take<T>(int count)
            where T : unmanaged => workspace.Take<T>(count);

        public Span<T> Take<T>(int count, T fill)
            where T : unmanaged => workspace.Take(count, fill);

        public MatrixSpan TakeMatrix(int rows, int columns) => workspace.TakeMatrix(rows, columns);

        public void Dispose() => workspace._top = _top;
    }

    private readonly record struct Position(int Chunk, long Offset, long InUse);
}
