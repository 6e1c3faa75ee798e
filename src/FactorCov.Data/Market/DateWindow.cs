namespace FactorCov.Data;

/// <summary>The dates from --from to --to, both included.</summary>
internal readonly record struct DateWindow(DateOnly? From, DateOnly? To)
{
    public bool Contains(DateTime date) => !(DateOnly.FromDateTime(date) < From || DateOnly.FromDateTime(date) > To);
}
