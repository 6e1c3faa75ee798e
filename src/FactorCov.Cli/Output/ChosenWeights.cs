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
        const int Shown = 8;
        string[] stopped = [.. model.Assets.Where((_, asset) => model.BasisOf(asset).HasStopped)];
        if (stopped.Length > 0)
        {
            string names = WarningLines.List(stopped.Select(asset => $"'{asset}'"), Shown);
            terminal.Warn($"{treatment}, because trading has stopped or the price is frozen: {names}.");
        }

        return stopped.Length > 0;
    }
}
