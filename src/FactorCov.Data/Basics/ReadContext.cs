namespace FactorCov.Data;

/// <summary>What every step of one load shares: the user's settings, and what there is to tell the user.</summary>
internal sealed class ReadContext(FileFormat format, CancellationToken cancellation)
{
    private readonly HashSet<string> _expected = [.. format.Assets ?? []];

    public FileFormat Format => format;

    public CancellationToken Cancellation => cancellation;

    public Func<Stream> OpenStandardInput { get; init; } = Console.OpenStandardInput;

    /// <summary>How many threads may parse at once. No result and no error depends on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The same settings, with notes and warnings of its own.</summary>
    public ReadContext Apart() => new(format, cancellation) { Threads = Threads };

    public bool Expects(string name) => _expected.Contains(name);

    /// <summary>Whether the assets are known, and this is none of them.</summary>
    public bool RulesOut(string name) => _expected.Count > 0 && !Expects(name);

    /// <summary>Warns of what may be met many times, as a sheet is read more than once.</summary>
    public void WarnOnce(string warning)
    {
        if (!Warnings.Contains(warning))
        {
            Warnings.Add(warning);
        }
    }
}
