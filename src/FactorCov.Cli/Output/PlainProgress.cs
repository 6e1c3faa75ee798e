namespace FactorCov.Cli;

/// <summary>Progress for a log: a line at each quarter.</summary>
internal sealed class PlainProgress(string activity, TextWriter errors) : IProgress<double>
{
    private const int Parts = 4;

    private int _reported;

    public void Report(double value)
    {
        if ((int)(value * Parts) > _reported)
        {
            _reported = (int)(value * Parts);
            errors.WriteLine(Invariant($"{activity}: {value * 100:F0}%"));
        }
    }
}
