using FactorCov;

namespace PreTradeCheck;

/// <summary>What a desk may do, in money.</summary>
/// <param name="LargestOrder">Of one order, unless it reduces a position.</param>
/// <param name="ValueAtRisk">Over one day, at 99%.</param>
/// <param name="Sector">Of the net position in any sector, long or short.</param>
internal sealed record DeskLimits(double LargestOrder, double ValueAtRisk, double Sector)
{
    public IEnumerable<ExposureLimit> On(Exposures sectors) =>
        sectors.Names.Select(sector => new ExposureLimit(sector, -Sector, Sector));
}
