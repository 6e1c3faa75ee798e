using System.Runtime.CompilerServices;

namespace FactorCov;

/// <summary>
/// A running sum with its rounding error beside it. A large term that is taken out again leaves no trace.
/// </summary>
internal readonly record struct CompensatedSum(double Rounded, double Error)
{
    public double Value => Rounded + Error;

    /// <summary>The same sum, with no more left in the error than <see cref="Value"/> cannot hold.</summary>
    public CompensatedSum Normalized => new CompensatedSum(Rounded, 0).Plus(Error);

    /// <summary>Knuth's two-sum, which recovers the rounding error of an addition exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CompensatedSum Plus(double term)
    {
        double sum = Rounded + term, added = sum - Rounded;
        return new(sum, Error + (Rounded - (sum - added) + (term - added)));
    }
}
