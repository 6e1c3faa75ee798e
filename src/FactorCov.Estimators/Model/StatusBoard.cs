using System.Collections.Concurrent;

namespace FactorCov;

/// <summary>
/// The statuses that the user has declared, by name. They outlast refits, and any thread may read or change them.
/// </summary>
internal sealed class StatusBoard
{
    private readonly ConcurrentDictionary<string, AssetStatus> _declared = new(1, 0, StringComparer.Ordinal);
    private long _version;

    /// <summary>The number of changes. What was found after reading it holds while it stays the same.</summary>
    public long Version => Volatile.Read(ref _version);

    public AssetStatus? Find(string asset) =>
        Version > 0 && _declared.TryGetValue(asset, out AssetStatus status) ? status : null;

    public void Declare(string asset, AssetStatus? status)
    {
        if (status is null)
        {
            _declared.TryRemove(asset, out _);
        }
        else
        {
            _declared[asset] = status is >= AssetStatus.Trading and <= AssetStatus.Cash
                ? status.Value
                : throw new ArgumentOutOfRangeException(nameof(status), $"'{asset}' cannot have the status {status}.");
        }

        Interlocked.Increment(ref _version);
    }

    /// <summary>A copy, in the order of the names.</summary>
    public KeyValuePair<string, AssetStatus>[] ToArray() =>
        [.. _declared.ToArray().OrderBy(each => each.Key, StringComparer.Ordinal)];
}
