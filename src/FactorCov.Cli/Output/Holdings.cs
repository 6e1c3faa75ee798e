namespace FactorCov.Cli;

/// <summary>A portfolio on a model, and the user's exposures if there are any.</summary>
internal sealed class Holdings(FactorModel model, double[] weights, Exposures? exposures)
{
    public FactorModel Model => model;

    public double[] Weights => weights;

    public Exposures? Exposures => exposures;

    /// <summary>The assets whose weight is not zero.</summary>
    public int[] Held { get; } = [.. Enumerable.Range(0, weights.Length).Where(asset => weights[asset] != 0)];

    public double Gross { get; } = weights.Sum(Math.Abs);

    /// <summary>
    /// What casts doubt on the figures: the model's warnings, and gaps in the exposures of what is held.
    /// </summary>
    public IEnumerable<string> Warnings => WarningLines.About(model, weights)
        .Concat(exposures?.FindGaps(Held.Select(asset => model.Assets[asset])).Select(gap => $"Held: {gap}") ?? []);

    /// <summary>Tells of them, but for what loading the model has told already.</summary>
    public void Warn(Terminal terminal) => terminal.Warn(
        Warnings.Except(WarningLines.Of(model.Warnings.Where(warning => warning.Kind == FitWarningKind.NotDefinite))));

    /// <summary>For each named exposure, its sum over the assets of these values.</summary>
    public double[] ByExposure(double[] values)
    {
        double[] sums = new double[exposures!.Names.Count];
        model.NamedExposures(exposures, values, sums);
        return sums;
    }

    /// <summary>The exposures that are numbers, or the labels of any of these assets.</summary>
    public int[] ExposuresOf(IEnumerable<int> assets)
    {
        double[] marks = new double[weights.Length];
        foreach (int asset in assets)
        {
            marks[asset] = 1;
        }

        double[] members = ByExposure(marks);
        return [.. Enumerable.Range(0, members.Length).Where(k => members[k] > 0 || exposures!.LabelOf(k) is null)];
    }

    /// <summary>The labels that are held, for each column of labels.</summary>
    public IEnumerable<IGrouping<string, int>> HeldLabels() => exposures is null
        ? []
        : ExposuresOf(Held).Where(k => exposures.LabelOf(k) is not null).GroupBy(exposures.ColumnOf);

    /// <summary>An exposure beside the largest of its table, and never with digits that are only rounding.</summary>
    public string Amount(double value, double largest) => Figure.Beside(value, Math.Max(largest, Gross / 1000));
}
