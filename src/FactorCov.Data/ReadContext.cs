namespace FactorCov.Data;

/// <summary>What every step of one load shares: the user's settings, and what there is to tell the user.</summary>
internal sealed class ReadContext(FileFormat format, CancellationToken cancellation)
{
    public FileFormat Format => format;

    public CancellationToken Cancellation => cancellation;

    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];
}
