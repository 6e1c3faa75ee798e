using System.Runtime.CompilerServices;

namespace FactorCov;

/// <summary>
/// Turns Sigma into Rest Sigma + (Market - Rest) a a', where a is the loadings on the first principal factor. That
/// factor's variance is multiplied by <paramref name="Market"/>, and all other variance by <paramref name="Rest"/>.
/// Both are positive, so a definite Sigma stays definite.
/// </summary>
internal readonly record struct RiskScale(double Market, double Rest)
{
    public static RiskScale None => new(1, 1);

    /// <summary>The most that <see cref="Apply"/> can magnify an error of rounding by.</summary>
    public double Magnification => Rest + Math.Abs(Market - Rest);

    /// <summary>Scales x' Sigma y, given a' x and a' y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Apply(double covariance, double along, double otherAlong) =>
        (Rest * covariance) + ((Market - Rest) * along * otherAlong);
}
