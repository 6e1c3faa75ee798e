namespace FactorCov.Data;

/// <summary>Warns of returns that are more likely errors than market moves. It changes none of them.</summary>
internal static class Jumps
{
    // Price ratios. Beyond the first no ordinary split explains a jump; beyond the second little else does.
    private const double Impossible = 25;
    private const double AlwaysSuspect = 6;
    private const double SplitTolerance = 0.04;
    private const int AssetsNamed = 5;

    public static void Check(DatedTable returns, ReadContext context)
    {
        ILookup<int, Jump> jumps = Find(returns).ToLookup(jump => jump.Column);
        IGrouping<int, Jump>[] corrupt =
            [.. jumps.Where(asset => asset.Any(IsImpossible)).OrderByDescending(asset => asset.Max(j => j.Size))];
        List<string> warnings = [.. corrupt.Take(AssetsNamed).Select(asset =>
            $"{returns.File}: {returns.Names[asset.Key]} has impossible returns: "
            + Wording.List(asset.Where(IsImpossible).OrderBy(jump => jump.Date).Select(Describe), 6)
            + ". They were kept; correct them or delete the column.")];
        if (corrupt.Length > AssetsNamed)
        {
            warnings.Add($"{returns.File}: there are also impossible returns in "
                + $"{Wording.List(corrupt.Skip(AssetsNamed).Select(asset => returns.Names[asset.Key]), 20)}.");
        }

        // Over a month or more, prices halve and double in earnest.
        Jump[] splits = returns.Frequency.Period > Period.Weekly ? [] :
            [.. jumps.Except(corrupt).SelectMany(asset => asset.Where(IsSplitLike)).OrderByDescending(j => j.Size)];
        if (splits.Length > 0)
        {
            warnings.Add($"{returns.File}: jumps that look like unadjusted splits: "
                + Wording.List(splits.Select(jump => $"{returns.Names[jump.Column]} {Describe(jump)}"))
                + ". They were kept; check that prices are adjusted.");
        }

        // One such return can dominate a whole model, so these come before every other warning.
        context.Warnings.InsertRange(0, warnings);
    }

    private static List<Jump> Find(DatedTable returns)
    {
        List<Jump> jumps = [];
        foreach ((DateTime date, double[] values) in returns.Rows)
        {
            for (int column = 0; column < values.Length; column++)
            {
                if (double.IsInfinity(values[column]))
                {
                    throw new DataFileException($"{returns.File}, column {Wording.Quote(returns.Names[column])}: "
                        + $"the return on {Wording.Date(date)} is infinite. Correct the prices.");
                }

                if (values[column] is < -0.45 or > 0.9)
                {
                    jumps.Add(new Jump(column, date, values[column]));
                }
            }
        }

        return jumps;
    }

    // Exactly -100% is a bankruptcy.
    private static bool IsImpossible(Jump jump) => jump.Return < -1 || (jump.Return > -1 && jump.Size > Impossible);

    private static bool IsSplitLike(Jump jump) => jump.Return > -1
        && (jump.Size > AlwaysSuspect || Math.Abs((jump.Size / Math.Round(jump.Size)) - 1) <= SplitTolerance);

    private static string Describe(Jump jump) =>
        Invariant($"{jump.Return:+0.0%;-0.0%} on {Wording.Date(jump.Date)}");

    private readonly record struct Jump(int Column, DateTime Date, double Return)
    {
        /// <summary>The larger price over the smaller.</summary>
        public double Size => Math.Max(1 + Return, 1 / Math.Max(1 + Return, 0));
    }
}
