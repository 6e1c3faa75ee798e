using System.Collections;
using System.Runtime.InteropServices;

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

    public void Assign(NameList other)
    {
        Resize(other.Count);
        for (int i = 0; i < Count; i++)
        {
            this[i] = other[i];
        }

        BuildIndex();
    }

    /// <summary>Must follow any change before <see cref="IndexOf"/> is used. The names must be distinct.</summary>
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

    public int IndexOf(ReadOnlySpan<char> name) =>
        _indices.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out int index) ? index : -1;

    public bool IsSameAs(NameList other) => other == this || Span.SequenceEqual(other.Span);

    public IEnumerator<string> GetEnumerator() => _names.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
