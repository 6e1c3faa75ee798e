using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// Minimises 2 g' x + x' H x over vectors x with few non-zero entries, taken from a list of candidates.
/// </summary>
/// <remarks>
/// It is a Cholesky factorisation of H that chooses its own pivots. Beside the factor's columns it keeps what the
/// members leave of each candidate's g_i and H_ii, so the gain from adding any one is known: g_i^2 / H_ii. A member is
/// added, or the last one removed, in time proportional to the candidates, and rotations make any member the last.
/// </remarks>
internal ref struct SubsetSelection
{
    // A candidate with less than this share of its H_ii left is a combination of the members.
    private const double Dependent = 1e-12;

    // The multiply-adds up to which every subset is tried.
    private const double ExhaustiveWork = 1e8;

    private readonly LowRankPlusSparse _matrix;
    private readonly ReadOnlySpan<int> _candidates;
    private readonly Workspace _scratch;
    private readonly Span<double> _gradient, _diagonal, _floors, _gains;
    private readonly Span<int> _members;
    private readonly MatrixSpan _factor;
    private readonly MatrixView _lowRank;
    private readonly double _noise;

    /// <summary>Starts with no members, in the caller's frame of scratch.</summary>
    /// <param name="matrix">H, which need only be semi-definite.</param>
    /// <param name="gradient">g.</param>
    /// <param name="candidates">Distinct indices into H.</param>
    /// <param name="most">The most members.</param>
    /// <param name="noise">A gain that is only rounding error.</param>
    /// <param name="scratch">The scratch.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SubsetSelection(
        LowRankPlusSparse matrix,
        ReadOnlySpan<double> gradient,
        ReadOnlySpan<int> candidates,
        int most,
        double noise,
        Workspace scratch)
    {
        (_matrix, _scratch, _noise) = (matrix, scratch, noise);
        _candidates = candidates;
        _gradient = scratch.Take<double>(candidates.Length);
        _diagonal = scratch.Take<double>(candidates.Length);
        _floors = scratch.Take<double>(candidates.Length);
        _gains = scratch.Take<double>(most);
        _members = scratch.Take<int>(most);
        _factor = scratch.TakeMatrix(candidates.Length, most);
        _lowRank = matrix.Columns.View;
        ReadOnlySpan<double> diagonal = matrix.Diagonal.Span;
        for (int k = 0; k < candidates.Length; k++)
        {
            (_gradient[k], _diagonal[k]) = (gradient[candidates[k]], diagonal[candidates[k]]);
        }

        TensorPrimitives.Multiply(_diagonal, Dependent, _floors);
    }

    public int Count { get; private set; }

    /// <summary>The members, as places in the list of candidates.</summary>
    public readonly ReadOnlySpan<int> Members => _members[..Count];

    /// <summary>How far below 0 the members bring the objective.</summary>
    public readonly double Gain => TensorPrimitives.SumOfSquares<double>(_gains[..Count]);

    /// <summary>Adds the candidates in order, but for those that the earlier ones make redundant.</summary>
    public void TakeAll()
    {
        for (int k = 0; k < _candidates.Length; k++)
        {
            if (_diagonal[k] > _floors[k])
            {
                Add(k);
            }
        }
    }

    /// <summary>
    /// Adds the best candidate until there are enough, then exchanges members while that gains. If there are few
    /// subsets it then tries them all. It stops short when no candidate gains anything.
    /// </summary>
    public void Choose()
    {
        while (Count < _members.Length && Best(0) is ( >= 0 and int best, _))
        {
            Add(best);
        }

        for (int kept = 1; kept < Count; kept++)
        {
            int oldest = _members[0];
            MoveFirstToLast();
            double before = _gains[Count - 1] * _gains[Count - 1];
            RemoveLast();
            (int rival, double gain) = Best(0);
            bool isBetter = rival != oldest && gain > (before * (1 + 1e-9)) + _noise;
            Add(isBetter ? rival : oldest);
            kept = isBetter ? 0 : kept;
        }

        if (Count > 1 && Count < _candidates.Length && Work() <= ExhaustiveWork)
        {
            TryEverySubset();
        }
    }

    /// <summary>Writes the members' entries of the best x.</summary>
    public readonly void Solve(Span<double> amounts)
    {
        for (int j = Count - 1; j >= 0; j--)
        {
            double sum = -_gains[j];
            for (int later = j + 1; later < Count; later++)
            {
                sum -= _factor[_members[later], j] * amounts[later];
            }

            amounts[j] = sum / _factor[_members[j], j];
        }
    }

    /// <summary>
    /// Writes what each member adds to the <see cref="Gain"/> of the others alone, which is its gain as the last.
    /// </summary>
    public readonly void CopyOwnGainsTo(Span<double> gains)
    {
        for (int j = 0; j < Count; j++)
        {
            MoveFirstToLast();
            gains[j] = _gains[Count - 1] * _gains[Count - 1];
        }
    }

    private readonly double Work()
    {
        const int Overhead = 2_000;
        double work = Overhead + ((double)_lowRank.Rows * (_lowRank.Columns + Count + 10));
        for (int chosen = 1; chosen < Count; chosen++)
        {
            work *= (_candidates.Length - chosen + 1.0) / chosen;
        }

        return work;
    }

    private void TryEverySubset()
    {
        using Workspace.Frame frame = _scratch.Enter();
        Span<int> best = _scratch.Take<int>(Count);
        Members.CopyTo(best);
        double record = (Gain * (1 + 1e-12)) + _noise;
        while (Count > 0)
        {
            RemoveLast();
        }

        Extend(0, best, ref record);
        foreach (int member in best)
        {
            Add(member);
        }
    }

    private void Extend(int first, Span<int> best, ref double record)
    {
        if (Count == best.Length - 1)
        {
            if (Best(first) is ( >= 0 and int last, double gain) && Gain + gain > record)
            {
                Members.CopyTo(best);
                (best[^1], record) = (last, Gain + gain);
            }

            return;
        }

        for (int k = first; k <= _candidates.Length - (best.Length - Count); k++)
        {
            if (_diagonal[k] > _floors[k])
            {
                Add(k);
                Extend(k + 1, best, ref record);
                RemoveLast();
            }
        }
    }

    /// <summary>The candidate from a place on that gains most, or -1 if none gains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly (int Candidate, double Gain) Best(int first)
    {
        ReadOnlySpan<double> gradient = _gradient, diagonal = _diagonal[..gradient.Length];
        (int best, double gain) = (-1, _noise);
        for (int k = first; k < gradient.Length; k++)
        {
            if (gradient[k] * gradient[k] > gain * diagonal[k] && diagonal[k] > _floors[k])
            {
                (best, gain) = (k, gradient[k] * gradient[k] / diagonal[k]);
            }
        }

        return (best, gain);
    }

    private void Add(int candidate)
    {
        double pivot = Math.Sqrt(_diagonal[candidate]);
        Span<double> column = _factor.Column(Count);
        (_members[Count], _gains[Count]) = (candidate, _gradient[candidate] / pivot);

        // A lone member is never removed and has no successor, so nothing else of its column is read.
        if (_members.Length > 1)
        {
            using Workspace.Frame frame = _scratch.Enter();
            Span<double> row = _scratch.Take<double>(Count);
            for (int j = 0; j < Count; j++)
            {
                row[j] = _factor[candidate, j];
            }

            CopyColumn(_candidates[candidate], column);
            KernelSet.Widest.Combine(-1, _factor.ColumnRange(0, Count), row, column);
            TensorPrimitives.Divide(column, pivot, column);
        }

        column[candidate] = pivot;
        if (_members.Length > 1)
        {
            Update(Count, -1);
        }

        Count++;
    }

    private void RemoveLast() => Update(--Count, 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Update(int member, double sign)
    {
        using Workspace.Frame frame = _scratch.Enter();
        Span<double> column = _factor.Column(member), signed = _scratch.Take<double>(column.Length);
        TensorPrimitives.Multiply(column, sign, signed);
        TensorPrimitives.MultiplyAdd(signed, _gains[member], _gradient, _gradient);
        TensorPrimitives.MultiplyAdd(signed, column, _diagonal, _diagonal);
    }

    /// <summary>
    /// Swaps the first member with each after it. A rotation of their two columns keeps the factor triangular.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void MoveFirstToLast()
    {
        for (int j = 0; j + 1 < Count; j++)
        {
            Span<double> left = _factor.Column(j), right = _factor.Column(j + 1);
            int next = _members[j + 1];
            double length = double.Hypot(left[next], right[next]);
            double cos = left[next] / length, sin = right[next] / length;
            for (int k = 0; k < left.Length; k++)
            {
                (left[k], right[k]) = ((cos * left[k]) + (sin * right[k]), (sin * left[k]) - (cos * right[k]));
            }

            (_gains[j], _gains[j + 1]) =
                ((cos * _gains[j]) + (sin * _gains[j + 1]), (sin * _gains[j]) - (cos * _gains[j + 1]));
            (_members[j], _members[j + 1]) = (next, _members[j]);
        }
    }

    /// <summary>Writes the candidates' entries of one column of H.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void CopyColumn(int index, Span<double> column)
    {
        Span<double> whole = _scratch.Take(_lowRank.Rows, 0.0), row = _scratch.Take<double>(_lowRank.Columns);
        for (int j = 0; j < row.Length; j++)
        {
            row[j] = _lowRank[index, j];
        }

        ReadOnlySpan<int> neighbours = _matrix.Sparse.Columns(index);
        ReadOnlySpan<double> values = _matrix.Sparse.Values(index);
        whole[index] = _matrix.Sparse.Diagonal[index];
        for (int k = 0; k < neighbours.Length; k++)
        {
            whole[neighbours[k]] = values[k];
        }

        KernelSet.Widest.Combine(1, _lowRank, row, whole);
        for (int k = 0; k < column.Length; k++)
        {
            column[k] = whole[_candidates[k]];
        }
    }
}
