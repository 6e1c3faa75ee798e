namespace FactorCov.Kernels;

/// <summary>A copy of some values, in the caller's frame of scratch. Disposing of it puts them back.</summary>
internal readonly ref struct Saved<T>
    where T : unmanaged
{
    private readonly Span<T> _values, _copy;

    public Saved(Span<T> values, Workspace scratch)
    {
        _values = values;
        _copy = scratch.Take<T>(values.Length);
        values.CopyTo(_copy);
    }

    public void Dispose() => _copy.CopyTo(_values);
}

/// <summary>The same for both sides of some bounds.</summary>
internal readonly ref struct SavedBounds(Span<double> lower, Span<double> upper, Workspace scratch)
{
    private readonly Saved<double> _lower = new(lower, scratch), _upper = new(upper, scratch);

    public void Dispose()
    {
        _lower.Dispose();
        _upper.Dispose();
    }
}
