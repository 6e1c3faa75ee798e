namespace FactorCov.Cli;

internal sealed class SampleCommand : ToolCommand
{
    private readonly Option<string?> _out = Flag.Text("--out", "FOLDER", "The folder to write to.", required: true);
    private readonly Option<int?> _assets = Flag.Integer("--assets", "N", "The number of stocks. Default: 240.");
    private readonly Option<int?> _days = Flag.Integer("--days", "N", "The number of returns. Default: 1260.");
    private readonly Option<int?> _seed = Flag.Integer("--seed", "N", "The seed. Default: 0.");

    public SampleCommand()
        : base(
            "sample",
            "Write the files of a simulated desk, to try the other commands on.",
            "factorcov sample --out desk") => Accept([_out, _assets, _days, _seed]);

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        SampleDesk desk = new(SimulatedMarket.Stocks(
            arguments.GetValue(_assets) ?? 240, arguments.GetValue(_days) ?? 1260, arguments.GetValue(_seed) ?? 0));
        string folder = arguments.GetRequiredValue(_out)!;
        OutputFile[] files = OutputFolder.Prepare(folder, desk.Files.Select(file => file.Name));

        // The user did not choose these names, and may well have a prices.csv of their own.
        if (files.FirstOrDefault(file => File.Exists(file.Name)) is OutputFile taken)
        {
            throw new IOException($"'{taken.Name}' exists, and a sample replaces nothing. Choose another --out.");
        }

        TextTable table = new($"A simulated desk, in {folder}");
        foreach ((OutputFile file, (string name, string holds, Action<CsvWriter> write)) in files.Zip(desk.Files))
        {
            CsvWriter.Write(file, terminal, write);
            table.Add(name, holds);
        }

        terminal.Print(table);
    }
}
