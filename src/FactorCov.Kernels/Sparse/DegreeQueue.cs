using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>Vertices in doubly linked lists by degree. Among equals, the last one added comes out first.</summary>
internal ref struct DegreeQueue(int order, Workspace scratch)
{
    private const int None = -1;

    private readonly Span<int> _heads = scratch.Take(order + 1, None);
    private readonly Span<int> _next = scratch.Take<int>(order);
    private readonly Span<int> _previous = scratch.Take<int>(order);
    private int _lowest;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int vertex, int degree)
    {
        int head = _heads[degree];
        (_next[vertex], _previous[vertex], _heads[degree]) = (head, None, vertex);
        if (head != None)
        {
            _previous[head] = vertex;
        }

        _lowest = Math.Min(_lowest, degree);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Remove(int vertex, int degree)
    {
        int next = _next[vertex], previous = _previous[vertex];
        (previous == None ? ref _heads[degree] : ref _next[previous]) = next;
        if (next != None)
        {
            _previous[next] = previous;
        }
    }

    /// <summary>Removes a vertex of the lowest degree. There must be one.</summary>
    public int TakeLowest()
    {
        while (_heads[_lowest] == None)
        {
            _lowest++;
        }

        int vertex = _heads[_lowest];
        Remove(vertex, _lowest);
        return vertex;
    }
}
