using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Minimises w' Sigma w over weights that sum to 1 and lie within the same limits for every asset.</summary>
internal static class LimitedMinimumVariance
{
    private const double Tolerance = 1e-9;

    [ThreadStatic]
    private static ProgramSolver? _solver;

    /// <summary>Writes the weights and returns the largest breach of the optimality conditions.</summary>
    public static double Solve(ModelState model, double minimum, double maximum, Span<double> destination)
    {
        ProgramSolver solver = _solver ??= new ProgramSolver();
        KinkedProgram program = solver.Program;
        int assets = destination.Length;
        program.Reset(assets, linearRows: 1);
        program.Coefficients.Column(0).Fill(1);
        program.Lower[..assets].Fill(Math.Min(minimum, maximum));
        program.Upper[..assets].Fill(maximum);

        // The limits are allowed to miss 1 by rounding error.
        program.RowLower[0] = program.RowUpper[0] = Math.Min(maximum * assets, Math.Max(minimum * assets, 1));
        program.Curvature = model.AsMatrix();
        solver.Forget();
        Verdict verdict = solver.Solve(CancellationToken.None);

        // The thread outlives the model.
        program.Curvature = default;
        double breach = verdict == Verdict.Optimal ? Breach(model, solver.Point, minimum, maximum) : double.NaN;
        solver.Point.X.CopyTo(breach <= Tolerance ? destination : throw Rebalancer.Stalled());
        return breach;
    }

    /// <summary>
    /// (Sigma w)_i must be the same for all free assets, no lower for those at the minimum, and no higher for those at
    /// the maximum. The excess is measured as a correlation with the portfolio.
    /// </summary>
    private static double Breach(ModelState model, Iterate point, double minimum, double maximum)
    {
        ReadOnlySpan<double> weights = point.X, gradient = point.Gradient, variances = model.Variances.Span;
        double worst = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            double excess = gradient[i] / (Math.Sqrt(point.Square) * Math.Sqrt(variances[i]));
            worst = Math.Max(worst, Math.Max(weights[i] > minimum ? excess : 0, weights[i] < maximum ? -excess : 0));
        }

        return worst;
    }
}
