using System.Globalization;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using Type = System.Type;

namespace FactorCov.Data;

/// <summary>One column of a Parquet file, read as doubles or as text.</summary>
/// <param name="schema">The column, with the type of a time or a decimal taken off.</param>
/// <param name="clock">For a time or a decimal, spells its count.</param>
/// <param name="isNumber">Whether what is spelled is a number.</param>
internal sealed class ParquetColumn(DataField schema, Func<long, string>? clock, bool isNumber = false)
{
    public string Name => schema.Name.Trim();

    /// <summary>The current row group's values, once they have been asked for.</summary>
    public Array? Values { get; set; }

    public static ParquetColumn[] All(ParquetReader reader, string file, ReadContext context)
    {
        // The library cannot decode a delta-encoded time or decimal, but can decode the whole number that holds it.
        ParquetZones zones = new(reader.CustomMetadata, file, context);
        ILookup<string, SchemaElement> elements = reader.Metadata!.Schema.Skip(1).ToLookup(element => element.Name);
        return Array.ConvertAll(reader.Schema.GetDataFields(), field =>
        {
            if (field.Path.Length > 1 || field.MaxRepetitionLevel > 0 || elements[field.Name].Count() != 1
                || elements[field.Name].Single() is not { } element
                || (ClockOf(element, zones) ?? DecimalOf(element)) is not { } clock)
            {
                return new ParquetColumn(field, null);
            }

            bool isDecimal = DecimalOf(element) is not null;
            (element.LogicalType, element.ConvertedType) = (null, null);
            Type stored = element.Type == Parquet.Meta.Type.INT32 ? typeof(int) : typeof(long);
            return new ParquetColumn(
                new ParquetSchema(new DataField(field.Name, stored, field.IsNullable)).DataFields[0], clock, isDecimal);
        });
    }

    /// <summary>An array of doubles, with NaN for a missing one, or of strings.</summary>
    public async Task<Array> Read(ParquetRowGroupReader group)
    {
        Type type = schema.ClrType;
        if (schema.MaxRepetitionLevel == 0 && (type == typeof(string) || type == typeof(ReadOnlyMemory<char>)))
        {
            string?[] texts = new string?[group.RowCount];
            await group.ReadAsync(schema, texts.AsMemory());
            return texts;
        }

        return (schema.MaxRepetitionLevel == 0 ? Type.GetTypeCode(type) : TypeCode.Object) switch
        {
            TypeCode.Int32 when isNumber => await Numbers(group, (int x) => Parse(clock!(x))),
            TypeCode.Int64 when isNumber => await Numbers(group, (long x) => Parse(clock!(x))),
            TypeCode.Int32 when clock is not null => await Texts(group, (int x) => clock(x)),
            TypeCode.Double => await Numbers(group, (double x) => x),
            TypeCode.Single => await Numbers(group, (float x) => x),
            TypeCode.SByte => await Numbers(group, (sbyte x) => x),
            TypeCode.Byte => await Numbers(group, (byte x) => x),
            TypeCode.Int16 => await Numbers(group, (short x) => x),
            TypeCode.UInt16 => await Numbers(group, (ushort x) => x),
            TypeCode.Int32 => await Numbers(group, (int x) => x),
            TypeCode.UInt32 => await Numbers(group, (uint x) => x),

            // Identifiers need all 64 bits.
            TypeCode.Int64 => await Texts(group, clock ?? ((long x) => StoredRows.Format(x))),
            TypeCode.UInt64 => await Texts(group, (ulong x) => StoredRows.Format(x)),
            TypeCode.Decimal => await Numbers(group, (decimal x) => Parse(StoredRows.Format(x))),
            TypeCode.DateTime => await Texts(group, (DateTime x) => StoredRows.Format(x)),

            // Harmless among other columns, and refused by name if it is read as a number.
            _ => Enumerable.Repeat($"(a {type.Name} column)", (int)group.RowCount).ToArray(),
        };
    }

    // A cast from decimal is not correctly rounded; parsing is.
    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    private static Func<long, string>? DecimalOf(SchemaElement element) =>
        element.Type is Parquet.Meta.Type.INT32 or Parquet.Meta.Type.INT64
        && (element.LogicalType?.DECIMAL?.Scale
            ?? (element.ConvertedType == ConvertedType.DECIMAL ? element.Scale ?? 0 : null)) is int scale
            ? count => Invariant($"{count}e{-scale}")
            : null;

    private static Func<long, string>? ClockOf(SchemaElement element, ParquetZones zones)
    {
        TimeUnit? unit = element.LogicalType?.TIMESTAMP?.Unit;
        (long ticks, long per) =
            element.LogicalType?.DATE is not null || element.ConvertedType == ConvertedType.DATE
                ? (TimeSpan.TicksPerDay, 1)
            : unit?.MILLIS is not null || element.ConvertedType == ConvertedType.TIMESTAMP_MILLIS
                ? (TimeSpan.TicksPerMillisecond, 1)
            : unit?.MICROS is not null || element.ConvertedType == ConvertedType.TIMESTAMP_MICROS
                ? (TimeSpan.TicksPerMicrosecond, 1)
            : unit?.NANOS is not null ? (1, TimeSpan.NanosecondsPerTick)
            : (0L, 0L);
        if (ticks == 0 || element.Type is not (Parquet.Meta.Type.INT32 or Parquet.Meta.Type.INT64))
        {
            return null;
        }

        bool isLocal = ticks == TimeSpan.TicksPerDay || element.LogicalType?.TIMESTAMP?.IsAdjustedToUTC == false;
        TimeZoneInfo? zone = isLocal ? null : zones.Of(element.Name);
        return count =>
        {
            DateTime time = DateTime.UnixEpoch.AddTicks(checked(count * ticks) / per);
            return zone is null
                ? StoredRows.Format(time)
                : StoredRows.Format(TimeZoneInfo.ConvertTime(new DateTimeOffset(time), zone));
        };
    }

    private Task<double[]> Numbers<T>(ParquetRowGroupReader group, Func<T, double> convert)
        where T : struct => Read(group, convert, double.NaN);

    // Dates and identifiers repeat, so each is spelled once.
    private Task<string[]> Texts<T>(ParquetRowGroupReader group, Func<T, string> spell)
        where T : struct
    {
        const int MostKept = 1 << 16;
        Dictionary<T, string> known = [];
        return Read(
            group,
            (T x) => known.GetValueOrDefault(x) ?? (known.Count < MostKept ? known[x] = spell(x) : spell(x)),
            "");
    }

    private async Task<TResult[]> Read<T, TResult>(
        ParquetRowGroupReader group, Func<T, TResult> convert, TResult missing)
        where T : struct
    {
        if (schema.IsNullable)
        {
            T?[] optional = new T?[group.RowCount];
            await group.ReadAsync(schema, optional.AsMemory());
            return Array.ConvertAll(optional, value => value is { } present ? convert(present) : missing);
        }

        T[] values = new T[group.RowCount];
        await group.ReadAsync(schema, values.AsMemory());
        return Array.ConvertAll(values, value => convert(value));
    }
}
