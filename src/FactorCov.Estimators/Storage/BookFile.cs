namespace FactorCov;

/// <summary>A book's file: its positions by name, each with its last risk. See docs/model-format.md.</summary>
internal static class BookFile
{
    public static void Write(Stream stream, BookCoverage book)
    {
        Inventory inventory = book.Inventory;
        int[] held = [.. Enumerable.Range(0, inventory.Count).Where(number => inventory.HoldingOf(number).Amount != 0)];
        SavedFile.Write(
            stream,
            FileKind.Book,
            [held.Length, 0, 0, 0],
            file => file.WriteTexts(held.Select(inventory.NameOf)),
            file => Array.ForEach(held, number =>
            {
                (CompensatedSum sum, double rounding, double smallest) = inventory.HoldingOf(number);
                (double volatility, double correlation, double peerShare) = book.LastRiskOf(number);
                file.WriteNumbers(sum.Rounded, sum.Error, rounding, smallest, volatility, correlation, peerShare);
            }));
    }

    public static void Read(FieldReader file, BookCoverage book)
    {
        NameList names = file.ReadNames(file.Header.Counts[0]);
        file.EndDescription();
        foreach (string name in names)
        {
            Holding holding = new(new(file.ReadNumber(), file.ReadNumber()), file.ReadNumber(), file.ReadNumber());
            LastRisk risk = new(file.ReadNumber(), file.ReadNumber(), file.ReadNumber());
            FieldReader.Require(risk.CanBeHeld(holding.Amount), "a position's risk is impossible");
            book.Adopt(book.Inventory.Enrol(name), holding, risk);
        }

        book.Rebuild();
    }
}
