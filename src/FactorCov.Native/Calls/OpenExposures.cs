namespace FactorCov.Native;

/// <summary>Exposures that C adds columns to. Each addition replaces the immutable value.</summary>
internal sealed class OpenExposures(Exposures value)
{
    private readonly Lock _writer = new();

    public Exposures Value { get; private set; } = value;

    [Export("fc_exposures_create")]
    public static void Create(string[] assets, out OpenExposures exposures) => exposures = new(new Exposures(assets));

    [Export("fc_exposures_add_numbers")]
    public static void AddNumbers(OpenExposures exposures, string column, ReadOnlySpan<double> values)
    {
        lock (exposures._writer)
        {
            exposures.Value = exposures.Value.WithNumbers(column, values);
        }
    }

    [Export("fc_exposures_add_labels")]
    public static void AddLabels(OpenExposures exposures, string column, string?[] labels)
    {
        lock (exposures._writer)
        {
            exposures.Value = exposures.Value.WithLabels(column, labels);
        }
    }
}
