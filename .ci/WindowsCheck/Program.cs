// What differs on Windows: a save while others have the file open. It leaves model.fcov and returns.csv for the tool.
using System.Globalization;
using FactorCov;

const string Saved = "model.fcov";
Require(OperatingSystem.IsWindows(), "This is the Windows build");

SimulatedMarket market = SimulatedMarket.Sectors(assets: 200, days: 300);
FactorModel average = FactorModel.Fit(market.Returns, market.Factors, new FitOptions { Threads = 2 });
FactorModel forecast = FactorModel.Fit(market.Returns, market.Factors, new FitOptions { ForecastHorizon = 1 });
average.Save(Saved);
Require(Same(average, FactorModel.Load(Saved)), "A fit is saved and loaded");

using (FileStream reader = new(Saved, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete))
{
    forecast.Save(Saved);
    Require(Same(forecast, FactorModel.Load(Saved)), "A save replaces a file that is open as Load opens it");
    Require(Same(average, FactorModel.Load(reader)), "That reader still gets the old model");
}

using (FileStream reader = File.OpenRead(Saved))
{
    Task save = Task.Run(() => average.Save(Saved));
    Task.WaitAny(save, Task.Delay(TimeSpan.FromMinutes(1)));
    Require(
        save.Exception?.InnerException is IOException refusal && refusal.Message.Contains("has it open"),
        "A reader that allows no replacement, and stays, fails the save");
    Require(Same(forecast, FactorModel.Load(Saved)), "The old model is whole after that");

    save = Task.Run(() => average.Save(Saved));
    Thread.Sleep(300);
    reader.Close();
    save.Wait();
    Require(Same(average, FactorModel.Load(Saved)), "A reader that leaves is waited for");
}

Require(Directory.GetFiles(".", "*.tmp").Length == 0, "No temporary file is left");
File.WriteAllLines(
    "returns.csv",
    Enumerable.Range(0, market.Returns.Days)
        .Select(day => string.Join(',', market.Returns.Row(day).Select(x => x.ToString(CultureInfo.InvariantCulture)))
            .Insert(0, FormattableString.Invariant($"{new DateTime(2024, 1, 1).AddDays(day):yyyy-MM-dd},")))
        .Prepend($"date,{string.Join(',', market.Returns.Names)}"));

static bool Same(FactorModel left, FactorModel right) =>
    left.Diagnostics == right.Diagnostics && left.LogDeterminant() == right.LogDeterminant();

static void Require(bool holds, string claim)
{
    Console.WriteLine($"{(holds ? "ok" : "FAILED")}: {claim}.");
    Environment.ExitCode |= holds ? 0 : 1;
}
