namespace FactorCov;

/// <summary>One of a rolling estimator's models, and a count of those who are reading it.</summary>
internal sealed class ModelSlot
{
    private long _readers;

    public ModelSlot(StatusBoard statuses) =>
        Model = new FactorModel(new ModelState { IsReusable = true, Statuses = statuses }) { Slot = this };

    public FactorModel Model { get; }

    public long Version { get; set; }

    public long Readers => Volatile.Read(ref _readers);

    public bool HasReaders => Readers != 0;

    public void Enter() => Interlocked.Increment(ref _readers);

    public void Leave() => Interlocked.Decrement(ref _readers);
}
