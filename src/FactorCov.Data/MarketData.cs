namespace FactorCov.Data;

/// <summary>Returns and factors from a user's files, in decimals and on the same dates, ready to fit.</summary>
public sealed class MarketData
{
    private readonly Lazy<IReadOnlyList<string>> _warnings;

    private MarketData(Panel returns, Panel? factors, double periodsPerYear, string file, ReadContext context)
    {
        (Returns, Factors, PeriodsPerYear, Notes) = (returns, factors, periodsPerYear, context.Notes.AsReadOnly());
        returns.SourceWarnings = [.. context.Warnings];

        // A fit finds the jumps for itself, so they are only looked for here if someone asks.
        _warnings = new(() => [.. JumpWarnings.Of(returns, file), .. returns.SourceWarnings]);
    }

    /// <summary>Simple returns, less the risk-free rate if the factor file has one. NaN marks a missing one.</summary>
    public Panel Returns { get; }

    /// <summary>The factors on the dates of <see cref="Returns"/>, without RF; null if there are none.</summary>
    public Panel? Factors { get; }

    /// <summary>
    /// With <see cref="DataOptions.CurrenciesPath"/>, each foreign asset's link to its currency, to give a forecast as
    /// <see cref="FitOptions.Links"/>. Otherwise null.
    /// </summary>
    public AssetLinks? Links { get; private init; }

    /// <summary>
    /// With <see cref="DataOptions.OpensPath"/>, each asset's return from the last close to the open, on the dates of
    /// <see cref="Returns"/>, to give a backtest as <see cref="BacktestOptions.Opens"/>. Otherwise null.
    /// </summary>
    public Panel? Opens { get; private init; }

    /// <summary>252 for daily, 52 for weekly, 12 for monthly; for intraday, 252 times the rows of a day.</summary>
    public double PeriodsPerYear { get; }

    /// <summary>What was assumed: units, columns and sections.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>
    /// What looks wrong or was left out, the gravest first. <see cref="FactorModel.Warnings"/> of a fit covers all
    /// this, and more. The first call checks the returns for jumps.
    /// </summary>
    public IReadOnlyList<string> Warnings => _warnings.Value;

    /// <summary>Loads prices, and factors if given, with the default options.</summary>
    /// <exception cref="DataFileException">A file cannot be used.</exception>
    public static MarketData FromPrices(string path, string? factorsPath = null) =>
        Load(new DataOptions { PricesPath = path, FactorsPath = factorsPath });

    /// <summary>Loads returns, and factors if given, with the default options.</summary>
    /// <exception cref="DataFileException">A file cannot be used.</exception>
    public static MarketData FromReturns(string path, string? factorsPath = null) =>
        Load(new DataOptions { ReturnsPath = path, FactorsPath = factorsPath });

    /// <summary>Reads the files, turns prices into returns and percent into decimals, and joins by date.</summary>
    /// <exception cref="ArgumentException">The options contradict each other.</exception>
    /// <exception cref="DataFileException">A file cannot be used, or the files do not go together.</exception>
    public static MarketData Load(DataOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Check();
        ReadContext context =
            new(options.Format, cancellation) { Threads = options.Threads ?? Environment.ProcessorCount };
        DatedTable assets = Read(TableRequest.Assets(options), context);
        FactorCalendar? calendar =
            TableRequest.Factors(options) is { } request ? new(Read(request, context), assets) : null;

        DatedTable? opens = ReadOpens(assets, options, context);
        BaseCurrency? home = ReadCurrencies(assets, options, context);
        LongMoves moves = new();
        (DatedTable aligned, bool[] hasHolidays) = TradingCalendar.Align(assets, calendar, options, context);
        DatedTable all = WithoutEmptyRows(
            options.PricesPath is null
                ? aligned with { Rows = [.. aligned.Rows.Where(row => options.Keeps(row.Date))] }
                : PriceReturns.From(aligned, hasHolidays, calendar, options, moves, context),
            assets,
            options,
            context);
        (DatedTable returns, DatedTable? factors) = (all, null);
        if (calendar is not null)
        {
            (returns, factors) = calendar.Join(all, context);
        }

        moves.AddLost(all, returns);
        moves.Warn(returns, context);
        LongMove[] omitted = moves.All;
        if (home is not null)
        {
            omitted = [.. omitted.Select(home.Convert), .. home.Between(returns, aligned.DateBefore)];
            returns = home.Convert(returns, aligned.DateBefore, moves);
        }

        Omissions omissions = new(omitted, factors is null ? [] : RiskFreeRate.Subtract(returns, factors, context));
        Panel panel = returns.ToPanel([.. Enumerable.Range(0, returns.Names.Length)], context.Threads);
        panel.Omissions = omissions;
        NoteGaps(panel, returns.File, context);
        int[] kept = [.. (factors?.Names ?? []).Index().Where(f => !RiskFreeRate.IsNamed(f.Item)).Select(f => f.Index)];
        return new MarketData(
            panel,
            kept.Length == 0 ? null : factors!.ToPanel(kept, context.Threads),
            options.PeriodsPerYear ?? InferPeriodsPerYear(returns, context),
            returns.File,
            context)
        { Links = home?.Links, Opens = opens is null ? null : OpeningReturns.Of(panel, opens) };
    }

