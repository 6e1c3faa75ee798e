using System.Text.Json;
using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>Compares the quick set with the committed baseline. Run it from the repository's root.</summary>
internal static class RegressionCheck
{
    private const string BaselinePath = "benchmarks/baseline.json";

    // On a shared machine the ratios move by up to 15% from run to run.
    private const double Noise = 1.25;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    public static int Run(string[] flags)
    {
        if (flags is not ([] or ["--update"] or ["--allocations-only"]))
        {
            Console.Error.WriteLine("usage: check [--update | --allocations-only]");
            return 2;
        }

        Baseline now = new(KernelSet.HardwareBits, QuickSet.Measure());
        if (flags is ["--update"])
        {
            File.WriteAllText(BaselinePath, JsonSerializer.Serialize(now, Json) + "\n");
            return 0;
        }

        Baseline baseline = JsonSerializer.Deserialize<Baseline>(File.ReadAllText(BaselinePath), Json)
            ?? throw new InvalidDataException($"{BaselinePath} is empty.");
        if (baseline.VectorBits != now.VectorBits)
        {
            Console.WriteLine(
                $"The baseline has {baseline.VectorBits}-bit vectors and this machine {now.VectorBits}: "
                + "its times do not carry over.");
        }

        Console.WriteLine($"{"Case",-26}{"Baseline",9}{"Now",9}{"Change",9}{"Bytes",7}");
        bool failed = false;
        foreach ((string name, Measurement measured) in now.Cases)
        {
            Measurement expected = baseline.Cases[name];
            bool slower = measured.Ratio > Noise * expected.Ratio, allocates = measured.Bytes > expected.Bytes;
            Console.WriteLine(
                $"{name,-26}{expected.Ratio,9:F2}{measured.Ratio,9:F2}"
                + $"{(measured.Ratio / expected.Ratio) - 1,9:+0%;-0%;0%}{measured.Bytes,7}"
                + (slower ? "  SLOWER" : "") + (allocates ? "  ALLOCATES" : ""));
            failed |= allocates || (slower && flags is []);
        }

        return failed ? 1 : 0;
    }

    private sealed record Baseline(int VectorBits, Dictionary<string, Measurement> Cases);
}
