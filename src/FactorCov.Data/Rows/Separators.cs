namespace FactorCov.Data;

/// <summary>Finds the character between the cells of a text file.</summary>
internal static class Separators
{
    // A tie goes to the earlier: splitting "A;0,5" at the comma also leaves one number.
    private const string Candidates = "\t;|,";
    private const int LinesSampled = 200;
    private const int CellsSampled = 40;

    /// <summary>The one that a "sep=" line declares, or else the one that cuts out most numbers and dates.</summary>
    public static char Detect(ReadOnlySpan<char> start)
    {
        Span<int> scores = stackalloc int[Candidates.Length];
        int lines = 0;
        foreach (ReadOnlySpan<char> line in start.EnumerateLines())
        {
            if (lines == 0 && Declared(line) is { } declared)
            {
                return declared;
            }

            for (int i = 0; i < scores.Length; i++)
            {
                scores[i] += line.Contains(Candidates[i]) ? CountValues(line, Candidates[i]) : 0;
            }

            if (++lines == LinesSampled)
            {
                break;
            }
        }

        int best = scores.ToArray().Max();
        return best == 0 ? ',' : Candidates[scores.IndexOf(best)];
    }

    public static char? Declared(ReadOnlySpan<char> line) =>
        line.Trim('"') is { Length: >= 5 } text && text.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && Candidates.Contains(text[4]) ? text[4] : null;

    private static int CountValues(ReadOnlySpan<char> line, char separator)
    {
        int values = 0, cells = 0;
        foreach (Range range in line.Split(separator))
        {
            ReadOnlySpan<char> cell = line[range].Trim().Trim('"');
            values += NumberText.IsNumber(cell) || DateText.IsDate(cell) ? 1 : 0;
            if (++cells == CellsSampled)
            {
                break;
            }
        }

        return values;
    }
}
