namespace FactorCov;

/// <summary>
/// Keeps a <see cref="RollingEstimator"/>'s model from being overwritten. Hold it in a <c>using</c> variable, do not
/// copy it, and do not keep the model or any span from it once it is disposed.
/// </summary>
public ref struct ModelLease : IDisposable
{
    private ModelSlot? _slot;

    internal ModelLease(ModelSlot slot) => _slot = slot;

    /// <summary>The model that was current when the lease was taken.</summary>
    public readonly FactorModel Model => Slot.Model;

    /// <summary>The number of the refit that made it, from 1.</summary>
    public readonly long Version => Slot.Version;

    private readonly ModelSlot Slot => _slot ?? throw new ObjectDisposedException(nameof(ModelLease));

    /// <summary>Lets the model's storage be reused.</summary>
    public void Dispose()
    {
        _slot?.Leave();
        _slot = null;
    }
}
