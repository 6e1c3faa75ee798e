using System.Buffers.Binary;
using System.IO.Hashing;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Writes the fields of a saved file, and keeps their checksum. It never seeks.</summary>
internal sealed class FieldWriter(Stream stream)
{
    private readonly XxHash64 _hash = new();
    private readonly byte[] _block = new byte[16 << 10];
    private int _used;

    public long Bytes { get; private set; }

    public void Write(byte value) => Next(1)[0] = value;

    public void Write(bool value) => Write((byte)(value ? 1 : 0));

    public void Write(int value) => BinaryPrimitives.WriteInt32LittleEndian(Next(sizeof(int)), value);

    public void Write(long value) => BinaryPrimitives.WriteInt64LittleEndian(Next(sizeof(long)), value);

    public void Write(double value) => BinaryPrimitives.WriteDoubleLittleEndian(Next(sizeof(double)), value);

    /// <summary>Here and below, the value is never negative, so -1 stands for none.</summary>
    public void Write(int? value) => Write(value ?? -1);

    public void Write(double? value) => Write(value ?? -1);

    public void Write(DateTime? date) => Write(date?.Ticks ?? -1);

    public void Write(string? text)
    {
        byte[] bytes = FieldReader.Text.GetBytes(text ?? "");
        Write(bytes.Length);
        Write(bytes);
    }

    public void Write(byte[] bytes) => Array.ForEach(bytes, Write);

    public void WriteNames(IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            Write(name);
        }
    }

    public void Write(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            Write(value);
        }
    }

    public void Write(MatrixView matrix)
    {
        for (int column = 0; column < matrix.Columns; column++)
        {
            Write(matrix.Column(column));
        }
    }

    /// <summary>Writes the checksum of every byte so far, and passes them all on to the stream.</summary>
    public void WriteChecksum()
    {
        Drain();
        Write((long)_hash.GetCurrentHashAsUInt64());
        Drain();
    }

    private Span<byte> Next(int bytes)
    {
        if (_used + bytes > _block.Length)
        {
            Drain();
        }

        (_used, Bytes) = (_used + bytes, Bytes + bytes);
        return _block.AsSpan(_used - bytes, bytes);
    }

    private void Drain()
    {
        _hash.Append(_block.AsSpan(0, _used));
        stream.Write(_block, 0, _used);
        _used = 0;
    }
}
