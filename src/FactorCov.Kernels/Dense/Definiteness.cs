namespace FactorCov.Kernels;

/// <summary>
/// How a Cholesky factorisation ended: in a proof of definiteness, or at a pivot that was not positive.
/// </summary>
internal readonly record struct Definiteness(int FailedPivot)
{
    public static Definiteness Proven => new(-1);

    public bool IsProven => FailedPivot < 0;

    /// <summary>The same outcome, for a block that starts at row <paramref name="first"/> of a larger matrix.</summary>
    public Definiteness Offset(int first) => IsProven ? this : new Definiteness(first + FailedPivot);
}
