namespace FactorCov;

/// <summary>One kind of saved file. See docs/model-format.md.</summary>
/// <param name="Noun">What messages call it.</param>
/// <param name="Tag">Its four letters in the header.</param>
/// <param name="Version">The version that is written. Every earlier one is read.</param>
/// <param name="NumberBytes">The length of its numbers, from the header's four counts. It cannot overflow.</param>
internal sealed record FileKind(string Noun, string Tag, int Version, Func<Int128[], Int128> NumberBytes)
{
    /// <summary>The counts are the assets, the observed factors, the latent factors and the pairs.</summary>
    public static FileKind Model { get; } = new("model", "FCOV", Version: 3, counts =>
    {
        Int128 assets = counts[0], factors = counts[1] + counts[2], pairs = counts[3];
        return (sizeof(double) * ((2 * assets) + (assets * factors) + (factors * factors))) + (16 * pairs);
    });

    /// <summary>The counts are the assets, the observed factors, the window's length and the days in it.</summary>
    public static FileKind Estimator { get; } =
        new("estimator", "FCES", Version: 2, counts => sizeof(double) * (counts[0] + counts[1]) * counts[2]);

    /// <summary>The first two counts are the assets and the working orders, and the rest are 0.</summary>
    public static FileKind Book { get; } =
        new("book", "FCBK", Version: 2, counts => (7 * sizeof(double) * counts[0]) + (20 * counts[1]));

    public static FileKind[] All { get; } = [Model, Estimator, Book];

    /// <summary>
    /// The line break and the high bit are there to be damaged by any transfer that treats the file as text.
    /// </summary>
    public byte[] Magic => [0x89, .. Tag.Select(letter => (byte)letter), (byte)'\r', (byte)'\n', 0x1A];
}
