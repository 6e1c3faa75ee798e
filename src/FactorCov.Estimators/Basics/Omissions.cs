namespace FactorCov;

/// <summary>A price's whole move between two closes that are not in successive rows.</summary>
/// <param name="Asset">Whose price it is.</param>
/// <param name="From">The date of the earlier close.</param>
/// <param name="To">The date of the later one.</param>
/// <param name="Return">The simple return between them.</param>
internal readonly record struct LongMove(string Asset, DateTime From, DateTime To, double Return);

/// <summary>
/// What was taken out of a file's returns to make them fit for estimation, and a replay puts back because it was money.
/// It goes by names and dates, so it serves any slice or subset of the panel.
/// </summary>
/// <param name="Moves">The moves across blanks and across dates that were left out.</param>
/// <param name="RiskFree">The rate that was subtracted on each date, if any was.</param>
internal sealed record Omissions(LongMove[] Moves, Dictionary<DateTime, double> RiskFree);
