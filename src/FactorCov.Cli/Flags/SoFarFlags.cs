using FactorCov.Data;

namespace FactorCov.Cli;

/// <summary>The returns since the model's last close, and how much of the day they cover.</summary>
internal sealed class SoFarFlags
{
    // The wildest real opens are some six times the usual. Returns in percent are a hundred times.
    private const double Unbelievable = 20;

    private readonly Option<string?> _soFar = Flag.Text(
        "--so-far", "FILE", "Rows of asset,return since the model's last close. Scales its risk to the day so far.");

    private readonly Option<double?> _elapsed = Flag.Number(
        "--elapsed", "SHARE", "The share of a day's variance that those returns cover: about 0.2 at the US open.");

    public IEnumerable<Option> All => [_soFar, _elapsed];

    public string? Path(ParseResult arguments) => arguments.GetValue(_soFar);

    /// <summary>Null if neither flag is given.</summary>
    public DaySoFar? Read(ParseResult arguments, FileFormat format, FactorModel model, Terminal terminal)
    {
        if ((Path(arguments), arguments.GetValue(_elapsed)) is not (string path, double elapsed))
        {
            return Flag.FirstGiven(arguments, [.. All]) is null
                ? null
                : throw new ArgumentException(
                    "--so-far and --elapsed go together. At the US open, give --elapsed 0.2.");
        }

        string place = StandardInput.NameOf(path);
        double[] returns = [.. model.Assets.Select(_ => double.NaN)];
        var rows = SoFarFile.Read(path, format with { Assets = model.Assets }, text => terminal.Warn(text));
        List<string> unknown = [];
        foreach ((string cell, double value) in rows)
        {
            if (model.IndexOf(Weights.NameIn(model, cell)) is >= 0 and int asset)
            {
                returns[asset] = value;
            }
            else
            {
                unknown.Add(cell);
            }
        }

        if (unknown.Count > 0)
        {
            string problem = $"{place}: the model lacks {Figure.Count(unknown.Count, "asset")}, such as '{unknown[0]}'";
            terminal.Warn(unknown.Count < rows.Count
                ? $"{problem}. Those returns are passed over."
                : throw new DataFileException($"{problem}, and has none of the file's."));
        }

        DaySoFar day = model.MeasureDay(returns, elapsed);
        if (day.Surprise > Unbelievable)
        {
            terminal.Warn($"{place}: the returns are {Figure.Fixed(day.Surprise, 0)} times their usual size by now. "
                + "Check --elapsed, and that they are decimals: 0.012, or else 1.2%.");
        }

        return day;
    }
}
