using System.Runtime.InteropServices;

namespace FactorCov.Data;

/// <summary>Tells of the jumps that a fit would find, for callers who read a file's warnings before any fit.</summary>
internal static class JumpWarnings
{
    private const int AssetsNamed = 5;

    public static List<string> Of(Panel returns, string file, CancellationToken cancellation)
    {
        RefuseInfinities(returns, file);
        Dictionary<string, int> columns = returns.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        Jump[] jumps =
        [
            .. DataChecks.OfDecimals(returns, cancellation)
                .Where(warning => warning.Kind
                    is FitWarningKind.ImpossibleReturn or FitWarningKind.BadTick or FitWarningKind.UnadjustedSplit)
                .SelectMany(
                    warning => new[] { warning.FirstDay!.Value, warning.LastDay!.Value }.Distinct(),
                    (warning, day) => new Jump(
                        warning.Kind, warning.Asset!, returns.Dates[day], returns[day, columns[warning.Asset!]])),
        ];
        IGrouping<string, Jump>[] corrupt =
        [
            .. jumps.Where(jump => Jumps.IsImpossible(jump.Return))
                .GroupBy(jump => jump.Asset)
                .OrderByDescending(asset => asset.Max(jump => Math.Abs(jump.Return))),
        ];
        List<string> warnings = [.. corrupt.Take(AssetsNamed).Select(asset =>
            $"{file}: {asset.Key} has impossible returns: {Wording.List(asset.Select(jump => jump.Describe()), 6)}. "
            + "They were kept; correct them or delete the column.")];
        if (corrupt.Length > AssetsNamed)
        {
            warnings.Add($"{file}: there are also impossible returns in "
                + $"{Wording.List(corrupt.Skip(AssetsNamed).Select(asset => asset.Key), 20)}.");
        }

        HashSet<string> named = [.. corrupt.Select(asset => asset.Key)];
        IEnumerable<Jump> lesser = jumps.Where(jump => !named.Contains(jump.Asset));
        foreach (IGrouping<FitWarningKind, Jump> kind in lesser.GroupBy(jump => jump.Kind))
        {
            string list = Wording.List(kind.Select(jump => $"{jump.Asset} {jump.Describe()}"));
            warnings.Add(kind.Key == FitWarningKind.BadTick
                ? $"{file}: jumps that reverse at once, like bad ticks: {list}. They were kept; check the prices."
                : $"{file}: jumps that look like unadjusted splits: {list}. "
                    + "They were kept; check that prices are adjusted.");
        }

        return warnings;
    }

    private static void RefuseInfinities(Panel returns, string file)
    {
        for (int column = 0; column < returns.Count; column++)
        {
            ReadOnlySpan<double> series = returns.Series(column);
            int day = Math.Max(Find(series, double.PositiveInfinity), Find(series, double.NegativeInfinity));
            if (day >= 0)
            {
                throw new DataFileException($"{file}, column {Wording.Quote(returns.Names[column])}: "
                    + $"the return on {Wording.Date(returns.Dates[day])} is infinite. Correct the prices.");
            }
        }
    }

    // A search among whole numbers is vectorised, and one among doubles is not.
    private static int Find(ReadOnlySpan<double> series, double value) =>
        MemoryMarshal.Cast<double, long>(series).IndexOf(BitConverter.DoubleToInt64Bits(value));

    private readonly record struct Jump(FitWarningKind Kind, string Asset, DateTime Date, double Return)
    {
        public string Describe() => Invariant($"{Return:+0.0%;-0.0%} on {Wording.Date(Date)}");
    }
}
