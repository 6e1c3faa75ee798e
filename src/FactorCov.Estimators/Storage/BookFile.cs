namespace FactorCov;

/// <summary>
/// A book's file: its positions by name, each with its last risk, and its working orders. See docs/model-format.md.
/// </summary>
internal static class BookFile
{
    public static void Write(Stream stream, BookState book)
    {
        (Asset[] assets, WorkingOrder[] orders) = Copy(book);
        Dictionary<int, int> places = assets.Index().ToDictionary(each => each.Item.Number, each => each.Index);
        SavedFile.Write(
            stream,
            FileKind.Book,
            [assets.Length, orders.Length, 0, 0],
            file =>
            {
                file.WriteTexts(assets.Select(asset => asset.Name));
                Array.ForEach(assets, asset => file.Write(asset.Risk.IsAssumed));
            },
            file =>
            {
                foreach ((_, _, (CompensatedSum sum, double rounding, double smallest), LastRisk risk) in assets)
                {
                    file.WriteNumbers(sum.Rounded, sum.Error, rounding, smallest);
                    file.WriteNumbers(risk.Volatility, risk.MarketCorrelation, risk.PeerShare);
                }

                foreach (WorkingOrder order in orders.OrderBy(order => order.Id))
                {
                    file.Write(order.Id);
                    file.Write(places[order.Asset.Number]);
                    file.WriteNumbers(order.Remaining);
                }
            });
    }

    /// <summary>Reads every version into a new book, whose numbers are then the places in the file.</summary>
    public static void Read(FieldReader file, BookState book)
    {
        NameList names = file.ReadNames(file.Header.Counts[0]);
        bool[] assumed = [.. names.Select(_ => file.Header.Version >= 2 && file.ReadBoolean())];
        file.EndDescription();
        foreach (string name in names)
        {
            int number = book.Enrol(name);
            Holding holding = new(new(file.ReadNumber(), file.ReadNumber()), file.ReadNumber(), file.ReadNumber());
            LastRisk risk = new(file.ReadNumber(), file.ReadNumber(), file.ReadNumber(), assumed[number]);
            FieldReader.Require(risk.CanBeHeld(holding.Amount), "a position's risk is impossible");
            book.Inventory.LineOf(number).Holding = holding;
            book.Coverage.Adopt(number, risk);
        }

        book.Coverage.Rebuild();
        book.Running.RestartSums();
        for (int left = file.Header.Counts[1]; left > 0; left--)
        {
            (long id, int number, double remaining) = (file.ReadInt64(), file.ReadInt32(), file.ReadNumber());
            FieldReader.Require((uint)number < (uint)names.Count, "an order has no asset");
            new OrderGate(book).Record(id, new AssetHandle(book.Inventory, number), remaining);
        }
    }

    /// <summary>The book at one instant, so that no order waits for the disk.</summary>
    private static (Asset[] Assets, WorkingOrder[] Orders) Copy(BookState book)
    {
        using BookState.Locks locks = book.Lock();
        Inventory inventory = book.Inventory;
        IEnumerable<Asset> assets = Enumerable.Range(0, inventory.Count)
            .Where(number => inventory.LineOf(number).IsOpen)
            .Select(number => new Asset(
                number, inventory.NameOf(number), inventory.LineOf(number).Holding, book.Coverage.LastRiskOf(number)));
        return ([.. assets], book.Orders.ToArray(inventory));
    }

    private readonly record struct Asset(int Number, string Name, Holding Holding, LastRisk Risk);
}
