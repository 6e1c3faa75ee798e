namespace FactorCov;

/// <summary>One of a rolling estimator's models, and a count of those who are reading it.</summary>
internal sealed class ModelSlot
{
    private int _readers;

    public FactorModel Model { get; } = new(isReusable: true);

    public long Version { get; set; }

    public bool HasReaders => Volatile.Read(ref _readers) != 0;

    public void Enter() => Interlocked.Increment(ref _readers);

    public void Leave() => Interlocked.Decrement(ref _readers);
}
