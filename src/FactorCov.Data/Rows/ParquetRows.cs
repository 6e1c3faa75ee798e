using System.Globalization;
using Parquet;
using Parquet.Schema;

namespace FactorCov.Data;

/// <summary>The rows of a Parquet file, one row group in memory at a time. The column names are row 1.</summary>
internal sealed class ParquetRows : StoredRows
{
    private readonly Stream _stream;
    private readonly ParquetReader _reader;
    private readonly DataField[] _fields;
    private Array[] _columns = [];
    private int _nextGroup;
    private int _index;
    private long _row;

    private ParquetRows(string name, Stream stream, ParquetReader reader, CancellationToken cancellation)
        : base(name, cancellation) => (_stream, _reader, _fields) = (stream, reader, reader.Schema.GetDataFields());

    public override long Row => _row;

    public override int Count => _fields.Length;

    public static Sheet Sheet(string name, string title, Func<Stream> open, long limit, ReadContext context) =>
        new(title, () => Guard(name, () =>
        {
            Stream stream = open();
            try
            {
                ParquetReader reader = Wait(name, () => ParquetReader.CreateAsync(stream));
                CheckSize(name, reader, limit);
                return new ParquetRows(name, stream, reader, context.Cancellation);
            }
            catch
            {
                stream.Dispose();
                throw;
            }
        }));

    public override bool TryGetStored(int column, out double value)
    {
        double[]? numbers = _row > 1 && column < Count ? _columns[column] as double[] : null;
        value = numbers is null ? 0 : numbers[_index];
        return numbers is not null;
    }

    public override void Dispose() => _stream.Dispose();

    protected override bool Advance()
    {
        if (++_row == 1)
        {
            return true;
        }

        for (_index++; _columns.Length == 0 || _index >= _columns[0].Length; _index = 0)
        {
            if (_nextGroup == _reader.RowGroupCount)
            {
                return false;
            }

            _columns = Wait(Name, ReadGroup);
        }

        return true;
    }

    protected override ReadOnlySpan<char> Text(int column) =>
        _row == 1 ? _fields[column].Name.Trim()
        : TryGetStored(column, out double value) && double.IsNaN(value) ? ""
        : Format(_columns[column].GetValue(_index));

    // The library is asynchronous only. Starting on the pool keeps a caller's UI thread from deadlocking.
    private static T Wait<T>(string name, Func<Task<T>> call) =>
        Guard(name, () => Task.Run(call).GetAwaiter().GetResult());

    private static void CheckSize(string name, ParquetReader reader, long limit)
    {
        int columns = reader.Schema.GetDataFields().Length;
        if (reader.RowGroups.Sum(group => (double)group.RowCount) * columns > Limits.Values)
        {
            throw new DataFileException(Invariant(
                $"{name}: the table exceeds the limit of {Limits.Values:N0} values. Make it smaller."));
        }

        if (reader.RowGroups.Sum(group => (double)group.RowGroup.TotalByteSize) > limit)
        {
            throw Limits.TooManyBytes(name, limit);
        }
    }

    private static async Task<TResult[]> Read<T, TResult>(
        ParquetRowGroupReader group, DataField field, Func<T, TResult> convert, TResult missing)
        where T : struct
    {
        if (field.IsNullable)
        {
            T?[] optional = new T?[group.RowCount];
            await group.ReadAsync(field, optional.AsMemory());
            return Array.ConvertAll(optional, value => value is { } present ? convert(present) : missing);
        }

        T[] values = new T[group.RowCount];
        await group.ReadAsync(field, values.AsMemory());
        return Array.ConvertAll(values, value => convert(value));
    }

    private async Task<Array[]> ReadGroup()
    {
        using ParquetRowGroupReader group = _reader.OpenRowGroupReader(_nextGroup++);
        Array[] columns = new Array[_fields.Length];
        for (int column = 0; column < columns.Length; column++)
        {
            columns[column] = await ReadColumn(group, _fields[column]);
        }

        return columns;
    }

    private static async Task<Array> ReadColumn(ParquetRowGroupReader group, DataField field)
    {
        Type type = field.ClrType;
        if (field.MaxRepetitionLevel == 0 && (type == typeof(string) || type == typeof(ReadOnlyMemory<char>)))
        {
            string?[] texts = new string?[group.RowCount];
            await group.ReadAsync(field, texts.AsMemory());
            return texts;
        }

        return (field.MaxRepetitionLevel == 0 ? Type.GetTypeCode(type) : TypeCode.Object) switch
        {
            TypeCode.Double => await Read(group, field, (double x) => x, double.NaN),
            TypeCode.Single => await Read(group, field, (float x) => x, double.NaN),
            TypeCode.Int16 => await Read(group, field, (short x) => x, double.NaN),
            TypeCode.Int32 => await Read(group, field, (int x) => x, double.NaN),
            TypeCode.UInt32 => await Read(group, field, (uint x) => x, double.NaN),

            // Identifiers need all 64 bits.
            TypeCode.Int64 => await Read(group, field, (long x) => x, (long?)null),

            // A cast from decimal is not correctly rounded; parsing is.
            TypeCode.Decimal => await Read(
                group, field, (decimal x) => double.Parse(Format(x), CultureInfo.InvariantCulture), double.NaN),
            TypeCode.DateTime => await Read(group, field, (DateTime x) => x, (DateTime?)null),
            _ when type == typeof(DateOnly) => await Read(group, field, (DateOnly x) => x, (DateOnly?)null),

            // Harmless among other columns, and refused by name if it is read as a number.
            _ => Enumerable.Repeat($"(a {type.Name} column)", (int)group.RowCount).ToArray(),
        };
    }
}
