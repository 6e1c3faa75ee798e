using System.Globalization;
using System.Text.RegularExpressions;

namespace FactorCov.Cli.Tests;

public sealed class MeasuringTests : ModelTest
{
    [Fact]
    public void Bytes_allocated_on_other_threads_are_counted()
    {
        static void AllocateElsewhere()
        {
            Thread other = new(() => GC.KeepAlive(new byte[100_000]));
            other.Start();
            other.Join();
        }

        Assert.True(Measurement.Of(AllocateElsewhere, patience: 0, CancellationToken.None).Bytes >= 100_000);
    }

    [Fact]
    public void A_model_with_no_inverse_is_measured_without_solves()
    {
        Panel returns = Panel.FromRows(new double[,] { { 1, 0 }, { 3, 0 }, { 2, 0 }, { 5, 0 } });

        Costs costs = Costs.Measure(returns, null, FitOptions.Default, patience: 0, CancellationToken.None);

        Assert.Null(costs.Solve);
        Assert.Equal(4, costs.ToTable(threads: 1).Rows.Count);
    }

    [Fact]
    public void The_demo_beats_the_sample_covariance_and_follows_a_crash()
    {
        string output = Succeed("demo").Output;

        (double ours, double sample) = Pair(output, @"\(Sigma-norm\)");
        (double ourWorst, double sampleWorst) = Pair(output, @"\(max norm\)");
        (double realised, double forecast) = Pair(output, "Month after");
        Assert.True(ours < 0.6 * sample && ourWorst <= sampleWorst, output);
        Assert.InRange(forecast / realised, 0.7, 1.4);
        Assert.Contains("Back end", output);
    }

    private static (double, double) Pair(string output, string label)
    {
        GroupCollection groups = Regex.Match(output, $@"{label} +([\d.]+)%? +([\d.]+)").Groups;
        return (Number(1), Number(2));

        double Number(int group) => double.Parse(groups[group].Value, CultureInfo.InvariantCulture);
    }
}
