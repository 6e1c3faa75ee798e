using System.Collections.Concurrent;

namespace FactorCov;

/// <summary>
/// The statuses that the user has declared, by name. They outlast refits, and any thread may read or change them.
/// </summary>
internal sealed class StatusBoard
{
    private readonly ConcurrentDictionary<string, AssetStatus> _declared = new(1, 0, StringComparer.Ordinal);
    private long _version, _cashVersion;

    /// <summary>The number of changes. What was found after reading it holds while it stays the same.</summary>
    public long Version => Volatile.Read(ref _version);

    /// <summary>The same for the changes that may concern cash, which are far rarer than halts.</summary>
    public long CashVersion => Volatile.Read(ref _cashVersion);

    public AssetStatus? Find(string asset) =>
        Version > 0 && _declared.TryGetValue(asset, out AssetStatus status) ? status : null;

    public void Declare(string asset, AssetStatus? status)
    {
        if (status is < AssetStatus.Trading or > AssetStatus.Cash)
        {
            throw new ArgumentOutOfRangeException(nameof(status), $"'{asset}' cannot have the status {status}.");
        }

        lock (_declared)
        {
            bool concernsCash = status == AssetStatus.Cash || Find(asset) == AssetStatus.Cash;
            if (status is AssetStatus declared)
            {
                _declared[asset] = declared;
            }
            else
            {
                _declared.TryRemove(asset, out _);
            }

            Interlocked.Increment(ref _version);
            Interlocked.Add(ref _cashVersion, concernsCash ? 1 : 0);
        }
    }

    /// <summary>A copy, in the order of the names.</summary>
    public KeyValuePair<string, AssetStatus>[] ToArray() =>
        [.. _declared.ToArray().OrderBy(each => each.Key, StringComparer.Ordinal)];
}
