namespace FactorCov.Data;

/// <summary>Looks names up among the words of <see cref="Vendors"/>.</summary>
internal static class Vocabulary
{
    private static readonly Dictionary<string, Term> Terms = Index();

    public static Role[] Dates => [Role.Date, Role.Time, Role.Day, Role.Month, Role.Quarter, Role.Year];

    public static Role[] Prices => [Role.Adjusted, Role.Close, Role.Price, Role.Value];

    public static Role[] Returns => [Role.Return, Role.Value];

    /// <summary>The keys of a role's words, the most preferred first.</summary>
    public static string[] Words(Role role) =>
        [.. Terms.Where(term => term.Value.Roles.HasAny(role)).OrderBy(term => term.Value.Rank).Select(t => t.Key)];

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
        List<int> ranked = [];
        Term?[] terms = Array.ConvertAll(names, Find);
        foreach (Role role in roles)
        {
            int first = ranked.Count;
            for (int index = 0; index < terms.Length; index++)
            {
                if (terms[index] is not { } term || !term.Roles.HasAny(role))
                {
                    continue;
                }

                int place = ranked.Count;
                while (place > first && terms[ranked[place - 1]]!.Rank > term.Rank)
                {
                    place--;
                }

                ranked.Insert(place, index);
            }

            ranked[first..].ForEach(index => terms[index] = null);
        }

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