    private static DatedTable? ReadOpens(DatedTable closes, DataOptions options, ReadContext context) =>
        options.OpensPath is { } path
            ? OpeningReturns.OverCloses(
                Read(TableRequest.Assets(options) with { Path = path, ValueColumn = null, Section = null }, context),
                closes,
                context)
            : null;

    private static BaseCurrency? ReadCurrencies(DatedTable assets, DataOptions options, ReadContext context)
    {
        if (options is not { CurrenciesPath: { } path, RatesPath: { } ratesPath, BaseCurrency: { } home })
        {
            return null;
        }

        DatedTable table = Read(new TableRequest(ratesPath, Content.Prices, ReturnUnit.Auto, null), context);
        ExchangeRates rates = new(table, assets.Frequency, CurrencyCodes.Major(home), options.Format.RateQuote);
        return BaseCurrency.Of(
            assets, InputFile.NameOf(path), CurrenciesFile.Read(path, assets.Names, context), rates, context);
    }

    private static DatedTable Read(TableRequest request, ReadContext context)
    {
        DatedTable table = TableReader.Read(request, context);
        table = table with { Frequency = Resampling.Vote(table) };
        if (request.Content != Content.Prices)
        {
            Units.ToDecimal(table, request, context);
        }

        return Resampling.Merge(table, request.Content == Content.Prices, context);
    }

    private static DatedTable WithoutEmptyRows(
        DatedTable returns, DatedTable assets, DataOptions options, ReadContext context)
    {
        ILookup<bool, DatedRow> byEmptiness = returns.Rows.ToLookup(row => row.IsEmpty);
        if (!byEmptiness.Contains(false))
        {
            throw new DataFileException($"{assets.File} runs from {assets.Range} and gives no returns"
                + ((options.From ?? options.To) is null
                    ? ". Check that it has values on successive dates."
                    : " from DataOptions.From to DataOptions.To."));
        }

        DateTime[] empty = [.. byEmptiness[true].Select(row => row.Date)];
        if (empty.Length > 0)
        {
            context.Warnings.Add($"{assets.File}: left out {Wording.Count(empty.Length, "date")} on which no asset has "
                + $"a return: {Wording.Dates(empty)}.");
        }

        return returns with { Rows = [.. byEmptiness[false]] };
    }

    private static void NoteGaps(Panel returns, string file, ReadContext context)
    {
        int Known(int asset) => returns.Days - Presence.CountGaps(returns.Series(asset));
        int[] ragged =
            [.. Enumerable.Range(0, returns.Count).Where(a => Known(a) is > 0 and int n && n < returns.Days)];
        if (ragged.Length > 0)
        {
            int shortest = ragged.MinBy(Known);
            context.Notes.Add($"{file}: returns are missing for {Wording.Count(ragged.Length, "asset")}. The shortest "
                + $"history is that of {Wording.Quote(returns.Names[shortest])}, "
                + Invariant($"{Known(shortest)} of {returns.Days}."));
        }
    }

    private static double InferPeriodsPerYear(DatedTable returns, ReadContext context)
    {
        Frequency frequency = returns.Frequency;
        int sundays = returns.Rows.Count(row => row.Date.DayOfWeek == DayOfWeek.Sunday);
        context.Notes.Add(
            Invariant($"{returns.File}: the dates are {frequency.Name}, taken as {frequency.PerYear:0.#} a year")
            + (sundays * 10 > returns.Rows.Count && frequency.Period == Period.Daily
                ? "; they include weekends, so consider DataOptions.PeriodsPerYear 365."
                : "."));
        return frequency.PerYear;
    }
}
