using FactorCov.Data;

namespace FactorCov.Cli;

/// <summary>The files of returns or prices and of factors, and how to read them.</summary>
internal sealed class DataFlags
{
    private readonly Option<string?> _returns = Flag.Text(
        "--returns", "FILE", "Simple returns: a file, a folder, or - for standard input.");

    private readonly Option<string?> _prices = Flag.Text("--prices", "FILE", "Prices, in place of --returns.");

    private readonly Option<string?> _factors = Flag.Text(
        "--factors", "FILE", "Factor returns. A column RF is subtracted from the returns.");

    private readonly Option<string?> _currencies = Flag.Text(
        "--currencies", "FILE", "Rows of asset,currency: what each asset is priced in. It needs --rates and --base.");

    private readonly Option<string?> _rates = Flag.Text(
        "--rates", "FILE", "What one unit of each currency costs in the base, by date. Each becomes an asset.");

    private readonly Option<string?> _base = Flag.Text("--base", "CODE", "The currency in which risk is measured.");

    private readonly Option<DateOnly?> _from = Flag.Date("--from", "The first date of a return, as 2024-01-31.");
    private readonly Option<DateOnly?> _to = Flag.Date("--to", "The last date of a return.");

    private readonly Option<ReturnUnit?> _returnsUnit = Flag.Choice<ReturnUnit>(
        "--returns-unit", "The unit of the returns. Default: auto.");

    private readonly Option<ReturnUnit?> _factorsUnit = Flag.Choice<ReturnUnit>(
        "--factors-unit", "The unit of the factors. Default: auto.");

    private readonly Option<BlankPrices?> _blankPrices = Flag.Choice<BlankPrices>(
        "--blank-prices", "What a blank between prices means. Default: auto.");

    private readonly Option<TradingWeek?> _week = Flag.Choice(
        "--week",
        "The trading week of daily data. Default: that of most assets.",
        ("mon-fri", TradingWeek.MondayToFriday),
        ("mon-sat", TradingWeek.MondayToSaturday),
        ("sun-thu", TradingWeek.SundayToThursday),
        ("all", TradingWeek.EveryDay));

    private readonly Option<string?> _column = Flag.Text(
        "--column", "COL", "The column of prices or returns, where an asset has several.");

    private readonly Option<string?> _assetColumn = Flag.Text(
        "--asset-column", "COL", "The column of names in a long table.");

    private readonly Option<string?> _dateColumn = Flag.Text("--date-column", "COL", "The column of dates.");

    private readonly Option<string?> _section = Flag.Text(
        "--section", "N|TITLE", "The stacked table, sheet or zip entry to read. Default: the first.");

    private readonly Option<string?> _factorsSection = Flag.Text(
        "--factors-section", "N|TITLE", "The same for the factor file.");

    private readonly Option<double?> _periodsPerYear = Flag.Number(
        "--periods-per-year", "N", "For yearly figures. Default: from the dates.");

    private readonly FormatFlags _format = new();

    public IEnumerable<Option> All =>
    [
        _returns, _prices, _factors, _currencies, _rates, _base, _from, _to, _returnsUnit, _factorsUnit, _blankPrices,
        _week, _column, _assetColumn, _dateColumn, _section, _factorsSection, _periodsPerYear, .. _format.All,
    ];

    public string?[] Paths(ParseResult arguments) =>
        [.. new[] { _returns, _prices, _factors, _currencies, _rates }.Select(flag => arguments.GetValue(flag))];

    public FileFormat Format(ParseResult arguments) => _format.Read(arguments);

    /// <summary>Reads the files, and tells the user what was assumed and what looks wrong.</summary>
    public MarketData Load(ParseResult arguments, Terminal terminal, CancellationToken cancellation) =>
        Load(arguments, terminal, opensPath: null, cancellation);

    /// <summary>The same, with opening prices.</summary>
    public MarketData Load(ParseResult arguments, Terminal terminal, string? opensPath, CancellationToken cancellation)
    {
        MarketData data = Read(arguments, terminal, opensPath, cancellation);
        terminal.Warn(data.Warnings);
        return data;
    }

    /// <summary>Reads the files and tells what was assumed. What looks wrong is left for the model to tell.</summary>
    public MarketData Read(ParseResult arguments, Terminal terminal, CancellationToken cancellation) =>
        Read(arguments, terminal, opensPath: null, cancellation);

    private MarketData Read(ParseResult arguments, Terminal terminal, string? opensPath, CancellationToken cancellation)
    {
        DataOptions options = new()
        {
            ReturnsPath = arguments.GetValue(_returns),
            PricesPath = arguments.GetValue(_prices),
            OpensPath = opensPath,
            FactorsPath = arguments.GetValue(_factors),
            CurrenciesPath = arguments.GetValue(_currencies),
            RatesPath = arguments.GetValue(_rates),
            BaseCurrency = arguments.GetValue(_base),
            From = arguments.GetValue(_from),
            To = arguments.GetValue(_to),
            ReturnsUnit = arguments.GetValue(_returnsUnit) ?? ReturnUnit.Auto,
            FactorsUnit = arguments.GetValue(_factorsUnit) ?? ReturnUnit.Auto,
            BlankPrices = arguments.GetValue(_blankPrices) ?? BlankPrices.Auto,
            Week = arguments.GetValue(_week) ?? TradingWeek.Auto,
            ValueColumn = arguments.GetValue(_column),
            AssetColumn = arguments.GetValue(_assetColumn),
            DateColumn = arguments.GetValue(_dateColumn),
            Section = arguments.GetValue(_section),
            FactorsSection = arguments.GetValue(_factorsSection),
            PeriodsPerYear = arguments.GetValue(_periodsPerYear),
            Threads = arguments.GetValue<int?>("--threads"),
            Format = _format.Read(arguments),
        };
        MarketData data = terminal.Busy("Reading", () => MarketData.Load(options, cancellation));
        terminal.Note(data.Notes);
        return data;
    }
}
