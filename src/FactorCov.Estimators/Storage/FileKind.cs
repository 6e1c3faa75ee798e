namespace FactorCov;

/// <summary>One kind of saved file. See docs/model-format.md.</summary>
/// <param name="Noun">What messages call it.</param>
/// <param name="Tag">Its four letters in the header.</param>
/// <param name="Version">The version that is written. Every earlier one is read.</param>
/// <param name="NumberBytes">The length of its numbers, from the header's four counts, which cannot overflow it.</param>
internal sealed record FileKind(string Noun, string Tag, int Version, Func<Int128[], Int128> NumberBytes)
{
    /// <summary>The counts are the assets, the observed factors, the latent factors and the pairs.</summary>
    public static FileKind Model { get; } = new("model", "FCOV", Version: 2, counts =>
    {
        Int128 assets = counts[0], factors = counts[1] + counts[2], pairs = counts[3];
        return (sizeof(double) * ((2 * assets) + (assets * factors) + (factors * factors))) + (16 * pairs);
    });

    public static FileKind[] All { get; } = [Model];

    /// <summary>
    /// The line break and the high bit are there to be damaged by any transfer that treats the file as text.
    /// </summary>
    public byte[] Magic => [0x89, .. Tag.Select(letter => (byte)letter), (byte)'\r', (byte)'\n', 0x1A];
}
