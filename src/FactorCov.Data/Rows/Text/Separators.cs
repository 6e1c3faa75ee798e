using System.Text;

namespace FactorCov.Data;

/// <summary>Finds the character between the cells of a text file.</summary>
internal static class Separators
{
    // A tie goes to the earlier: splitting "A;0,5" at the comma also leaves one number.
    private const string Others = "\t;|,", Candidates = Others + " ";
    private const int Doubt = 2;
    private const int FewestLines = 20, MostLines = 200, BytesSampled = 1 << 12, CellsSampled = 40;

    /// <summary>The one that a "sep=" line declares, or else the one that cuts out most numbers and dates.</summary>
    public static char Sniff(string name, TextCutter cutter)
    {
        using (cutter)
        {
            int[] scores = new int[Candidates.Length];
            TextBlock block = new();

            // A wide header alone can fill the first block, so read on until there are rows to judge by.
            for (int lines = 0; lines < FewestLines && !cutter.HasEnded;)
            {
                cutter.Fill(block);
                for (int index = 0; index < block.Lines.Count && lines < MostLines; index++, lines++)
                {
                    ReadOnlySpan<byte> line = block.Bytes.AsSpan(block.Lines[index].Start..block.Lines[index].End);
                    if (line.Contains((byte)0))
                    {
                        throw new DataFileException(
                            $"{name}: this is not a table. Give CSV, TSV, xlsx or Parquet, plain or in gzip or zip.");
                    }

                    if (lines == 0 && Declared(line) is { } declared)
                    {
                        return declared;
                    }

                    Score(Encoding.UTF8.GetString(line[..Math.Min(line.Length, BytesSampled)]), scores);
                }

                block.Failure?.Throw();
            }

            int best = scores.Max();
            return best <= 0 ? ',' : Candidates[Array.IndexOf(scores, best)];
        }
    }

    public static char? Declared(ReadOnlySpan<byte> line) =>
        line.Trim((byte)'"') is { Length: >= 5 } text && Ascii.EqualsIgnoreCase(text[..4], "sep="u8)
            && Candidates.Contains((char)text[4]) ? (char)text[4] : null;

    private static void Score(string text, int[] scores)
    {
        // A stray quote joins lines.
        foreach (string line in text.Split(['\n', '\r']))
        {
            for (int i = 0; i < scores.Length; i++)
            {
                int values = line.Contains(Candidates[i]) ? CountValues(line, Candidates[i]) : 0;

                // Spaces also stand in names and titles, so a line that has another separator counts against them.
                scores[i] += values == 0 && Candidates[i] == ' ' && line.AsSpan().ContainsAny(Others) ? -Doubt : values;
            }
        }
    }

    private static int CountValues(string line, char separator)
    {
        bool spaces = separator == ' ';
        StringSplitOptions options = spaces ? StringSplitOptions.RemoveEmptyEntries : StringSplitOptions.None;
        string[] cells = line.Split(separator, CellsSampled + 1, options);
        int values = 0;
        for (int index = 0; index < Math.Min(cells.Length, CellsSampled); index++)
        {
            ReadOnlySpan<char> cell = cells[index].AsSpan().Trim().Trim('"');
            if (NumberText.IsNumber(cell) || (DateText.IsDate(cell) && !(spaces && cell.Contains(','))))
            {
                values++;
            }
            else if (spaces && (cell.ContainsAny(Others) || (index == cells.Length - 1 && !NumberText.IsMissing(cell))))
            {
                return 0;
            }
        }

        return values;
    }
}
