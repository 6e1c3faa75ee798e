namespace FactorCov.Cli;

/// <summary>What the commands that choose weights all print.</summary>
internal static class ChosenWeights
{
    /// <summary>Writes rows of asset,weight, which <c>--weights</c> and <c>--holdings</c> read back.</summary>
    public static void Write(FactorModel model, double[] weights, OutputFile? file, Terminal terminal) =>
        CsvWriter.Write(file, terminal, csv =>
        {
            csv.WriteHeader("asset", "weight");
            foreach ((string asset, double weight) in model.Assets.Zip(weights))
            {
                csv.WriteRow(asset, weight);
            }
        });

    /// <summary>Warns of the assets that have stopped trading, and returns whether there are any.</summary>
    /// <param name="model">The model.</param>
    /// <param name="treatment">What is done with them, such as "Not bought".</param>
    /// <param name="terminal">Where to warn.</param>
    public static bool WarnOfStopped(FactorModel model, string treatment, Terminal terminal)
    {
        if (NamesOf(model, AssetStatus.Halted) is not string names)
        {
            return false;
        }

        terminal.Warn($"{treatment}, because trading has stopped or the price is frozen: {names}.");
        return true;
    }

    /// <summary>The first few assets that have a status, or null if none has.</summary>
    public static string? NamesOf(FactorModel model, AssetStatus status)
    {
        const int Shown = 8;
        string[] assets = [.. model.Assets.Where((_, asset) => model.StatusOf(asset) == status)];
        return assets.Length == 0 ? null : WarningLines.List(assets.Select(asset => $"'{asset}'"), Shown);
    }
}
