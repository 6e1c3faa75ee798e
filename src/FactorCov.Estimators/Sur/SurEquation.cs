namespace FactorCov;

/// <summary>One equation of a system, y = X beta + u. It wraps its data without copying it.</summary>
public sealed class SurEquation
{
    /// <summary>Names a response and its regressors.</summary>
    /// <param name="name">A name that no other equation of the system has.</param>
    /// <param name="response">y: T values, at the same times as in every other equation.</param>
    /// <param name="regressors">X, times by regressors and without the intercept, or null for none.</param>
    /// <exception cref="ArgumentException">The name is blank, or y and X differ in length.</exception>
    public SurEquation(string name, ReadOnlyMemory<double> response, Panel? regressors = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        if (regressors is not null && regressors.Days != response.Length)
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"Equation '{name}' has {response.Length} responses, but regressors at {regressors.Days} times."));
        }

        (Name, Response, Regressors) = (name, response, regressors);
    }

    /// <summary>The name.</summary>
    public string Name { get; }

    /// <summary>y.</summary>
    public ReadOnlyMemory<double> Response { get; }

    /// <summary>X without the intercept, or null if there is nothing else.</summary>
    public Panel? Regressors { get; }
}
