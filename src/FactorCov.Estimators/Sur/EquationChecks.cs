using System.Numerics.Tensors;
using static System.FormattableString;

namespace FactorCov;

/// <summary>What can be seen to be wrong with a system before any arithmetic. Errors name the equation.</summary>
internal static class EquationChecks
{
    public const string InterceptName = "intercept";

    public static void Run(SurEquation[] equations, SurOptions options)
    {
        if (equations.Length == 0 || Array.IndexOf(equations, null) >= 0)
        {
            throw new ArgumentException("There must be at least one equation, and none may be null.");
        }

        HashSet<string> names = new(StringComparer.Ordinal);
        SurEquation longest = equations.MaxBy(equation => equation.Response.Length)!;
        SurEquation? dated = Array.Find(equations, equation => equation.Regressors?.Dates.Count > 0);
        foreach (SurEquation equation in equations)
        {
            if (!names.Add(equation.Name))
            {
                throw new ArgumentException($"Two equations are named '{equation.Name}'.");
            }

            CheckTimes(equation, longest, dated);
            CheckTerms(equation, options.Fit.Intercept);
        }

        foreach (string unknown in options.StandardErrorsFor?.Where(name => !names.Contains(name)) ?? [])
        {
            throw new ArgumentException($"Standard errors are asked for '{unknown}', but no equation has that name.");
        }

        if (!options.Fit.Intercept && equations.All(equation => equation.Regressors is null))
        {
            throw new ArgumentException("There is nothing to estimate: no equation has an intercept or a regressor.");
        }
    }

    private static void CheckTimes(SurEquation equation, SurEquation longest, SurEquation? dated)
    {
        if (equation.Response.Length < longest.Response.Length)
        {
            throw new ArgumentException(
                Invariant($"Equation '{equation.Name}' has {equation.Response.Length} times, but '{longest.Name}' ")
                + Invariant($"has {longest.Response.Length}. Every equation needs the same times."));
        }

        if (equation.Regressors is { Dates.Count: > 0 } own && dated?.Regressors is Panel other
            && own.DateSpan.CommonPrefixLength(other.DateSpan) is int shared && shared < other.Days)
        {
            throw new ArgumentException(
                $"Equation '{equation.Name}' has {Panel.Describe(own.Dates[shared])} where '{dated.Name}' has "
                + $"{Panel.Describe(other.Dates[shared])}. Every equation needs the same times.");
        }
    }

    private static void CheckTerms(SurEquation equation, bool intercept)
    {
        IReadOnlyList<string> regressors = equation.Regressors?.Names ?? [];
        int terms = regressors.Count + (intercept ? 1 : 0), needed = Math.Max(terms + 1, 2);
        if (equation.Response.Length < needed)
        {
            throw new ArgumentException(
                Invariant($"Equation '{equation.Name}' has {terms} coefficients, so it needs at least {needed} ")
                + Invariant($"times, and there are {equation.Response.Length}."));
        }

        if (intercept && regressors.Contains(InterceptName))
        {
            throw new ArgumentException(
                $"Equation '{equation.Name}' has a regressor named '{InterceptName}' beside its own intercept. "
                + "Rename it, or fit without an intercept.");
        }

        CheckFinite(equation, equation.Response.Span, regressor: null);
        for (int k = 0; k < regressors.Count; k++)
        {
            CheckFinite(equation, equation.Regressors!.Series(k), regressors[k]);
        }
    }

    private static void CheckFinite(SurEquation equation, ReadOnlySpan<double> series, string? regressor)
    {
        if (!TensorPrimitives.IsFiniteAll(series))
        {
            int time = series.IndexOfAny(double.NaN, double.PositiveInfinity, double.NegativeInfinity);
            throw new ArgumentException(
                $"In equation '{equation.Name}', {(regressor is null ? "the response" : $"regressor '{regressor}'")} "
                + Invariant($"is {series[time]} at time {time} (counting from 0). Every value must be finite."));
        }
    }
}
