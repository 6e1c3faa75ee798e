using System.Text;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Reads the fields of a verified file, from the start of its description.</summary>
internal sealed class FieldReader(Stream stream, FileHeader header) : BinaryReader(stream, Text, leaveOpen: true)
{
    public static readonly UTF8Encoding Text = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private readonly long _descriptionEnd = stream.Position + header.DescriptionBytes;

    public FileHeader Header => header;

    public static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new InvalidDataException($"is damaged: {otherwise}");
        }
    }

    public void EndDescription() =>
        Require(BaseStream.Position == _descriptionEnd, "its description has the wrong length");

    public double ReadNumber()
    {
        double value = ReadDouble();
        Require(double.IsFinite(value), "a number is not finite");
        return value;
    }

    public double? ReadOptionalNumber() => ReadNumber() is >= 0 and double value ? value : null;

    public int? ReadOptionalInteger() => ReadInt32() is >= 0 and int value ? value : null;

    public DateTime? ReadDate() => ReadInt64() is not -1 and long ticks ? new DateTime(ticks) : null;

    /// <summary>A number of things in the description, each of which takes at least a byte of it.</summary>
    public int ReadCount() => Fitting(ReadInt32());

    public string ReadText() => Text.GetString(ReadBytes(ReadCount()));

    public string? ReadOptionalText() => ReadText() is { Length: > 0 } text ? text : null;

    /// <summary>Names that are distinct, and not blank.</summary>
    public NameList ReadNames(int count) =>
        NameList.Of(Enumerable.Range(0, Fitting(count)).Select(_ => ReadText()), "saved", "file");

    public T ReadCode<T>()
        where T : struct, Enum
    {
        T value = (T)Enum.ToObject(typeof(T), ReadByte());
        Require(Enum.IsDefined(value), "a code is unknown");
        return value;
    }

    public void ReadNumbers(Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = ReadNumber();
        }
    }

    public void ReadNumbers(MatrixSpan matrix)
    {
        for (int column = 0; column < matrix.Columns; column++)
        {
            ReadNumbers(matrix.Column(column));
        }
    }

    private int Fitting(int count)
    {
        Require(count >= 0 && count <= _descriptionEnd - BaseStream.Position, "its description runs past its end");
        return count;
    }
}
