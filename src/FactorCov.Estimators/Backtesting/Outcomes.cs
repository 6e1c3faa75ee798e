using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The returns that portfolios are judged on: the data less its bad ticks and impossible returns, which nobody made or
/// lost. Finding those looks ahead, so no estimator sees these.
/// </summary>
internal sealed class Outcomes
{
    private readonly Panel _returns;
    private readonly HashSet<(int Day, int Column)> _errors = [];

    public Outcomes(BacktestPlan plan, WorkerTeam team)
    {
        _returns = plan.Returns;
        List<FitWarning> warnings = [];
        new DataChecks().Run(Sample.Of(_returns, null), FitOptions.Default, warnings, team);
        foreach (FitWarning error in warnings.Where(
            warning => warning.Kind is FitWarningKind.BadTick or FitWarningKind.ImpossibleReturn))
        {
            int column = _returns.IndexOf(error.Asset!);
            for (int day = Math.Max(plan.FirstHeld, error.FirstDay!.Value); day <= error.LastDay; day++)
            {
                if (day < plan.FirstHeld + (plan.Windows * plan.Options.Step) && !double.IsNaN(_returns[day, column]))
                {
                    _errors.Add((day, column));
                }
            }
        }
    }

    /// <summary>The returns on the held days that are left out.</summary>
    public int Errors => _errors.Count;

    /// <summary>NaN if there is none.</summary>
    public double this[int day, int column] => _errors.Contains((day, column)) ? double.NaN : _returns[day, column];
}
