using System.Numerics;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// A fill-reducing order by approximate minimum degree (Amestoy, Davis and Duff, 1996).
/// </summary>
/// <remarks>
/// Eliminating a vertex joins its neighbours into a clique. The clique is stored as a list of members, never as edges,
/// and swallows the cliques it covers. Vertices that become alike merge into one of greater weight. So each step
/// eliminates a supernode, and its clique is exactly that supernode's rows in the factor.
/// </remarks>
internal ref struct MinimumDegree
{
    public const int None = -1;

    private readonly Span<Vertex> _vertices;
    private readonly Span<Clique> _cliques;
    private readonly Span<int> _neighbours;
    private readonly Span<int> _front;
    private readonly Span<int> _hashHeads;
    private readonly Buffer<Member> _members;
    private DegreeQueue _queue;
    private int _frontLength;
    private int _stamp;

    /// <summary>Starts on a matrix's graph. The state lives in the caller's frame of scratch.</summary>
    public MinimumDegree(SparseSymmetric matrix, Buffer<Member> members, Workspace scratch)
    {
        Remaining = matrix.Order;
        _vertices = scratch.Take<Vertex>(Remaining);
        _cliques = scratch.Take<Clique>(Remaining);
        _neighbours = scratch.Take<int>(2 * matrix.Entries.Length);
        _front = scratch.Take<int>(Remaining);
        _hashHeads = scratch.Take((int)BitOperations.RoundUpToPowerOf2((uint)Remaining), None);
        _queue = new DegreeQueue(Remaining, scratch);
        _members = members;
        members.Resize(0);
        for (int v = Remaining - 1, start = 0; v >= 0; v--)
        {
            ReadOnlySpan<int> row = matrix.Columns(v);
            row.CopyTo(_neighbours[start..]);
            _vertices[v] = new Vertex
            {
                Start = start,
                Length = row.Length,
                Degree = row.Length,
                Weight = 1,
                NextMerged = None,
                LastMerged = v,
            };
            _queue.Add(v, row.Length);
            start += row.Length;
        }
    }

    /// <summary>The number of original vertices not yet eliminated.</summary>
    public int Remaining { get; private set; }

    /// <summary>The number of eliminations so far, which is also the number of the next clique.</summary>
    public int Steps { get; private set; }

    /// <summary>Whether a vertex is neither eliminated nor merged into another.</summary>
    public readonly bool IsLive(int vertex) => _vertices[vertex].Weight > 0;

    /// <summary>The vertex after this one in its merged group, or <see cref="None"/>.</summary>
    public readonly int NextMerged(int vertex) => _vertices[vertex].NextMerged;

    /// <summary>What one step eliminated, and where in the list of members its clique lies.</summary>
    public readonly Clique Step(int step) => _cliques[step];

    /// <summary>
    /// Eliminates a vertex of the lowest degree, unless it touches more than a given share of those that remain.
    /// Then it returns false, and no further step may be taken.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryEliminate(double mostDensity)
    {
        int pivot = _queue.TakeLowest(), size = GatherFront(pivot);
        if (_vertices[pivot].Weight + size > mostDensity * Remaining)
        {
            return false;
        }

        MeasureCliquesOutsideFront();
        foreach (int v in _front[.._frontLength])
        {
            if (!Prune(v))
            {
                // Its neighbours are all in the front, so it can go with the pivot at no further fill.
                size -= _vertices[v].Weight;
                Merge(v, into: pivot);
            }
        }

        int width = _vertices[pivot].Weight;
        _vertices[pivot].Weight = 0;
        Remaining -= width;
        MergeAlike();
        CloseClique(pivot, width, size);
        return true;
    }

    /// <summary>
    /// Lists and stamps the pivot's neighbours, direct and through cliques, and returns their weight.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int GatherFront(int pivot)
    {
        ref Vertex centre = ref _vertices[pivot];
        centre.Stamp = ++_stamp;
        _frontLength = 0;
        int size = 0;
        foreach (int c in _neighbours.Slice(centre.Start, centre.Cliques))
        {
            if (!_cliques[c].Absorbed)
            {
                _cliques[c].Absorbed = true;
                foreach (Member member in _members.Span.Slice(_cliques[c].Start, _cliques[c].Length))
                {
                    size += AddToFront(member.Vertex);
                }
            }
        }

        foreach (int v in _neighbours.Slice(centre.Start, centre.Length)[centre.Cliques..])
        {
            size += AddToFront(v);
        }

        return size;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AddToFront(int v)
    {
        ref Vertex vertex = ref _vertices[v];
        if (vertex.Weight == 0 || vertex.Stamp == _stamp)
        {
            return 0;
        }

        vertex.Stamp = _stamp;
        _front[_frontLength++] = v;
        return vertex.Weight;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void MeasureCliquesOutsideFront()
    {
        foreach (int v in _front[.._frontLength])
        {
            ref Vertex vertex = ref _vertices[v];
            _queue.Remove(v, vertex.Degree);
            foreach (int c in _neighbours.Slice(vertex.Start, vertex.Cliques))
            {
                ref Clique clique = ref _cliques[c];
                clique.Outside = (clique.Stamp == _stamp ? clique.Outside : clique.Size) - vertex.Weight;
                clique.Stamp = _stamp;
            }
        }
    }

    /// <summary>
    /// Replaces all that the new clique covers in a vertex's list by that clique, and bounds the vertex's degree
    /// outside it. Returns false if nothing else is left.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool Prune(int v)
    {
        ref Vertex vertex = ref _vertices[v];
        Span<int> list = _neighbours.Slice(vertex.Start, vertex.Length);
        int kept = 0, hash = 0;
        long outside = 0;
        foreach (int c in list[..vertex.Cliques])
        {
            ref Clique clique = ref _cliques[c];
            clique.Absorbed |= clique.Outside == 0;
            if (!clique.Absorbed)
            {
                (list[kept++], outside, hash) = (c, outside + clique.Outside, hash + c);
            }
        }

        int cliques = kept;
        foreach (int u in list[vertex.Cliques..])
        {
            ref Vertex other = ref _vertices[u];
            if (other.Weight > 0 && other.Stamp != _stamp)
            {
                (list[kept++], outside, hash) = (u, outside + other.Weight, hash + u);
            }
        }

        if (kept == 0)
        {
            return false;
        }

        // There is room: the vertex reached the front through the pivot or through a clique that is now absorbed.
        list[kept] = list[cliques];
        list[cliques] = Steps;
        (vertex.Cliques, vertex.Length) = (cliques + 1, kept + 1);
        vertex.Degree = (int)Math.Min(vertex.Degree, outside);
        vertex.Hash = hash;
        ref int head = ref _hashHeads[hash & (_hashHeads.Length - 1)];
        (vertex.NextHashed, head) = (head, v);
        return true;
    }

    /// <summary>Merges the vertices of the front whose lists are now the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MergeAlike()
    {
        foreach (int member in _front[.._frontLength])
        {
            ref int head = ref _hashHeads[_vertices[member].Hash & (_hashHeads.Length - 1)];
            for (int v = head; v != None; v = _vertices[v].NextHashed)
            {
                for (int u = _vertices[v].NextHashed; u != None && IsLive(v); u = _vertices[u].NextHashed)
                {
                    if (IsLive(u)
                        && _vertices[u].Hash == _vertices[v].Hash
                        && HaveSameLists(_vertices[v], _vertices[u]))
                    {
                        Merge(u, into: v);
                    }
                }
            }

            head = None;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool HaveSameLists(in Vertex left, in Vertex right)
    {
        if (left.Length != right.Length || left.Cliques != right.Cliques)
        {
            return false;
        }

        // Cliques stay in the order in which they were made, so only the plain neighbours need comparing as sets.
        Span<int> mine = _neighbours.Slice(left.Start, left.Length);
        Span<int> theirs = _neighbours.Slice(right.Start, right.Length);
        if (!mine[..left.Cliques].SequenceEqual(theirs[..left.Cliques]))
        {
            return false;
        }

        _stamp++;
        foreach (int v in mine[left.Cliques..])
        {
            _vertices[v].Stamp = _stamp;
        }

        foreach (int v in theirs[left.Cliques..])
        {
            if (_vertices[v].Stamp != _stamp)
            {
                return false;
            }
        }

        return true;
    }

    private readonly void Merge(int v, int into)
    {
        ref Vertex source = ref _vertices[v], target = ref _vertices[into];
        _vertices[target.LastMerged].NextMerged = v;
        target.LastMerged = source.LastMerged;
        target.Weight += source.Weight;
        source.Weight = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CloseClique(int pivot, int width, int size)
    {
        int start = _members.Length, length = 0;
        Span<Member> members = _members.Extend(_frontLength);
        foreach (int v in _front[.._frontLength])
        {
            ref Vertex vertex = ref _vertices[v];
            if (vertex.Weight > 0)
            {
                members[length++] = new Member(v, vertex.Weight);
                vertex.Degree = Math.Min(vertex.Degree + size, Remaining) - vertex.Weight;
                _queue.Add(v, vertex.Degree);
            }
        }

        _members.Resize(start + length);
        _cliques[Steps++] = new Clique { Pivot = pivot, Width = width, Start = start, Length = length, Size = size };
    }

    /// <summary>
    /// A vertex and those merged into it so far. Later merges come after them, so they stay together.
    /// </summary>
    public readonly record struct Member(int Vertex, int Weight);

    public struct Clique
    {
        /// <summary>The first of the vertices whose elimination made the clique, and their number.</summary>
        public int Pivot, Width;

        /// <summary>Its place in the list of members, and their total weight.</summary>
        public int Start, Length, Size;

        /// <summary>The weight outside the current front, valid while the stamp is current.</summary>
        public int Outside, Stamp;

        public bool Absorbed;
    }

    private struct Vertex
    {
        /// <summary>Its list of neighbours, of which the first <see cref="Cliques"/> are cliques.</summary>
        public int Start, Length, Cliques;

        /// <summary>The original vertices it stands for, and an upper bound on the weight of its neighbours.</summary>
        public int Weight, Degree;

        public int NextMerged, LastMerged;

        public int Hash, NextHashed, Stamp;
    }
}
