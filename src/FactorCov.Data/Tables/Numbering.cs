namespace FactorCov.Data;

/// <summary>Numbers texts in order of first appearance, and makes a string only for a new one.</summary>
internal sealed class Numbering
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _numbers =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    public List<string> Texts { get; } = [];

    public int Of(ReadOnlySpan<char> text)
    {
        if (!_numbers.TryGetValue(text, out int number))
        {
            number = Texts.Count;
            Texts.Add(text.ToString());
            _numbers.Dictionary.Add(Texts[number], number);
        }

        return number;
    }
}
