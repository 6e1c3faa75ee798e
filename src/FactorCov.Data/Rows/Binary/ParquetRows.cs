using Parquet;

namespace FactorCov.Data;

/// <summary>
/// The rows of a Parquet file. Memory holds the columns of one row group that were asked for. The names are row 1.
/// </summary>
internal sealed class ParquetRows : StoredRows
{
    private readonly Stream _stream;
    private readonly ParquetReader _reader;
    private readonly ParquetColumn[] _columns;
    private ParquetRowGroupReader? _group;
    private int _nextGroup;
    private int _index;
    private long _row;

    private ParquetRows(string name, Stream stream, ParquetReader reader, ReadContext context)
        : base(name, context.Cancellation) =>
        (_stream, _reader, _columns) = (stream, reader, ParquetColumn.All(reader, name, context));

    public override long Row => _row;

    public override int Count => _columns.Length;

    public override DateTime DayZero => DateTime.UnixEpoch;

    public static Sheet Sheet(string name, string title, Func<Stream> open, long limit, ReadContext context) =>
        new(title, () => Guard(name, () =>
        {
            Stream stream = open();
            try
            {
                ParquetReader reader = Wait(name, () => ParquetReader.CreateAsync(stream));
                CheckSize(name, reader, limit);
                return new ParquetRows(name, stream, reader, context);
            }
            catch
            {
                stream.Dispose();
                throw;
            }
        }));

    public override bool TryGetStored(int column, out double value)
    {
        double[]? numbers = _row > 1 && column < Count ? Values(column) as double[] : null;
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

        for (_index++; _group is null || _index >= _group.RowCount; _index = 0)
        {
            if (_nextGroup == _reader.RowGroupCount || Count == 0)
            {
                return false;
            }

            _group = Guard(Name, () => _reader.OpenRowGroupReader(_nextGroup++));
            Array.ForEach(_columns, column => column.Values = null);
        }

        return true;
    }

    protected override ReadOnlySpan<char> Text(int column) => _row == 1 ? _columns[column].Name : Values(column) switch
    {
        double[] numbers => double.IsNaN(numbers[_index]) ? "" : Format(numbers[_index]),
        var texts => ((string?[])texts)[_index].AsSpan().Trim(),
    };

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

    private Array Values(int column) => _columns[column].Values ??= Load(_columns[column]);

    private Array Load(ParquetColumn column) => Wait(Name, () => column.Read(_group!));
}
