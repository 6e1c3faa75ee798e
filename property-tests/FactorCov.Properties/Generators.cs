using FsCheck;
using FsCheck.Fluent;

namespace FactorCov.Properties;

public static class Generators
{
    /// <summary>Small sizes, and those on either side of a vector, a tile or a block.</summary>
    public static Gen<int> Size(int least, int most) => Gen.OneOf(
        Gen.Choose(least, most),
        Gen.Elements(
            new[]
            {
                1, 2, 3, 5, 6, 7, 8, 9, 15, 17, 31, 32, 33, 47, 49, 63, 64, 65, 97,
            }.Select(size => Math.Clamp(size, least, most))));

    public static Gen<T> Any<T>()
        where T : struct, Enum => Gen.Elements(Enum.GetValues<T>());

    public static Arbitrary<MarketCase> Markets() => (
        from assets in Size(1, 100)
        from factors in Gen.Choose(0, 3)
        from days in Size(factors + 8, 90)
        from tails in Any<Tails>()
        from seed in Gen.Choose(0, 1_000_000)
        select new MarketCase(assets, days, factors, tails, seed)).ToArbitrary();

    /// <summary>Every option that changes the estimate, with a repair that guarantees an inverse.</summary>
    public static Arbitrary<FitOptions> Options() => (
        from rule in Any<ThresholdRule>()
        from scale in Any<ThresholdScale>()
        from repair in Gen.Elements(RepairMethod.Shrink, RepairMethod.Shrink, RepairMethod.Raise)
        from intercept in Gen.Elements(true, false)
        from latent in Gen.Elements<int?>(null, 0, 1, 2)
        from basis in Any<LatentBasis>()
        from constant in Gen.Elements(0.2, 0.6, 1.25, 2)
        from halfLife in Gen.Elements<double?>(null, null, 40)
        select new FitOptions
        {
            Rule = rule,
            Scale = scale,
            Repair = repair,
            Intercept = intercept,
            LatentFactors = latent,
            LatentBasis = basis,
            Constant = constant,
            HalfLife = halfLife,
            Backend = Kernels.DenseBackend.Managed,
        }).ToArbitrary();

    public static Arbitrary<SweepShape> Sweeps() => (
        from length in Gen.Frequency((6, Size(3, 100)), (3, Gen.Choose(100, 700)), (1, Gen.Elements(2_500, 10_000)))
        from count in Size(2, length > 1000 ? 24 : 140)
        from tails in Any<Tails>()
        from adaptive in Gen.Elements(true, true, false)
        from weighted in Gen.Elements(true, false, false)
        from seed in Gen.Choose(0, 1_000_000)
        select new SweepShape(count, length, tails, adaptive, weighted, seed)).ToArbitrary();
}
