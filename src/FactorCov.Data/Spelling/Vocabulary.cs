namespace FactorCov.Data;

/// <summary>Looks names up among the words of <see cref="Vendors"/>.</summary>
internal static class Vocabulary
{
    private static readonly Dictionary<string, Term> Terms = Index();

    public static Role[] Dates => [Role.Date, Role.Time, Role.Day, Role.Month, Role.Quarter, Role.Year];

    public static Role[] Prices => [Role.Adjusted, Role.Close, Role.Price, Role.Value];

    public static Role[] Returns => [Role.Return, Role.Value];

    /// <summary>The roles of a name, with or without its number and its unit: "4. close", "Close (USD)".</summary>
    public static Role RoleOf(string name) => Find(name)?.Roles ?? Role.None;

    /// <summary>The roles of a name that is a known word and nothing more.</summary>
    public static Role ExactRoleOf(string name) => Exact(name)?.Roles ?? Role.None;

    public static bool Says(string name, Role wanted) => RoleOf(name).HasAny(wanted);

    public static bool IsSurelyField(string name) => ExactRoleOf(name).HasAny(Role.Field) && !CouldBeTicker(name);

    public static bool HasAny(this Role roles, Role wanted) => (roles & wanted) != 0;

    /// <summary>Whether a known word might be an asset all the same, as LOW, OPEN, NAV and DAY are.</summary>
    public static bool CouldBeTicker(string name) =>
        name.Length <= 4 && !name.AsSpan().ContainsAnyExceptInRange('A', 'Z');

    /// <summary>The most preferred name with the first of the roles that any has, or -1.</summary>
    public static int Best(string[] names, params Role[] roles) => Ranked(names, roles) is [int best, ..] ? best : -1;

    /// <summary>The names that have one of the roles, by role and then by preference.</summary>
    public static List<int> Ranked(string[] names, params Role[] roles)
    {
        Term?[] terms = Array.ConvertAll(names, Find);
        int[] places = Array.ConvertAll(terms, term => Array.FindIndex(roles, r => term?.Roles.HasAny(r) == true));
        List<int> ranked = [.. Enumerable.Range(0, names.Length).Where(index => places[index] >= 0)];
        ranked.Sort((a, b) => places[a] != places[b] ? places[a] - places[b]
            : terms[a]!.Rank != terms[b]!.Rank ? terms[a]!.Rank - terms[b]!.Rank
            : a - b);
        return ranked;
    }

    private static Term? Exact(string name) => Terms.GetValueOrDefault(ColumnNames.Key(name));

    private static Term? Find(string name) => Exact(name) ?? name switch
    {
        [>= '1' and <= '9', '.', ' ', .. string word] => Exact(word),
        [.., ')' or ']' or '）'] when name.AsSpan().IndexOfAny("([（") is > 0 and int unit => Exact(name[..unit]),
        _ => null,
    };

    private static Dictionary<string, Term> Index()
    {
        Dictionary<string, Term> terms = new(StringComparer.Ordinal);
        int rank = 0;
        foreach (Vendor vendor in Vendors.All())
        {
            foreach ((Role role, string[] words) in vendor)
            {
                foreach (string word in words)
                {
                    string key = ColumnNames.Key(word);
                    terms[key] = terms.TryGetValue(key, out Term? known)
                        ? known with { Roles = known.Roles | role }
                        : new Term(role, rank++);
                }
            }
        }

        return terms;
    }

    private sealed record Term(Role Roles, int Rank);
}
