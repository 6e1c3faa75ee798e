using System.Text.RegularExpressions;

namespace FactorCov.Native.Tests;

/// <summary>What a factorcov.h declares. A member or parameter is its type, without const, and its name.</summary>
internal sealed class Header(string path)
{
    private readonly string _text = Regex.Replace(
        File.ReadAllText(Path.Combine(TestEnvironment.Repository, path)),
        @"/\*.*?\*/|\bconst\b",
        "",
        RegexOptions.Singleline);

    public static Header Current { get; } = new("src/FactorCov.Native/include/factorcov.h");

    public Dictionary<string, (string Type, string Name)[]> Functions => Find(
        @"fc_status (?<name>fc_\w+)\((?<body>[^)]*)\)",
        body => body == "void" ? [] : body.Split(',').SelectMany(Declared).ToArray());

    public Dictionary<string, (string Type, string Name)[]> Structs => Find(
        @"typedef struct \{(?<body>[^}]*);\s*\} (?<name>\w+);", body => body.Split(';').SelectMany(Declared).ToArray());

    public Dictionary<string, string[]> Enums => Find(
        @"typedef enum \{(?<body>[^}]*)\} (?<name>\w+);", body => body.Split(',', StringSplitOptions.TrimEntries));

    public Dictionary<string, string> Constants =>
        Find(@"#define (?<name>FC_\w+) (?<body>\S+)|(?<name>FC_\w+) = (?<body>\d+)", body => body);

    private Dictionary<string, T> Find<T>(string pattern, Func<string, T> read) => Regex.Matches(_text, pattern)
        .ToDictionary(match => match.Groups["name"].Value, match => read(match.Groups["body"].Value));

    private static IEnumerable<(string Type, string Name)> Declared(string declaration)
    {
        Match parts = Regex.Match(declaration, @"(\w+)(.*)", RegexOptions.Singleline);
        return parts.Groups[2].Value.Split(',').Select(each => (
            parts.Groups[1].Value + new string('*', each.Count(letter => letter == '*')), each.Trim(' ', '*', '\n')));
    }
}
