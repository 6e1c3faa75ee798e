using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>Seemingly unrelated regression, for systems that may have more equations than times.</summary>
public static class Sur
{
    // Here the dense system takes 128 MB, and 43 billion flops with all its standard errors.
    private const int LargestAutoDense = 4_000;

    /// <summary>
    /// Feasible generalised least squares. It fits each of p equations by least squares, thresholds and repairs the
    /// residuals' covariance S (divisor T), and with W = inv(S) solves the system whose block (i, j) is W_ij X_i' X_j
    /// and whose right side is sum_j W_ij X_i' y_j. This allocates.
    /// </summary>
    /// <param name="equations">The equations, all over the same T times.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    /// <param name="cancellation">Stops the fit.</param>
    /// <exception cref="ArgumentException">The system cannot be fitted. The message names the equation.</exception>
    /// <exception cref="InvalidOperationException">The iterative solver did not converge.</exception>
    public static SurResult Fit(
        IEnumerable<SurEquation> equations, SurOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(equations);
        options ??= new SurOptions();
        SurEquation[] all = [.. equations];
        EquationChecks.Run(all, options);

        using WorkerTeam team = new(options.Fit.Threads) { Cancellation = cancellation };
        LeastSquares fits = new(all, options.Fit.Intercept, team);
        ResidualCovariance covariance = new(fits, options.Fit, team);
        ModelState state = covariance.Model.UncheckedState;
        bool dense = IsDense(fits, options);
        NormalEquations system = dense
            ? new DenseNormalEquations(fits, state, options.Fit.Backend ?? DenseBackend.Auto, team)
            : new IterativeNormalEquations(fits, state, team);

        double[] correction = new double[fits.Coefficients], previous = new double[fits.Coefficients];
        double change;
        int iterations = 0;
        do
        {
            (previous, correction) = (correction, previous);
            covariance.Estimate(previous);
            system.Correct(correction);
            change = Change(fits, previous, correction);
        }
        while (++iterations < options.MaxIterations && change > options.Tolerance);

        HashSet<string> wanted = [.. options.StandardErrorsFor ?? (dense ? fits.Names : [])];
        return new SurResult(Tabulate(fits, system, correction, wanted), covariance.Model)
        {
            Iterations = iterations,
            LastChange = change,
            Converged = options.MaxIterations > 1 ? change <= options.Tolerance : null,
            Solver = dense ? SurSolver.Dense : SurSolver.Iterative,
            SolverSteps = system.Outcome?.Iterations,
            SolverResidual = system.Outcome?.Residual,
        };
    }

    private static bool IsDense(LeastSquares fits, SurOptions options)
    {
        // G is larger than W unless many equations have no coefficients.
        long order = Math.Max(fits.Coefficients, fits.Equations), bytes = order * order * sizeof(double);
        bool affordable = bytes <= Math.Min(options.Fit.MemoryBudget, 8L << 30);
        if (options.Solver == SurSolver.Dense && !affordable)
        {
            throw new ArgumentException(
                Invariant($"A dense system of {fits.Coefficients} coefficients takes {bytes / 1e6:G4} MB, ")
                + "more than the memory budget or 8 GiB. Use the iterative solver.");
        }

        return options.Solver == SurSolver.Dense
            || (options.Solver == SurSolver.Auto && affordable && order <= LargestAutoDense);
    }

    /// <summary>
    /// A coefficient is r' x and its least-squares error is |r| deviation, so by Cauchy-Schwarz it moves by at most
    /// |step in x| / deviation such errors.
    /// </summary>
    private static double Change(LeastSquares fits, ReadOnlySpan<double> before, ReadOnlySpan<double> after)
    {
        double largest = 0;
        for (int i = 0; i < fits.Equations; i++)
        {
            Range terms = fits.Terms(i);
            double step = after[terms].IsEmpty ? 0 : TensorPrimitives.Distance(before[terms], after[terms]);
            largest = Math.Max(largest, step / fits.Deviations[i]);
        }

        return largest;
    }

    private static SurCoefficient[] Tabulate(
        LeastSquares fits, NormalEquations system, double[] correction, HashSet<string> wanted)
    {
        SurCoefficient[] table = new SurCoefficient[fits.Coefficients];
        for (int k = 0; k < table.Length; k++)
        {
            double alone = fits.Read(k, fits.Coordinates);
            table[k] = new SurCoefficient
            {
                Equation = fits.Names[fits.Owners[k]],
                Term = fits.TermName(k),
                Estimate = alone + fits.Read(k, correction),
                LeastSquaresEstimate = alone,
                LeastSquaresStandardError = fits.Deviations[fits.Owners[k]] * TensorPrimitives.Norm(fits.Readout(k)),
            };
        }

        int[] chosen = [.. Enumerable.Range(0, table.Length).Where(k => wanted.Contains(table[k].Equation))];
        foreach ((int k, double variance) in chosen.Zip(system.Variances(chosen)))
        {
            table[k] = table[k] with { StandardError = Math.Sqrt(variance) };
        }

        return table;
    }
}
