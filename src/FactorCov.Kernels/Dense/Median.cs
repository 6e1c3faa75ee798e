namespace FactorCov.Kernels;

/// <summary>Medians that allocate nothing. Each sorts the values in place, and there must be at least one.</summary>
internal static class Median
{
    /// <summary>The middle value, or the mean of the two middle ones.</summary>
    public static double Of(Span<double> values) => (Lower(values) + values[values.Length / 2]) / 2;

    /// <summary>The middle value, or the lower of the two middle ones. So it is always one of the values.</summary>
    public static T Lower<T>(Span<T> values)
        where T : struct, IComparable<T>
    {
        Guard.That(!values.IsEmpty);
        Ascending.Sort(values);
        return values[(values.Length - 1) / 2];
    }
}
