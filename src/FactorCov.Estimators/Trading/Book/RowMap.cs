using System.Numerics;
using System.Runtime.CompilerServices;

namespace FactorCov;

/// <summary>
/// From a model's rows to a book's numbers, in memory that grows with the book. It is a hash table until it has a place
/// for every row, and then a plain array. It may be read while a row is added.
/// </summary>
internal sealed class RowMap
{
    // Most look-ups are for a partner that is not held, and end at the first empty place.
    private const int PlacesPerEntry = 4;

    // The row plus 1 in the high half, and the number plus 1 in the low one. 0 is an empty place.
    private long[] _table = new long[PlacesPerEntry];
    private int _rows;

    /// <summary>The row's number, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(int row)
    {
        long[] table = _table;
        if (table.Length >= _rows)
        {
            return (int)table[row] - 1;
        }

        for (int at = Home(row, table.Length); ; at = (at + 1) & (table.Length - 1))
        {
            long entry = table[at];
            if (entry == 0 || entry >> 32 == row + 1)
            {
                return (int)entry - 1;
            }
        }
    }

    /// <summary>Empties it, for a model with so many rows. <see cref="Reserve"/> must follow.</summary>
    public void Clear(int rows)
    {
        _rows = rows;
        Array.Clear(_table);
    }

    public void Reserve(int entries)
    {
        int places = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(_rows, PlacesPerEntry * entries));
        if (places > _table.Length)
        {
            long[] table = new long[places];
            foreach (long entry in _table)
            {
                if (entry != 0)
                {
                    Insert(table, entry);
                }
            }

            Volatile.Write(ref _table, table);
        }
    }

    public void Add(int row, int number) => Insert(_table, ((row + 1L) << 32) | (uint)(number + 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Home(int row, int places) =>
        places >= _rows ? row : (int)(((ulong)row * 0x9E3779B97F4A7C15) >> 32) & (places - 1);

    private void Insert(long[] table, long entry)
    {
        int at = Home((int)(entry >> 32) - 1, table.Length);
        while (table[at] != 0)
        {
            at = (at + 1) & (table.Length - 1);
        }

        Volatile.Write(ref table[at], entry);
    }
}
