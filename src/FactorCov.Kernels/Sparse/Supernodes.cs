using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// The shape of a sparse Cholesky factor: an order, a head of supernodes (runs of columns with the same rows), and
/// a tail that has filled in enough to be treated as one dense matrix. Rows and columns are positions in that order.
/// </summary>
internal sealed class Supernodes
{
    // A dense column costs about a tenth as much for each update as a scattered one.
    private const double TailDensity = 0.3;

    private readonly Buffer<int> _order = new();
    private readonly Buffer<int> _positions = new();
    private readonly Buffer<Node> _nodes = new();
    private readonly Buffer<int> _rows = new();
    private readonly Buffer<MinimumDegree.Member> _members = new();

    /// <summary>The original index at each position.</summary>
    public ReadOnlySpan<int> Order => _order.Span;

    /// <summary>The position of each original index.</summary>
    public ReadOnlySpan<int> Positions => _positions.Span;

    public ReadOnlySpan<Node> Nodes => _nodes.Span;

    /// <summary>The rows of every supernode, end to end. Each one's ascend, starting with its own columns.</summary>
    public ReadOnlySpan<int> Rows => _rows.Span;

    public int HeadColumns { get; private set; }

    public int TailColumns => _order.Length - HeadColumns;

    /// <summary>The doubles that the supernodes' panels take.</summary>
    public int HeadEntries { get; private set; }

    /// <summary>Works the shape out. Returns false, early, if the factor would take more than a budget.</summary>
    public bool TryAnalyze(SparseSymmetric matrix, long budgetBytes, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        MinimumDegree graph = new(matrix, _members, scratch);
        long budget = Math.Min(budgetBytes / sizeof(double), Array.MaxLength / 2), entries = 0, rows = 0;
        bool fits = true;
        while (fits && graph.Remaining > 0 && graph.TryEliminate(TailDensity))
        {
            MinimumDegree.Clique step = graph.Step(graph.Steps - 1);
            rows += step.Width + step.Size;
            entries += (long)step.Width * (step.Width + step.Size);
            fits = entries + (2 * rows) + ((long)step.Size * step.Size / 2) <= budget;
        }

        _members.FinishExtending();
        if (!fits || entries + (2 * rows) + ((long)graph.Remaining * graph.Remaining) > budget)
        {
            return false;
        }

        Number(graph, matrix.Order);
        ListRows(graph, (int)rows, scratch);
        return true;
    }

    private void Number(in MinimumDegree graph, int order)
    {
        _order.Resize(order);
        _positions.Resize(order);
        Span<Node> nodes = _nodes.Resize(graph.Steps);
        int position = 0, rows = 0, entries = 0;
        for (int s = 0; s < nodes.Length; s++)
        {
            MinimumDegree.Clique step = graph.Step(s);
            nodes[s] = new Node(position, step.Width, step.Width + step.Size, rows, entries);
            rows += nodes[s].Height;
            entries += nodes[s].Height * step.Width;
            position = NumberGroup(graph, step.Pivot, position);
        }

        (HeadColumns, HeadEntries) = (position, entries);
        for (int vertex = 0; vertex < order; vertex++)
        {
            position = graph.IsLive(vertex) ? NumberGroup(graph, vertex, position) : position;
        }
    }

    private int NumberGroup(in MinimumDegree graph, int vertex, int position)
    {
        for (; vertex != MinimumDegree.None; vertex = graph.NextMerged(vertex), position++)
        {
            (_order[position], _positions[vertex]) = (vertex, position);
        }

        return position;
    }

    /// <summary>
    /// Deals the cliques' members out by position and collects them again, which sorts them in linear time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListRows(in MinimumDegree graph, int total, Workspace scratch)
    {
        ReadOnlySpan<MinimumDegree.Member> members = _members.Span;
        ReadOnlySpan<int> positions = Positions;
        Span<int> rows = _rows.Resize(total), next = scratch.Take<int>(Nodes.Length);
        Span<int> ends = scratch.Take(positions.Length + 1, 0);
        foreach (MinimumDegree.Member member in members)
        {
            ends[positions[member.Vertex] + 1]++;
        }

        Counting.Accumulate(ends);
        Span<(int Node, int Weight)> runs = scratch.Take<(int, int)>(members.Length);
        for (int s = 0; s < next.Length; s++)
        {
            Node node = Nodes[s];
            next[s] = Append(rows, node.FirstRow, node.FirstColumn, node.Width);
            foreach (MinimumDegree.Member member in members.Slice(graph.Step(s).Start, graph.Step(s).Length))
            {
                runs[ends[positions[member.Vertex]]++] = (s, member.Weight);
            }
        }

        for (int position = 0, k = 0; position < positions.Length; position++)
        {
            for (; k < ends[position]; k++)
            {
                next[runs[k].Node] = Append(rows, next[runs[k].Node], position, runs[k].Weight);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static int Append(Span<int> rows, int at, int first, int count)
        {
            for (int i = 0; i < count; i++)
            {
                rows[at + i] = first + i;
            }

            return at + count;
        }
    }

    /// <summary>
    /// A supernode: a column-major panel of Height x Width entries, and where its rows and entries start.
    /// </summary>
    public readonly record struct Node(int FirstColumn, int Width, int Height, int FirstRow, int FirstEntry);
}
