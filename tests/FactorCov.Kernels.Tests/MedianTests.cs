namespace FactorCov.Kernels.Tests;

public sealed class MedianTests
{
    [Theory]
    [InlineData(new[] { 7.0 }, 7, 7)]
    [InlineData(new[] { 9.0, -1, 4 }, 4, 4)]
    [InlineData(new[] { 8.0, 1, 100, 2 }, 2, 5)]
    public void TheMediansDifferOnlyForAnEvenCount(double[] values, double lower, double mean)
    {
        Assert.Equal(lower, Median.Lower<double>([.. values]));
        Assert.Equal(mean, Median.Of([.. values]));
    }

    [Fact]
    public void NothingHasNoMedian() => Assert.Throws<ArgumentException>(() => Median.Of([]));
}
