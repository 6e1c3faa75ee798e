using FactorCov.Data;

namespace FactorCov.Cli;

/// <summary>Reads a file of weights into a model's order, whether a person wrote it or <c>minvar</c> did.</summary>
internal static class Weights
{
    public static double[] Read(string path, FileFormat format, FactorModel model, Terminal terminal) => Bind(
        path,
        WeightsFile.Read(path, For(model, format), text => terminal.Warn(text), text => terminal.Note(text)),
        model);

    public static double[] ReadAlphas(string path, FileFormat format, FactorModel model, Terminal terminal) => Bind(
        path,
        WeightsFile.ReadAlphas(path, For(model, format), text => terminal.Warn(text), text => terminal.Note(text)),
        model);

    private static FileFormat For(FactorModel model, FileFormat format) => format with { Assets = model.Assets };

    private static double[] Bind(string path, IReadOnlyList<KeyValuePair<string, double>> rows, FactorModel model)
    {
        try
        {
            return model.BindWeights(rows.Select(row => KeyValuePair.Create(NameIn(model, row.Key), row.Value)));
        }
        catch (ArgumentException problem)
        {
            throw new DataFileException(
                $"{StandardInput.NameOf(path)}: {Failures.Describe(problem)}", problem);
        }
    }

    public static string NameIn(FactorModel model, string cell) =>
        SpreadsheetText.Unescape(cell) is var name && model.IndexOf(name) >= 0 ? name : cell;
}
