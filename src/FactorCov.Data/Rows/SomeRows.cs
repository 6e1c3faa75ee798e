namespace FactorCov.Data;

/// <summary>Those rows of a sheet that make one of its tables, under the numbers that they have in the sheet.</summary>
internal sealed class SomeRows(RowReader all, Func<long, bool> holds) : RowReader(all.Name, CancellationToken.None)
{
    public override long Row => all.Row;

    public override int Count => all.Count;

    public override char? Separator => all.Separator;

    public override bool TryGetStored(int column, out double value) => all.TryGetStored(column, out value);

    public override bool IsShownInPercent(int column) => all.IsShownInPercent(column);

    public override void Dispose() => all.Dispose();

    protected override bool Advance()
    {
        while (all.Read())
        {
            if (holds(all.Row))
            {
                return true;
            }
        }

        return false;
    }

    protected override ReadOnlySpan<char> Text(int column) => all[column];
}
