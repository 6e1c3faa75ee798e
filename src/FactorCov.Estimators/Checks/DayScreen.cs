using System.Numerics;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Clears nearly every day from a few pairs of assets, whatever the size of the market. On a broken day, most pairs
/// differ by next to nothing, by far too much, or by just what they did the day before.
/// </summary>
internal static class DayScreen
{
    private const int MostPairs = 8;

    // Of the sum of a pair's usual moves. They differ by about 0.6 of it, so these lie well short of a hundredfold.
    private const double Near = 1.0 / 32, Far = 3;

    /// <summary>Gives each day the pairs that find it odd, less those that do not. Below 0, it is cleared.</summary>
    public static void Vote(MatrixView returns, ReadOnlySpan<Profile> profiles, Span<long> votes)
    {
        votes.Clear();
        int stride = WorkerTeam.TasksFor(profiles.Length, 2 * MostPairs), waiting = -1;
        for (int first = 0; first < profiles.Length; first += stride)
        {
            int column = Witness(profiles, first, Math.Min(profiles.Length, first + stride));
            if (column >= 0 && waiting >= 0)
            {
                double size = profiles[waiting].Size + profiles[column].Size;
                Add(returns.Column(waiting), returns.Column(column), size, votes);
                waiting = -1;
            }
            else if (column >= 0)
            {
                waiting = column;
            }
        }
    }

    /// <summary>Of some columns, the one that moves on the most days, or -1.</summary>
    private static int Witness(ReadOnlySpan<Profile> profiles, int first, int end)
    {
        (int best, int most) = (-1, 0);
        for (int column = first; column < end; column++)
        {
            int moves = profiles[column].Moves ? profiles[column].Known - profiles[column].Zeros : 0;
            (best, most) = moves > most ? (column, moves) : (best, most);
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(ReadOnlySpan<double> one, ReadOnlySpan<double> other, double size, Span<long> votes)
    {
        (Vector<double> near, Vector<double> far) = (new(Near * size), new(Far * size));
        Vector<double> same = new(DayShape.Rounding * size);
        int day = 1, lanes = Vector<double>.Count;
        for (; day + lanes <= votes.Length; day += lanes)
        {
            Vector<double> apart = Vector.Create(one[day..]) - Vector.Create(other[day..]);
            Vector<double> before = Vector.Create(one[(day - 1)..]) - Vector.Create(other[(day - 1)..]);
            Vector<double> distance = Vector.Abs(apart);
            Vector<long> isOdd = Vector.LessThan(distance, near) | Vector.GreaterThan(distance, far)
                | Vector.LessThanOrEqual(Vector.Abs(apart - before), same);

            // A comparison gives -1 where it holds. A pair with a gap has no vote.
            Vector<long> isKnown = Vector.GreaterThanOrEqual(distance, Vector<double>.Zero);
            (Vector.Create<long>(votes[day..]) + isKnown - isOdd - isOdd).CopyTo(votes[day..]);
        }

        votes[0] += VoteOf(one[0] - other[0], double.NaN, size);
        for (; day < votes.Length; day++)
        {
            votes[day] += VoteOf(one[day] - other[day], one[day - 1] - other[day - 1], size);
        }
    }

    private static int VoteOf(double apart, double before, double size) => double.IsNaN(apart) ? 0
        : Math.Abs(apart) < Near * size || Math.Abs(apart) > Far * size || DayShape.IsTie(apart - before, size) ? 1
        : -1;
}
