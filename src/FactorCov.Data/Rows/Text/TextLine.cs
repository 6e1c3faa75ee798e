namespace FactorCov.Data;

/// <summary>Where one row of a text file lies in its block, without its line end.</summary>
/// <param name="Start">Its first byte.</param>
/// <param name="End">The byte after its last.</param>
/// <param name="Row">The number of the line on which it starts.</param>
/// <param name="HasQuotes">Whether a separator might be quoted.</param>
internal readonly record struct TextLine(int Start, int End, long Row, bool HasQuotes)
{
    /// <summary>The first separator outside quotes from <paramref name="at"/> on, or the end of the text.</summary>
    public static int EndOfCell(ReadOnlySpan<byte> text, int at, char separator)
    {
        for (bool quoted = false; at < text.Length && (quoted || text[at] != separator); at++)
        {
            quoted ^= text[at] == '"';
        }

        return at;
    }
}
