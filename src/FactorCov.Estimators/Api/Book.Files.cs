namespace FactorCov;

// Saving and loading. See docs/model-format.md.
public sealed partial class Book
{
    /// <summary>
    /// Opens a saved book on a model, as <see cref="CarryTo"/> would take it there. It has no exposures yet, and its
    /// handles are its own.
    /// </summary>
    /// <exception cref="InvalidDataException">The file is damaged, is no book, or is from a newer release.</exception>
    public static Book Load(string path, FactorModel model) =>
        SavedFile.Read(path, FileKind.Book, new Book(model).Read);

    /// <summary>The same from a stream, which need not seek. It is left open, just after the book.</summary>
    /// <exception cref="InvalidDataException">The data is damaged, is no book, or is from a newer release.</exception>
    public static Book Load(Stream stream, FactorModel model) =>
        SavedFile.Read(stream, FileKind.Book, new Book(model).Read);

    /// <summary>
    /// Saves the positions by name, each with its last risk. A file that was at <paramref name="path"/> stays whole
    /// unless the new one is.
    /// </summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>The same to a stream, which need not seek. It is flushed and left open.</summary>
    public void Save(Stream stream)
    {
        int[] held =
            [.. Enumerable.Range(0, _inventory.Count).Where(number => _inventory.HoldingOf(number).Amount != 0)];
        SavedFile.Write(
            stream,
            FileKind.Book,
            [held.Length, 0, 0, 0],
            file => file.WriteNames(held.Select(_inventory.NameOf)),
            file => Array.ForEach(held, number =>
            {
                (CompensatedSum sum, double rounding, double smallest) = _inventory.HoldingOf(number);
                (double volatility, double correlation, double peerShare) = LastRiskOf(number);
                file.Write([sum.Rounded, sum.Error, rounding, smallest, volatility, correlation, peerShare]);
            }));
    }

    private Book Read(FieldReader file)
    {
        string[] names = file.ReadNames(file.Header.Counts[0]);
        file.EndDescription();
        foreach (string name in names)
        {
            Holding holding = new(new(file.ReadNumber(), file.ReadNumber()), file.ReadNumber(), file.ReadNumber());
            LastRisk risk = new(file.ReadNumber(), file.ReadNumber(), file.ReadNumber());
            FieldReader.Require(risk.CanBeHeld(holding.Amount), "a position's risk is impossible");
            Adopt(_inventory.Enrol(name), holding, risk);
        }

        Rebuild();
        return this;
    }
}
