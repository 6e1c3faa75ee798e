namespace FactorCov;

/// <summary>Takes lists of names from users, and shows them in messages.</summary>
internal static class NameLists
{
    /// <summary>Indexes names, and refuses one that is blank or repeated.</summary>
    public static NameList Distinct(IEnumerable<string> names, string noun, string parameter)
    {
        ArgumentNullException.ThrowIfNull(names, parameter);
        string[] all = [.. names];
        HashSet<string> seen = new(StringComparer.Ordinal);
        NameList list = new();
        list.Resize(all.Length);
        for (int i = 0; i < all.Length; i++)
        {
            list[i] = string.IsNullOrWhiteSpace(all[i])
                ? throw new ArgumentException(
                    FormattableString.Invariant($"The {noun} at index {i} has no name."), parameter)
                : seen.Add(all[i]) ? all[i]
                : throw new ArgumentException($"The {noun} '{all[i]}' is named twice.", parameter);
        }

        list.BuildIndex();
        return list;
    }

    /// <summary>The first few names, and a count of the rest.</summary>
    public static string Some(IReadOnlyList<string> names)
    {
        const int Shown = 5;
        string first = names.Count == 0 ? "none" : string.Join(", ", names.Take(Shown).Select(name => $"'{name}'"));
        return names.Count > Shown ? FormattableString.Invariant($"{first} and {names.Count - Shown:N0} more") : first;
    }
}
