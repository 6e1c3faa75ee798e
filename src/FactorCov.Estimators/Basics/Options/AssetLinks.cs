using System.Collections;

namespace FactorCov;

/// <summary>
/// Assets that are declared to be a basket of others, plus a spread of their own. A parent may itself be linked. The
/// list is immutable, and holds the links asset by asset, each asset after its parents.
/// </summary>
public sealed class AssetLinks : IReadOnlyList<AssetLink>
{
    private readonly AssetLink[] _links;

    /// <summary>Checks and orders the links.</summary>
    /// <exception cref="ArgumentException">
    /// A name is blank, a number is out of range, a link is given twice, a basket has two spread volatilities, or the
    /// links form a cycle.
    /// </exception>
    public AssetLinks(params IEnumerable<AssetLink> links)
    {
        ArgumentNullException.ThrowIfNull(links);
        AssetLink[] given = [.. links];
        HashSet<(string, string)> seen = [];
        Dictionary<string, double> spreads = [];
        foreach (AssetLink link in given)
        {
            (string asset, string parent, double weight) = link;
            string? fault = string.IsNullOrWhiteSpace(asset) || string.IsNullOrWhiteSpace(parent) ? "lacks a name"
                : !double.IsFinite(weight) ? "has a weight that is not a finite number"
                : !seen.Add((asset, parent)) ? "is given twice"
                : link.SpreadVolatility is not double spread ? null
                : !(spread >= 0 && double.IsFinite(spread)) ? "has a spread volatility that is negative or not finite"
                : !spreads.TryAdd(asset, spread) && spreads[asset] != spread
                    ? "has another spread volatility than the rest of that basket"
                : null;
            if (fault is not null)
            {
                throw new ArgumentException($"The link of '{asset}' to '{parent}' {fault}.", nameof(links));
            }
        }

        _links = ParentsFirst(given.ToLookup(link => link.Asset, StringComparer.Ordinal));
    }

    /// <inheritdoc/>
    public int Count => _links.Length;

    /// <inheritdoc/>
    public AssetLink this[int index] => _links[index];

    /// <inheritdoc/>
    public IEnumerator<AssetLink> GetEnumerator() => _links.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>
    /// A depth-first walk with a path of its own, since a chain may be longer than the stack is deep.
    /// </summary>
    private static AssetLink[] ParentsFirst(ILookup<string, AssetLink> baskets)
    {
        List<AssetLink> ordered = [];
        HashSet<string> entered = [], done = [];
        List<string> path = [];
        foreach (string start in baskets.Select(basket => basket.Key).Where(entered.Add))
        {
            for (path.Add(start); path.Count > 0;)
            {
                string? parent = baskets[path[^1]].Select(link => link.Parent)
                    .FirstOrDefault(name => baskets.Contains(name) && !done.Contains(name));
                if (parent is null)
                {
                    ordered.AddRange(baskets[path[^1]]);
                    done.Add(path[^1]);
                    path.RemoveAt(path.Count - 1);
                    continue;
                }

                path.Add(entered.Add(parent) ? parent : throw new ArgumentException(
                    $"The links form a cycle: '{string.Join("' to '", path[path.IndexOf(parent)..])}' to '{parent}'."));
            }
        }

        return [.. ordered];
    }
}
