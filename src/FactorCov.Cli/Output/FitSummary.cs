using System.Text.Json.Nodes;

namespace FactorCov.Cli;

/// <summary>What a fit chose and repaired, for the terminal, for JSON and for the report.</summary>
internal static class FitSummary
{
    public static TextTable Table(FactorModel model)
    {
        FitDiagnostics fit = model.Diagnostics;
        long pairs = (long)model.Assets.Count * (model.Assets.Count - 1) / 2;
        string dates = fit.FirstDate is null ? "" : $", {Figure.Date(fit.FirstDate)} to {Figure.Date(fit.LastDate)}";
        string worth = fit.Observations - fit.EffectiveObservations < 0.5
            ? ""
            : $", weighted to be worth {Figure.Fixed(fit.EffectiveObservations, 0)}";
        string observed = string.Join(", ", model.Factors.Take(model.ObservedFactors));
        string constant = fit.Constant is double value ? Invariant($", from C = {value:G4}") : "";
        string share = pairs == 0
            ? ""
            : $" of {Figure.Count(pairs)} ({Figure.Percent((double)fit.KeptPairs / pairs, 2)})";
        string eigenvalue = Invariant($"{fit.SmallestEigenvalue:G4} before repair; floor {fit.EigenvalueFloor}");
        return new TextTable("Model")
            .Add("Estimates", fit.ForecastHorizon is int horizon
                ? $"a forecast, {Figure.Count(horizon, "period")} ahead"
                : "the average of the days")
            .Add("Assets", Figure.Count(model.Assets.Count))
            .Add("Observations", Figure.Count(fit.Observations) + dates + worth)
            .Add("Observed factors", model.ObservedFactors == 0 ? "none" : observed)
            .Add("Latent factors", Figure.Count(model.LatentFactors))
            .Add("Threshold", $"{Flag.Word(fit.Rule)} rule, {Flag.Word(fit.Scale)} scale")
            .Add("Omega", Invariant($"{fit.OmegaBeforeRepair:G4}{constant}"))
            .Add("Kept pairs", Figure.Count(fit.KeptPairs) + share)
            .Add("Smallest eigenvalue", eigenvalue)
            .Add("Repair", DescribeRepair(fit))
            .Add("Invertible", model.IsInvertible ? "yes" : "no; see the warnings")
            .Add("Back end", fit.Backend + (fit.VectorBits == 0 ? "" : Invariant($", {fit.VectorBits}-bit vectors")));
    }

    public static JsonObject Json(FactorModel model)
    {
        FitDiagnostics fit = model.Diagnostics;
        return new JsonObject
        {
            ["assets"] = model.Assets.Count,
            ["forecast"] = fit.ForecastHorizon,
            ["observations"] = fit.Observations,
            ["firstDate"] = Figure.Date(fit.FirstDate),
            ["lastDate"] = Figure.Date(fit.LastDate),
            ["observedFactors"] = model.ObservedFactors,
            ["latentFactors"] = model.LatentFactors,
            ["constant"] = fit.Constant,
            ["omega"] = fit.Omega,
            ["keptPairs"] = fit.KeptPairs,
            ["smallestEigenvalue"] = fit.SmallestEigenvalue,
            ["repaired"] = fit.Repaired,
            ["repair"] = Flag.Word(fit.Repair),
            ["shrinkage"] = fit.Shrinkage,
            ["omegaBeforeRepair"] = fit.OmegaBeforeRepair,
            ["invertible"] = model.IsInvertible,
            ["backend"] = fit.Backend,
            ["vectorBits"] = fit.VectorBits,
        };
    }

    private static string DescribeRepair(FitDiagnostics fit) => fit.Repair switch
    {
        RepairMethod.Shrink when fit.ForecastHorizon is not null =>
            Invariant($"some residual covariances shrunk, at most to {fit.Shrinkage:G4} times"),
        RepairMethod.Shrink => Invariant($"residual covariances times {fit.Shrinkage:G4}"),
        RepairMethod.Raise => Invariant($"omega raised from {fit.OmegaBeforeRepair:G4} to {fit.Omega:G4}"),
        _ => "none",
    };
}
