using System.Text;
using System.Text.Json.Nodes;

namespace FactorCov.Cli;

/// <summary>The rows of a simulation study, for the terminal, for JSON and for CSV.</summary>
internal static class StudySummary
{
    public static TextTable Table(IEnumerable<StudyRow> rows, StudyOptions options)
    {
        string title = $"Mean error (standard deviation) over {Describe(options)}";
        TextTable table = new(title, "Assets", "Estimator", "Sigma-norm", "Max norm", "Inverse", "Definite")
        {
            NameColumns = 2,
        };
        foreach (StudyRow row in rows)
        {
            table.Add(
                Figure.Count(row.Assets),
                row.Estimator,
                Describe(row.SigmaNorm),
                Describe(row.MaxNorm),
                row.InverseNorm is StudyError inverse ? Describe(inverse) : "singular",
                Figure.Percent(row.DefiniteShare));
        }

        return table;
    }

    public static string Describe(StudyOptions options) =>
        $"{Figure.Count(options.Draws, "draw")} of {Figure.Count(options.Days, "day")}";

    public static JsonObject ToJson(IEnumerable<StudyRow> rows, StudyOptions options) => new()
    {
        ["days"] = options.Days,
        ["draws"] = options.Draws,
        ["seed"] = options.Seed,
        ["rows"] = new JsonArray([.. rows.Select(ToJson)]),
    };

    /// <summary>The columns are the JSON keys, and null is an empty cell. No cell needs quotes.</summary>
    public static void WriteCsv(IEnumerable<StudyRow> rows, Stream stream)
    {
        JsonObject[] records = [.. rows.Select(ToJson)];
        IEnumerable<string> lines = records
            .Select(record => string.Join(',', record.Select(cell => cell.Value?.ToString() ?? "")))
            .Prepend(string.Join(',', records[0].Select(cell => cell.Key)));
        stream.Write(Encoding.UTF8.GetBytes(string.Join('\n', lines) + '\n'));
    }

    private static JsonObject ToJson(StudyRow row) => new()
    {
        ["assets"] = row.Assets,
        ["estimator"] = row.Estimator,
        ["sigmaNorm"] = row.SigmaNorm.Mean,
        ["sigmaNormDeviation"] = row.SigmaNorm.StandardDeviation,
        ["maxNorm"] = row.MaxNorm.Mean,
        ["maxNormDeviation"] = row.MaxNorm.StandardDeviation,
        ["inverseNorm"] = row.InverseNorm?.Mean,
        ["inverseNormDeviation"] = row.InverseNorm?.StandardDeviation,
        ["definiteShare"] = row.DefiniteShare,
    };

    private static string Describe(StudyError error) =>
        Figure.Number(error.Mean) + (error.StandardDeviation is double spread ? $" ({Figure.Number(spread)})" : "");
}
