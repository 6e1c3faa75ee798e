using System.IO.Hashing;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Writes the fields of a saved file in blocks, and keeps their checksum. It never seeks the file.</summary>
internal sealed class FieldWriter(Stream file) : BinaryWriter(new MemoryStream())
{
    private const int BlockBytes = 16 << 10;

    private readonly XxHash64 _hash = new();
    private long _sent;

    public long Bytes => _sent + Block.Length;

    private MemoryStream Block => (MemoryStream)OutStream;

    /// <summary>Here and below, the value is never negative, so -1 stands for none.</summary>
    public void WriteOptional(int? value) => Write(value ?? -1);

    public void WriteOptional(double? value) => Write(value ?? -1);

    public void WriteOptional(DateTime? date) => Write(date?.Ticks ?? -1);

    public void WriteTexts(params IEnumerable<string?> texts)
    {
        foreach (byte[] bytes in texts.Select(text => FieldReader.Text.GetBytes(text ?? "")))
        {
            Write(bytes.Length);
            Write(bytes);
        }
    }

    public void WriteNumbers(params ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            Write(value);
        }

        if (Block.Length >= BlockBytes)
        {
            SendBlock();
        }
    }

    public void WriteNumbers(MatrixView matrix)
    {
        for (int column = 0; column < matrix.Columns; column++)
        {
            WriteNumbers(matrix.Column(column));
        }
    }

    /// <summary>Writes the checksum of every byte so far, and sends them all to the file.</summary>
    public void WriteChecksum()
    {
        SendBlock();
        Write(_hash.GetCurrentHashAsUInt64());
        SendBlock();
    }

    private void SendBlock()
    {
        _hash.Append(Block.GetBuffer().AsSpan(0, (int)Block.Length));
        Block.WriteTo(file);
        _sent = Bytes;
        Block.SetLength(0);
    }
}
