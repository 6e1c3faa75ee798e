namespace FactorCov.Data;

/// <summary>Numbers texts in order of first appearance, and makes a string only for a new one.</summary>
internal sealed class Numbering
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _numbers =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private int _last = -1;

    public List<string> Texts { get; } = [];

    public int Of(ReadOnlySpan<char> text)
    {
        // In a sorted table it is the last one again, or the one after.
        for (int guess = Math.Max(_last, 0); guess <= _last + 1 && guess < Texts.Count; guess++)
        {
            if (text.SequenceEqual(Texts[guess]))
            {
                return _last = guess;
            }
        }

        if (!_numbers.TryGetValue(text, out int number))
        {
            number = Texts.Count;
            Texts.Add(text.ToString());
            _numbers.Dictionary.Add(Texts[number], number);
        }

        return _last = number;
    }
}
