using System.Diagnostics;
using System.Runtime.InteropServices;
using FactorCov.Kernels;

namespace FactorCov.Native.Tests;

/// <summary>
/// C#, C (tests/native/same.c) and Python (python/tests/same.py) do one script. To <c>write</c> is to fit a market and
/// save the model, a window and a book. To <c>read</c> is to open some language's files, and write down figures.
/// </summary>
public sealed class LanguageTests : IDisposable
{
    private static readonly string? Peer = Environment.GetEnvironmentVariable("FACTORCOV_C_PEER");
    private static readonly string? Python = Environment.GetEnvironmentVariable("FACTORCOV_PYTHON_PEER");
    private static readonly string[] Languages = ["csharp", "c", "python"];

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [PeerTheory]
    [InlineData(null, 21)]
    [InlineData(null, 0)]
    [InlineData("india_2011_2017_prices.csv.gz", 21)]
    [InlineData("us_2012_2014_prices.csv.gz", 0)]
    public void Each_gives_the_same_bits_and_opens_the_files_of_the_others(string? prices, int forecast)
    {
        Panel returns = prices is null
            ? SimulatedMarket.Stocks(assets: 150, days: 300).Returns
            : Data.MarketData.FromPrices(TestEnvironment.MarketFile(prices)).Returns;
        returns = Share(returns.Slice(returns.Days - 300, 300));
        FitOptions options = new() { ForecastHorizon = forecast > 0 ? forecast : null, Backend = DenseBackend.Managed };

        Write(returns, options);
        Array.ForEach(Languages[1..], language => Run(language, "write", $"{forecast}", language));

        Assert.All(
            from language in Languages[1..] from kind in (string[])["fcov", "fces", "fcbk"] select (language, kind),
            file => Assert.Equal(Bytes($"csharp.{file.kind}"), Bytes($"{file.language}.{file.kind}")));
        Assert.All(Languages, writer =>
        {
            byte[] expected = MemoryMarshal.AsBytes(Read(writer, options).AsSpan()).ToArray();
            foreach (string reader in Languages[1..].Where(reader => reader != writer))
            {
                Run(reader, "read", $"{forecast}", writer);
                Assert.Equal(expected, Bytes("figures.bin"));
                File.Delete(At("figures.bin"));
            }
        });
    }

    /// <summary>The same numbers and dates for all, with numbered assets and nothing that a reader adds.</summary>
    private Panel Share(Panel returns)
    {
        double[] values = [.. Enumerable.Range(0, returns.Count).SelectMany(asset => returns.Series(asset).ToArray())];
        long[] times = [.. returns.Dates.Select(date => Time.Write(date))];
        File.WriteAllBytes(At("returns.bin"), MemoryMarshal.AsBytes(values.AsSpan()));
        File.WriteAllBytes(At("times.bin"), MemoryMarshal.AsBytes(times.AsSpan()));
        return new Panel(values, Enumerable.Range(0, returns.Count).Select(asset => $"A{asset}"), returns.Dates);
    }

    private void Write(Panel returns, FitOptions options)
    {
        FactorModel model = FactorModel.Fit(returns, null, options);
        model.Save(At("csharp.fcov"));
        using RollingEstimator rolling = new(returns.Names, [], window: 200, options);
        for (int day = 0; day < returns.Days; day++)
        {
            rolling.Push(returns.Row(day), [], returns.Dates[day]);
        }

        rolling.Save(At("csharp.fces"));
        Book book = new(model);
        for (int k = 0; k < 20; k++)
        {
            book.Fill(book.HandleOf(model.Assets[k]), k - 7.5);
            book.RecordOrder(k, book.HandleOf(model.Assets[k]), 2.5 - k);
        }

        book.Save(At("csharp.fcbk"));
    }

    private double[] Read(string writer, FitOptions options)
    {
        FactorModel model = FactorModel.Load(At($"{writer}.fcov"), DenseBackend.Managed);
        using RollingEstimator rolling = RollingEstimator.Load(At($"{writer}.fces"), options);
        Book book = Book.Load(At($"{writer}.fcbk"), model);
        double[] x = [.. model.Assets.Select((_, asset) => ((asset % 7) - 3) / 128.0)], product = [.. x];
        model.Multiply(x, product);
        rolling.Refit();
        using ModelLease lease = rolling.Acquire();
        double[] solved = [.. x];
        model.Solve(x, solved);
        book.SetLimits(new() { ValueAtRisk = 1000, Tail = model.Tail() });
        book.Follow(model.MeasureDay(x, 0.5));
        RebalanceResult best = model.Rebalance(new() { ExpectedReturns = x, MinimumWeight = -1, MaximumWeight = 1 });
        return
        [
            .. product, .. solved, .. best.Weights, .. lease.Model.AssetVariances, model.Variance(x),
            Math.Sqrt(book.WorstVariance), book.CheckOrder(book.HandleOf(model.Assets[0]), -1e9).Largest,
        ];
    }

    private void Run(string language, params string[] arguments)
    {
        string script = Path.Combine(TestEnvironment.Repository, "python", "tests", "same.py");
        ProcessStartInfo start = language == "c" ? new(Peer!, arguments) : new(Python!, [script, .. arguments]);
        (start.WorkingDirectory, start.RedirectStandardError) = (_folder, true);
        start.Environment["FACTORCOV_VECTOR_BITS"] = $"{KernelSet.HardwareBits}";
        using Process peer = Process.Start(start)!;
        string errors = peer.StandardError.ReadToEnd();
        peer.WaitForExit();
        Assert.True(peer.ExitCode == 0, errors);
    }

    private string At(string name) => Path.Combine(_folder, name);

    private byte[] Bytes(string name) => File.ReadAllBytes(At(name));

    private sealed class PeerTheoryAttribute : TheoryAttribute
    {
        public PeerTheoryAttribute() => Skip = TestEnvironment.SkipUnless(
            Peer is not null && Python is not null && Directory.Exists(TestEnvironment.MarketFile("")),
            "This needs the market files, and the C and Python builds that .ci/bindings makes.");
    }
}
