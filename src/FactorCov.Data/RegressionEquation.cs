namespace FactorCov.Data;

/// <summary>One equation of a system of regressions, as read by <see cref="RegressionFile"/>.</summary>
public sealed class RegressionEquation
{
    internal RegressionEquation(string name, double[] response, Panel? regressors) =>
        (Name, Response, Regressors) = (name, response, regressors);

    /// <summary>The value of the equation column.</summary>
    public string Name { get; }

    /// <summary>The response, earliest time first. All equations of a file have the same times.</summary>
    public ReadOnlyMemory<double> Response { get; }

    /// <summary>The regressors that this equation has values for, undated; null if it has none.</summary>
    public Panel? Regressors { get; }
}
