using System.Text;

namespace FactorCov.Data;

/// <summary>Makes one label of those that differ only in case, spacing or Unicode form.</summary>
internal static class Labels
{
    // The tool runs without ICU, where the runtime normalises nothing. For each combining mark, these are the Latin and
    // Cyrillic capitals that have it, each followed by its bare letter.
    private static readonly Dictionary<char, string> Decomposed = new (char Mark, string Pairs)[]
    {
        ('\u0300', "ÀAÈEÌIÒOÙUЀЕЍИ"),
        ('\u0301', "ÁAÉEÍIÓOÚUÝYĆCĹLŃNŔRŚSŹZЃГЌК"),
        ('\u0302', "ÂAÊEÎIÔOÛUĈCĜGĤHĴJŜSŴWŶY"),
        ('\u0303', "ÃAÑNÕOĨIŨU"),
        ('\u0304', "ĀAĒEĪIŌOŪU"),
        ('\u0306', "ĂAĔEĞGĬIŎOŬUЎУЙИ"),
        ('\u0307', "ĊCĖEĠGİIŻZ"),
        ('\u0308', "ÄAËEÏIÖOÜUŸYЁЕЇІ"),
        ('\u030A', "ÅAŮU"),
        ('\u030B', "ŐOŰU"),
        ('\u030C', "ČCĎDĚEĽLŇNŘRŠSŤTŽZ"),
        ('\u0327', "ÇCĢGĶKĻLŅNŖRŞSŢT"),
        ('\u0328', "ĄAĘEĮIŲU"),
    }.SelectMany(row => row.Pairs.Chunk(2).Select(pair => (pair[0], $"{pair[1]}{row.Mark}"))).ToDictionary();

    /// <summary>Gives each label its commonest spelling, the first among equals, and tells which were joined.</summary>
    public static List<string?> Unify(List<string?> labels, Action<string> tell)
    {
        Dictionary<string, string> spelling = [];
        List<string> joined = [];
        foreach (var alike in labels.OfType<string>().CountBy(label => label).GroupBy(label => Key(label.Key)))
        {
            string usual = alike.MaxBy(label => label.Value).Key;
            foreach ((string label, _) in alike)
            {
                spelling[label] = usual;
                joined.AddRange(label == usual ? [] : [$"{Wording.Quote(label)} as {Wording.Quote(usual)}"]);
            }
        }

        if (joined.Count > 0)
        {
            tell(Wording.List(joined, 4));
        }

        return labels.ConvertAll(label => label is null ? null : spelling[label]);
    }

    // Signs count, since AA+ and AA- are two ratings.
    private static string Key(string label)
    {
        StringBuilder key = new();
        foreach (char letter in label.Where(c => !char.IsWhiteSpace(c) && c is not ('\u200B' or '\uFEFF')))
        {
            char capital = char.ToUpperInvariant(letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter);
            key.Append(Decomposed.GetValueOrDefault(capital) ?? capital.ToString());
        }

        return key.ToString();
    }
}
