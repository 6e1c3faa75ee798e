using System.Text.Json.Nodes;

namespace FactorCov.Cli;

internal sealed class HedgeCommand : ToolCommand
{
    // A trade is idle if it is at least the first share of the gross, yet gains under the second of the volatility.
    private const double LargeTrade = 0.1, SmallGain = 0.01;

    private readonly ModelFlags _model = new();

    private readonly Option<string?> _weights = Flag.Text(
        "--weights", "FILE", "The portfolio, as rows of asset,weight, or - for standard input.", required: true);

    private readonly Option<string?> _with = Flag.Text("--with", "A,B,C", "The assets to hedge with.");

    private readonly Option<int?> _best = Flag.Parsed<int>(
        "--best",
        "N",
        "Choose the best N assets: from those of --with, or else from all.",
        "a whole number of at least 1",
        text => Flag.ToInteger(text) is >= 1 and int count ? count : null);

    private readonly Option<string?> _out = Flag.Text("--out", "FILE", "Also write the hedged weights, as CSV.");
    private readonly Option<bool> _json = Flag.Json();
    private readonly FormatFlags _format = new();

    public HedgeCommand()
        : base(
            "hedge",
            "Find the trades in a few assets that leave a portfolio the least risk.",
            "factorcov hedge model.fcov --weights weights.csv --with A0001,A0003",
            "factorcov hedge model.fcov --weights weights.csv --best 2 --out hedged.csv")
    {
        Add(_model.File);
        Accept([_weights, _with, _best, _out, _json, .. _format.All, .. _model.All]);
        Validators.Add(result =>
        {
            if (result.GetResult(_with) is null && result.GetResult(_best) is null)
            {
                result.AddError("Say what to hedge with: --with A,B,C or --best N.");
            }
        });
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string path = arguments.GetRequiredValue(_weights)!;
        OutputFile? file = OutputFile.CheckOptional(arguments.GetValue(_out), _model.Path(arguments), path);
        FactorModel model = _model.Load(arguments, terminal);
        double[] weights = Weights.Read(path, _format.Read(arguments), model, terminal);
        int[]? listed = arguments.GetValue(_with) is string names ? [.. Find(names.Split(','), model)] : null;
        (HedgeResult result, int[] instruments, double[] amounts) = arguments.GetValue(_best) is int count
            ? Choose(model, weights, listed, count, terminal)
            : Size(model, weights, listed!, terminal);
        cancellation.ThrowIfCancellationRequested();

        double[] gains = new double[instruments.Length];
        model.HedgeGains(weights, instruments, gains);
        double gross = weights.Sum(Math.Abs);
        TextTable trades = new("Trades", "Asset", "Trade", "Weight before", "Weight after", "Gain");
        foreach ((int asset, double amount, double gain) in instruments.Zip(amounts, gains))
        {
            string before = Figure.Number(weights[asset]);
            weights[asset] += amount;
            trades.Add(
                model.Assets[asset], Figure.Number(amount), before, Figure.Number(weights[asset]), Figure.Number(gain));
            if (Math.Abs(amount) >= LargeTrade * gross && gain < SmallGain * result.VolatilityBefore)
            {
                terminal.Warn(
                    $"The trade of {Figure.Number(amount)} in '{model.Assets[asset]}' gains next to nothing: without "
                    + $"it, the volatility would be only {Figure.Number(gain)} higher, which is "
                    + $"{Figure.Percent(gain / result.VolatilityBefore, 2)} of that before the hedge.");
            }
        }

        if (file is not null)
        {
            ChosenWeights.Write(model, weights, file, terminal);
        }

        if (arguments.GetValue(_json))
        {
            terminal.Print(new JsonObject
            {
                ["trades"] = Json.ByName(instruments.Select(asset => model.Assets[asset]), amounts),
                ["gains"] = Json.ByName(instruments.Select(asset => model.Assets[asset]), gains),
                ["volatilityBefore"] = result.VolatilityBefore,
                ["volatility"] = result.Volatility,
            });
            return;
        }

        terminal.Print(new TextTable("Hedge")
            .Add("Volatility before", $"{Figure.Number(result.VolatilityBefore)} per period")
            .Add("Volatility after", $"{Figure.Number(result.Volatility)} per period"));
        terminal.Print(trades);
    }

    private static (HedgeResult, int[], double[]) Size(
        FactorModel model, double[] weights, int[] instruments, Terminal terminal)
    {
        double[] amounts = new double[instruments.Length];
        HedgeResult result = model.Hedge(weights, instruments, amounts);
        if (result.Count < instruments.Length)
        {
            terminal.Warn(
                $"Only {Figure.Count(result.Count)} of the {Figure.Count(instruments.Length)} can be used. Cash, or "
                + "an asset with no risk or that is a combination of those before it, is not traded.");
        }

        return (result, instruments, amounts);
    }

    private static (HedgeResult, int[], double[]) Choose(
        FactorModel model, double[] weights, int[]? candidates, int count, Terminal terminal)
    {
        ChosenWeights.WarnOfStopped(model, "Not used as a hedge", terminal);
        int[] instruments = new int[Math.Min(count, model.Assets.Count)];
        double[] amounts = new double[instruments.Length];
        HedgeResult result = terminal.Busy("Searching", () => candidates is null
            ? model.BestHedge(weights, instruments, amounts)
            : model.BestHedge(weights, candidates, instruments, amounts));
        if (result.Count < count)
        {
            terminal.Note($"The hedge has {Figure.Count(result.Count, "asset")}: no other would lower the risk.");
        }

        return (result, instruments[..result.Count], amounts[..result.Count]);
    }

    /// <summary>A name may have commas of its own, so each is the longest run of parts that the model knows.</summary>
    private static IEnumerable<int> Find(string[] parts, FactorModel model)
    {
        for (int first = 0, end; first < parts.Length; first = end)
        {
            int asset = -1;
            for (end = parts.Length; end > first && (asset = model.IndexOf(Join(first, end))) < 0;)
            {
                end--;
            }

            yield return asset >= 0
                ? asset
                : throw new ArgumentException($"--with: '{parts[first].Trim()}' is not in the model. Case matters.");
        }

        string Join(int first, int end) => string.Join(',', parts[first..end]).Trim();
    }
}
