using System.Buffers.Binary;
using System.Text;

namespace FactorCov.Data;

/// <summary>Reads time zones from the schema that Arrow notes in a Parquet file, which is a FlatBuffer.</summary>
internal sealed class ArrowSchema(byte[] bytes)
{
    // The places of members in their tables, and a type's number, from Arrow's Message.fbs and Schema.fbs.
    private const int MessageHeader = 2, SchemaFields = 1, FieldName = 0, FieldKind = 2, FieldType = 3, Zone = 1;
    private const byte Timestamp = 10;

    public string? ZoneOf(string column)
    {
        // The message follows its length, and since Arrow 0.15 a marker before that.
        int message = Follow(Number(0) == -1 ? 8 : 4);
        int fields = Follow(Member(Follow(Member(message, MessageHeader)), SchemaFields));
        for (int index = 0; index < Number(fields); index++)
        {
            int field = Follow(fields + 4 + (4 * index));
            if (Text(Member(field, FieldName)) == column && bytes[Member(field, FieldKind)] == Timestamp)
            {
                return Text(Member(Follow(Member(field, FieldType)), Zone));
            }
        }

        return null;
    }

    private int Number(int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));

    private int Short(int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(at));

    private int Follow(int at) => at + Number(at);

    // Where a table keeps a member, or 0 if it has none.
    private int Member(int table, int place)
    {
        int offsets = table - Number(table), entry = 4 + (2 * place);
        return entry < Short(offsets) && Short(offsets + entry) is > 0 and int offset ? table + offset : 0;
    }

    private string? Text(int at) => at == 0 ? null : Encoding.UTF8.GetString(bytes, Follow(at) + 4, Number(Follow(at)));
}
