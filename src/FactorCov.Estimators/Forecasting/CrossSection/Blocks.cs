namespace FactorCov;

/// <summary>The runs of days that the cross-fit holds out in turn. Only the first may be short.</summary>
internal readonly struct Blocks(int days)
{
    private readonly int _length = Math.Clamp(days / Tuning.FewestBlocks, 1, Tuning.LongestBlock);

    public int Count => (days + _length - 1) / _length;

    /// <summary>The first day of a block. That of the block after the last is the day ahead.</summary>
    public int Start(int block) => Math.Max(0, days - ((Count - block) * _length));
}
