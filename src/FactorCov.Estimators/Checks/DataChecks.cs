using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The one check of the data, through which every fit passes. Each asset is read once, and those that this does not
/// clear are then looked into. Nothing has validated the sample yet.
/// </summary>
internal sealed class DataChecks
{
    private readonly Buffer<Profile> _profiles = new();
    private readonly Buffer<Stretch> _unreliable = new();
    private readonly Buffer<bool> _stopped = new();
    private readonly BrokenDays _broken = new();

    // Those of the whole market, and then of each batch of assets.
    private readonly List<Findings> _findings = [];

    /// <summary>The returns that are no evidence of risk, in order of column. A forecast takes them as gaps.</summary>
    public ReadOnlySpan<Stretch> Unreliable => _unreliable.Span;

    /// <summary>For each column of the data, whether the asset has stopped trading by the last day.</summary>
    public ReadOnlySpan<bool> Stopped => _stopped.Span;

    /// <summary>The days on which the whole feed was broken.</summary>
    public ReadOnlySpan<BrokenDays.Run> Broken => _broken.Runs;

    // A return of 100% in the data's unit, or null to judge that by the size of the returns.
    private double? Unit { get; init; }

    /// <summary>Checks returns that are known to be decimals, outside any fit. This allocates.</summary>
    public static List<FitWarning> OfDecimals(Panel returns)
    {
        List<FitWarning> warnings = [];
        using WorkerTeam team = new(1);
        new DataChecks { Unit = 1 }.Run(Sample.Of(returns, null), FitOptions.Default, warnings, team);
        return warnings;
    }

    public void Run(Sample sample, FitOptions options, List<FitWarning> warnings, WorkerTeam team)
    {
        // Room for a fault in every asset, so that the day on which a feed breaks is not the day to allocate.
        int assets = sample.Returns.Columns;
        warnings.EnsureCapacity(assets + 64);
        _unreliable.Resize(assets + 64);
        _unreliable.Resize(0);
        _stopped.Resize(assets).Clear();
        foreach (string warning in sample.SourceWarnings)
        {
            warnings.Add(new FitWarning(FitWarningKind.SuspectData, warning, null, 0));
        }

        if (sample.Days == 0 || assets == 0)
        {
            _broken.Clear();
            return;
        }

        Span<Profile> profiles = _profiles.Resize(assets);
        AssetBatches.Run(new ProfileJob(sample.Returns, profiles), assets, team);
        _broken.Find(sample, profiles);
        foreach (BrokenDays.Run run in _broken.Runs)
        {
            warnings.Add(run.ToWarning(sample));
        }

        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        while (_findings.Count <= AssetBatches.Count(assets))
        {
            _findings.Add(new Findings());
        }

        foreach (Findings findings in _findings)
        {
            findings.Clear(isForecast: options.ForecastHorizon is not null);
        }

        MatrixView section = CrossSection.Of(sample, profiles, scratch);
        FactorChecks.Run(sample, section, _findings[0], scratch);
        Gaps.CheckOverlap(sample, profiles, _findings[0], scratch.Take<bool>(sample.Days));
        Yardstick usual = Yardstick.Of(sample, profiles, Unit, scratch);
        StillPrices still = new(sample, profiles, usual, options.Exposures, scratch);
        AssetBatches.Run(new AssetJob(this, sample, usual, section, still), assets, team);
        foreach (Findings findings in _findings)
        {
            findings.AddTo(sample, warnings, _unreliable);
        }
    }

    private void CheckAssets(
        Sample sample, Range columns, Yardstick usual, MatrixView section, StillPrices still, Workspace scratch)
    {
        IdleDays idleDays = new(sample.Days, scratch);
        Span<double> series = scratch.Take<double>(sample.Days), nearby = scratch.Take<double>(Jumps.ScratchLength);
        ReadOnlySpan<Profile> profiles = _profiles.Span;
        Span<bool> stopped = _stopped.Span;
        Findings findings = _findings[1 + (columns.Start.Value / AssetBatches.Size)];
        for (int column = columns.Start.Value; column < columns.End.Value; column++)
        {
            ref readonly Profile profile = ref profiles[column];
            ReadOnlySpan<double> returns = sample.Returns.Column(column);
            (int first, int last) = (profile.First, profile.End - 1);
            if (profile.Known == 0)
            {
                stopped[column] = true;
                continue;
            }

            if (OddUnits.Ratio(returns, profile, usual, section, series) is double ratio)
            {
                findings.OfAsset(FitWarningKind.OtherUnit, column, ratio, first, last);
            }
            else if (StillPrices.IsConstant(profile, usual))
            {
                stopped[column] = true;
                if (findings.IsForecast && !still.IsCash(column, profile, sample.Days))
                {
                    findings.OfAsset(FitWarningKind.FrozenPriceLeftOut, column, 1, first, last);
                    findings.Distrust(column, first, last);
                }
                else if (profile.Largest > 0 && !RoundingLimits.IsConstant(returns[first..profile.End]))
                {
                    // The fit itself names an asset that has no risk at all.
                    findings.OfAsset(FitWarningKind.ConstantAsset, column, profile.Size, first, last);
                }
            }
            else if (!StillPrices.EarnsInterest(profile, usual))
            {
                Jumps.Check(sample, column, profile, usual, findings, nearby);
                stopped[column] = idleDays.Check(returns, column, profile, usual, findings);
            }

            if (profile.End < sample.Days && Gaps.HasStopped(returns, profile, usual))
            {
                stopped[column] = true;
                findings.OfAsset(
                    FitWarningKind.StoppedTrading, column, sample.Days - profile.End, profile.End, sample.Days - 1);
            }
        }
    }

    /// <summary>A run of one asset's days.</summary>
    public readonly record struct Stretch(int Column, int FirstDay, int Days);

    private readonly ref struct AssetJob(
        DataChecks checks, Sample sample, Yardstick usual, MatrixView section, StillPrices still) : IAssetJob
    {
        private readonly Sample _sample = sample;
        private readonly MatrixView _section = section;
        private readonly StillPrices _still = still;

        public void Run(int first, int count, Workspace scratch) =>
            checks.CheckAssets(_sample, first..(first + count), usual, _section, _still, scratch);
    }

    private readonly ref struct ProfileJob(MatrixView returns, Span<Profile> profiles) : IAssetJob
    {
        private readonly MatrixView _returns = returns;
        private readonly Span<Profile> _profiles = profiles;

        public void Run(int first, int count, Workspace scratch)
        {
            for (int i = first; i < first + count; i++)
            {
                _profiles[i] = Profile.Of(_returns.Column(i));
            }
        }
    }
}
