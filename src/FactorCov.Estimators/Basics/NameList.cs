using System.Collections;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace FactorCov;

/// <summary>Reusable names with a look-up, which is rebuilt only when they change.</summary>
internal sealed class NameList : IReadOnlyList<string>
{
    private readonly List<string> _names = [];
    private readonly Dictionary<string, int> _indices = new(StringComparer.Ordinal);
    private bool _changed;

    public int Count => _names.Count;

    public ReadOnlySpan<string> Span => CollectionsMarshal.AsSpan(_names);

    public string this[int index]
    {
        get => _names[index];
        set
        {
            _changed |= !string.Equals(_names[index], value, StringComparison.Ordinal);
            _names[index] = value;
        }
    }

    /// <summary>Indexes a user's names, and refuses one that is blank or repeated.</summary>
    public static NameList Of(IEnumerable<string> names, string noun, string parameter)
    {
        ArgumentNullException.ThrowIfNull(names, parameter);
        NameList list = new();
        list._names.AddRange(names);
        list._indices.EnsureCapacity(list.Count);
        foreach ((int index, string name) in list._names.Index())
        {
            if (string.IsNullOrWhiteSpace(name))
            {
                throw new ArgumentException(Invariant($"The {noun} at index {index} has no name."), parameter);
            }

            if (!list._indices.TryAdd(name, index))
            {
                throw new ArgumentException($"The {noun} name '{name}' is used twice.", parameter);
            }
        }

        return list;
    }

    /// <summary>The first few names and a count of the rest, for a message.</summary>
    public static string Some(IReadOnlyList<string> names)
    {
        const int Shown = 5;
        string first = names.Count == 0 ? "none" : string.Join(", ", names.Take(Shown).Select(name => $"'{name}'"));
        return names.Count > Shown ? Invariant($"{first} and {names.Count - Shown:N0} more") : first;
    }

    public void Resize(int count)
    {
        _changed |= count != _names.Count;
        if (count > _names.Capacity)
        {
            _names.Capacity = count + (count / 2) + 16;
            _indices.EnsureCapacity(_names.Capacity);
        }

        CollectionsMarshal.SetCount(_names, count);
    }

    public void Assign(ReadOnlySpan<string> names)
    {
        Resize(names.Length);
        for (int i = 0; i < Count; i++)
        {
            this[i] = names[i];
        }

        BuildIndex();
    }

    /// <summary>Must follow any change before a name is looked up. The names must be distinct.</summary>
    public void BuildIndex()
    {
        if (_changed)
        {
            _indices.Clear();
            for (int i = 0; i < _names.Count; i++)
            {
                _indices.Add(_names[i], i);
            }

            _changed = false;
        }
    }

    public int IndexOf(string? name) => name is not null && _indices.TryGetValue(name, out int index) ? index : -1;

    public int IndexOf(ReadOnlySpan<char> name) =>
        _indices.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out int index) ? index : -1;

    public bool IsSameAs(NameList other) => other == this || Span.SequenceEqual(other.Span);

    public IEnumerator<string> GetEnumerator() => _names.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
