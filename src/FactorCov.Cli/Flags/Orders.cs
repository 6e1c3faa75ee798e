using FactorCov.Data;

namespace FactorCov.Cli;

/// <summary>Reads a file of working orders into a book that holds the portfolio.</summary>
internal static class Orders
{
    public static Book Read(string path, FileFormat format, Holdings holdings, Terminal terminal)
    {
        Book book = new(holdings.Model);
        book.Fill(holdings.Held, [.. holdings.Held.Select(asset => holdings.Weights[asset])]);
        string place = StandardInput.NameOf(path);
        IReadOnlyList<KeyValuePair<string, double>> rows = OrdersFile.Read(path, format, text => terminal.Warn(text));
        foreach ((int order, (string cell, double amount)) in rows.Index())
        {
            string name = Weights.NameIn(holdings.Model, cell);
            if (holdings.Model.IndexOf(name) < 0)
            {
                throw new DataFileException(
                    $"{place}: '{name}' is not in the model, so the risk of its order is not known.");
            }

            if (amount != 0)
            {
                book.RecordOrder(order, book.HandleOf(name), amount);
            }
        }

        return book;
    }
}
