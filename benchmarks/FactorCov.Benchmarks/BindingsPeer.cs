using System.Diagnostics;
using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>
/// The C# side of bindings/compare.py, which takes turns between the languages. For each line of input it does one
/// round of that work, and answers with the seconds that it took and a figure that the other side must match.
/// </summary>
internal static class BindingsPeer
{
    private const int Checks = 1 << 16;

    public static int Run(string prices, string folder)
    {
        Panel returns = Setting.Prices(prices);
        FactorModel model = FactorModel.Load(Path.Combine(folder, "model.fcov"), DenseBackend.Managed);
        Book book = GateWork.Limit(Book.Load(Path.Combine(folder, "book.fcbk"), model), model);
        AssetHandle[] assets = [.. model.Assets.Select(book.HandleOf)];
        using FitWorkspace workspace = new();
        ModelStorage storage = new();
        FitOptions forecast = Setting.Default with { ForecastHorizon = 21 };
        while (Console.ReadLine() is string work)
        {
            long start = Stopwatch.GetTimestamp();
            double figure = work switch
            {
                "forecast" => workspace.Fit(returns, null, forecast, storage).AssetVariances[0],
                "average" => workspace.Fit(returns, null, Setting.Default, storage).AssetVariances[0],
                "forecast anew" => FactorModel.Fit(returns, null, forecast).AssetVariances[0],
                "average anew" => FactorModel.Fit(returns, null, Setting.Default).AssetVariances[0],
                _ => Check(book, assets),
            };
            Console.WriteLine($"{Stopwatch.GetElapsedTime(start).TotalSeconds} {figure}");
        }

        return 0;
    }

    /// <summary>The stream of orders of bindings/peer.c.</summary>
    private static double Check(Book book, AssetHandle[] assets)
    {
        double passed = 0;
        for (uint k = 0, draw = 1; k < Checks; k++)
        {
            draw = (draw * 1664525) + 1013904223;
            passed += book.CheckOrder(assets[(draw * (ulong)assets.Length) >> 32], (short)draw / 16384.0).Largest;
        }

        return passed;
    }
}
