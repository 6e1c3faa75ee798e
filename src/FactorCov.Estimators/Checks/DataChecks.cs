using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The one check of the data, through which every fit passes.</summary>
internal sealed class DataChecks
{
    private readonly Buffer<Stretch> _unreliable = new();
    private readonly Buffer<bool> _stopped = new();

    /// <summary>The returns that are no evidence of risk, in order of column. A forecast takes them as gaps.</summary>
    public ReadOnlySpan<Stretch> Unreliable => _unreliable.Span;

    /// <summary>For each column of the data, whether the asset has stopped trading by the last day.</summary>
    public ReadOnlySpan<bool> Stopped => _stopped.Span;

    public void Run(Sample sample, FitOptions options, List<FitWarning> warnings, WorkerTeam team)
    {
        _ = (options, team);
        foreach (string warning in sample.SourceWarnings)
        {
            warnings.Add(new FitWarning(FitWarningKind.SuspectData, warning, null, 0));
        }

        Span<bool> stopped = _stopped.Resize(sample.Returns.Columns);
        for (int column = 0; column < stopped.Length; column++)
        {
            stopped[column] = sample.Days > 0 && double.IsNaN(sample.Returns.Column(column)[^1]);
        }
    }

    /// <summary>A run of one asset's days.</summary>
    public readonly record struct Stretch(int Column, int FirstDay, int Days);
}
