namespace FactorCov.Cli;

/// <summary>What it costs to refit a model into storage that is reused, and to query it.</summary>
/// <param name="Model">The model that was measured.</param>
/// <param name="ColdSeconds">The first fit, which also compiles the code and allocates the workspace.</param>
/// <param name="Fit">A later fit.</param>
/// <param name="SweepSeconds">The median time of the sweep within those fits.</param>
/// <param name="Variance">The variance of a portfolio of all the assets.</param>
/// <param name="Solve">A product with the inverse, or null if the model has none.</param>
internal sealed record Costs(
    FactorModel Model,
    double ColdSeconds,
    Measurement Fit,
    double SweepSeconds,
    Measurement Variance,
    Measurement? Solve)
{
    public long QueryBytes => Variance.Bytes + (Solve?.Bytes ?? 0);

    public static Costs Measure(
        Panel returns, Panel? factors, FitOptions options, double patience, CancellationToken cancellation)
    {
        using FitWorkspace workspace = new();
        ModelStorage storage = new();
        FactorModel model = null!;
        void Refit() => model = workspace.Fit(returns, factors, options, storage, cancellation);

        double cold = Measurement.Time(Refit);
        List<double> sweeps = new(Measurement.MostSamples);
        Measurement fit = Measurement.Of(
            Refit, patience, cancellation, () => sweeps.Add(workspace.Timings.Sweep.TotalSeconds));

        int assets = model.Assets.Count;
        double[] weights = [.. Enumerable.Repeat(1.0 / assets, assets)], solved = new double[assets];
        Measurement variance = Measurement.Of(() => model.Variance(weights), patience, cancellation);
        Measurement? solve = model.IsInvertible
            ? Measurement.Of(() => model.Solve(weights, solved), patience, cancellation)
            : null;
        return new Costs(model, cold, fit, Measurement.Median(sweeps), variance, solve);
    }

    public TextTable ToTable(int threads)
    {
        TextTable table = new(
            $"Speed on {Figure.Count(threads, "thread")}; each query uses one", "Work", "Time", "Bytes allocated");
        table.Add("First fit, with compilation", Figure.Duration(ColdSeconds), "");
        Add("Refit", Fit);
        table.Add("  its sweep over all pairs", Figure.Duration(SweepSeconds), "");
        Add("Variance of a portfolio", Variance);
        if (Solve is Measurement solve)
        {
            Add("Product with the inverse", solve);
        }

        return table;

        void Add(string work, Measurement cost) =>
            table.Add(work, Figure.Duration(cost.Seconds), Figure.Count(cost.Bytes));
    }
}
