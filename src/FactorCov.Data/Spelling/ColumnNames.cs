namespace FactorCov.Data;

/// <summary>Finds columns by name. Case, accents, width, spaces and punctuation do not count.</summary>
internal static class ColumnNames
{
    private const string Accented = "àáâãäåąçćčèéêëęěğìíîïıłñńňòóôõöøřśşšùúûüýźżž";
    private const string Bare = "aaaaaaaccceeeeeegiiiiilnnnoooooorsssuuuuyzzz";

    public static string Key(string name)
    {
        Span<char> key = name.Length <= 256 ? stackalloc char[name.Length] : new char[name.Length];
        int length = 0;
        foreach (char c in name)
        {
            if (char.IsLetterOrDigit(c))
            {
                char small = char.ToLowerInvariant(c is >= '０' and <= 'ｚ' ? (char)(c - '０' + '0') : c);
                key[length++] = small > 'z' && Accented.IndexOf(small) is >= 0 and int accent ? Bare[accent] : small;
            }
        }

        return key[..length].ToString();
    }

    /// <summary>The column that bears the most preferred of the names, or -1.</summary>
    public static int Find(IEnumerable<string> header, string[] names)
    {
        string[] keys = [.. header.Select(Key)];
        return names.Select(name => Array.IndexOf(keys, name)).FirstOrDefault(index => index >= 0, -1);
    }

    /// <summary>The column that the user named, or -1. An exact match wins.</summary>
    public static int Find(string[] header, string name) =>
        Array.IndexOf(header, name) is >= 0 and int exact ? exact
        : Key(name) is { Length: > 0 } key ? Find(header, [key])
        : -1;

    public static bool Ignores(this FileFormat format, string name) =>
        format.IgnoreColumns?.Any(ignored => Find([name], ignored) == 0) == true;

    public static int Require(string[] header, string name, string option, string place) =>
        Find(header, name) is >= 0 and int column ? column : throw new DataFileException(
            $"{place}: there is no column {Wording.Quote(name)}. "
            + $"Give {option} one of {Wording.Names(header.Distinct())}.");

    /// <summary>Refuses a header in which any of the columns in use has a twin.</summary>
    public static void CheckDistinct(string[] header, IEnumerable<int> used, string place)
    {
        HashSet<string> seen = new(header.Length, StringComparer.Ordinal);
        HashSet<string> twins = [.. header.Where(name => name.Length > 0 && !seen.Add(name))];
        foreach (int column in twins.Count == 0 ? [] : used)
        {
            if (header[column] is var name && twins.Contains(name))
            {
                string numbers = Wording.List(
                    header.Index().Where(twin => twin.Item == name).Select(twin => Invariant($"{twin.Index + 1}")));
                throw new DataFileException(
                    $"{place}: the name {Wording.Quote(name)} is duplicated, in columns {numbers}. "
                    + "Delete or rename all but one.");
            }
        }
    }
}
