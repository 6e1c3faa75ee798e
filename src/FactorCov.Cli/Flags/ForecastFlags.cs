using FactorCov.Data;

namespace FactorCov.Cli;

/// <summary>The options of either estimator, for the commands that fit a user's returns.</summary>
internal sealed class ForecastFlags
{
    private readonly Option<int?> _horizon = Flag.Parsed<int>(
        "--forecast",
        "DAYS",
        "Forecast the covariance of this many periods ahead. Default: the window's average.",
        "a whole number of periods, 1 or more",
        text => Flag.ToInteger(text) is >= 1 and int horizon ? horizon : null);

    private readonly ExposureFlags _exposures = new("for the forecast to give a risk of their own");

    private readonly Option<string?> _links = Flag.Text(
        "--links", "FILE", "Rows of asset,parent,weight: for the forecast, assets that are baskets of others.");

    private readonly FitFlags _fit = new();

    public IEnumerable<Option> All => [_horizon, .. _exposures.All, _links, .. _fit.All];

    public string?[] Paths(ParseResult arguments) => [_exposures.Path(arguments), arguments.GetValue(_links)];

    /// <summary>The options that need no file, so that a mistake in them is told before any is read.</summary>
    public FitOptions Read(ParseResult arguments)
    {
        int? horizon = arguments.GetValue(_horizon);
        IEnumerable<Option> misplaced = horizon is null ? [.. _exposures.All, _links] : _fit.OfTheAverage;
        if (Flag.FirstGiven(arguments, misplaced) is Option given)
        {
            throw new ArgumentException(horizon is null
                ? $"Only a forecast takes {given.Name}. Add --forecast."
                : $"{given.Name} is an option of the average model. A forecast chooses its own weights, factors, cut "
                    + "and repair, so leave it out, or leave out --forecast.");
        }

        return _fit.Read(arguments) with { ForecastHorizon = horizon };
    }

    /// <summary>Adds what the files of exposures and links hold, and for a forecast the links to currencies.</summary>
    public FitOptions AddFiles(
        FitOptions options, ParseResult arguments, FileFormat format, MarketData data, Terminal terminal)
    {
        AssetLinks? declared = arguments.GetValue(_links) is string path
            ? LinksFile.Read(path, format, text => terminal.Warn(text))
            : null;

        // A declared basket is in the base currency, and so brings its parents' currencies with it.
        HashSet<string> baskets = [.. declared?.Select(link => link.Asset) ?? []];
        return options with
        {
            Exposures = _exposures.Read(arguments, format, data.Returns.Names, terminal),
            Links = options.ForecastHorizon is null || data.Links is null
                ? declared
                : new([.. declared ?? new(), .. data.Links.Where(link => !baskets.Contains(link.Asset))]),
        };
    }
}
