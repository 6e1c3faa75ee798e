using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Each equation on its own: X_i = Q_i R_i, the coordinates Q_i' y_i, and the residuals. Everything later works with
/// the orthonormal Q_i, so the regressors' scales and near-collinearity never reach the large system.
/// </summary>
internal sealed class LeastSquares
{
    private readonly SurEquation[] _equations;
    private readonly int _firstRegressor;
    private readonly int[] _starts;
    private readonly Matrix _bases = new();
    private readonly Matrix _residuals = new();

    // Column a is coefficient a's row of inv(R_i), in as many leading entries as its equation has terms.
    private readonly Matrix _readouts = new();
    private readonly double[] _coordinates;
    private readonly double[] _deviations;

    public LeastSquares(SurEquation[] equations, bool intercept, WorkerTeam team)
    {
        (_equations, _firstRegressor) = (equations, intercept ? 1 : 0);
        Names = Array.ConvertAll(equations, equation => equation.Name);
        int[] terms = Array.ConvertAll(equations, equation => _firstRegressor + (equation.Regressors?.Count ?? 0));
        Owners = [.. terms.SelectMany((count, equation) => Enumerable.Repeat(equation, count))];
        _starts = new int[Equations + 1];
        for (int i = 0; i < Equations; i++)
        {
            _starts[i + 1] = _starts[i] + terms[i];
        }

        _bases.Resize(Times, Coefficients);
        _residuals.Resize(Times, Equations);
        _readouts.Resize(terms.Max(), Coefficients);
        (_coordinates, _deviations) = (new double[Coefficients], new double[Equations]);
        AssetBatches.Run(new Job(this), Equations, team);
    }

    public string[] Names { get; }

    /// <summary>The equation that each coefficient belongs to.</summary>
    public int[] Owners { get; }

    public int Equations => _equations.Length;

    public int Times => _equations[0].Response.Length;

    public int Coefficients => Owners.Length;

    /// <summary>Times by coefficients: every Q_i, side by side.</summary>
    public MatrixView AllBases => _bases.View;

    /// <summary>Times by equations.</summary>
    public MatrixView Residuals => _residuals.View;

    public ReadOnlySpan<double> Coordinates => _coordinates;

    /// <summary>The residuals' standard deviations, with divisor T - K_i.</summary>
    public ReadOnlySpan<double> Deviations => _deviations;

    /// <summary>Where an equation's coefficients, and its coordinates, lie among all.</summary>
    public Range Terms(int equation) => _starts[equation].._starts[equation + 1];

    /// <summary>Q_i.</summary>
    public MatrixView Basis(int equation) => AllBases.ColumnRange(_starts[equation], CountTerms(equation));

    /// <summary>The vector whose product with its equation's coordinates is this coefficient.</summary>
    public ReadOnlySpan<double> Readout(int coefficient) =>
        _readouts.Column(coefficient)[..CountTerms(Owners[coefficient])];

    /// <summary>One coefficient, from the coordinates of all the equations.</summary>
    public double Read(int coefficient, ReadOnlySpan<double> coordinates) =>
        TensorPrimitives.Dot(Readout(coefficient), coordinates[Terms(Owners[coefficient])]);

    public string TermName(int coefficient)
    {
        int equation = Owners[coefficient], regressor = coefficient - _starts[equation] - _firstRegressor;
        return regressor < 0 ? EquationChecks.InterceptName : _equations[equation].Regressors!.Names[regressor];
    }

    /// <summary>Adds scale Q_i x_i to column i of a times-by-equations matrix, for every i.</summary>
    public void AddFitted(double scale, ReadOnlySpan<double> x, MatrixSpan series)
    {
        for (int i = 0; i < Equations; i++)
        {
            KernelSet.Widest.Combine(scale, Basis(i), x[Terms(i)], series.Column(i));
        }
    }

    private int CountTerms(int equation) => _starts[equation + 1] - _starts[equation];

    private void Fit(int equation, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        int terms = CountTerms(equation);
        MatrixSpan upper = scratch.TakeMatrix(terms, terms);
        Orthogonalize(equation, upper, scratch);
        Regress(equation, scratch);

        // Row k of inv(R) solves R' z = e_k.
        for (int k = 0; k < terms; k++)
        {
            Span<double> row = _readouts.Span.Column(_starts[equation] + k);
            row.Clear();
            row[k] = 1 / upper[k, k];
            for (int j = k + 1; j < terms; j++)
            {
                row[j] = -TensorPrimitives.Dot(upper.Column(j)[..j], row[..j]) / upper[j, j];
            }
        }
    }

    private void Orthogonalize(int equation, MatrixSpan upper, Workspace scratch)
    {
        MatrixSpan basis = _bases.Span.ColumnRange(_starts[equation], upper.Columns);
        if (_firstRegressor == 1)
        {
            upper[0, 0] = Math.Sqrt(Times);
            basis.Column(0).Fill(1 / upper[0, 0]);
        }

        for (int k = _firstRegressor; k < basis.Columns; k++)
        {
            string name = TermName(_starts[equation] + k);
            ReadOnlySpan<double> regressor = _equations[equation].Regressors!.Series(k - _firstRegressor);
            if (!TryShift(regressor, basis.Column(k), $"In equation '{Names[equation]}', regressor", name)
                || GramSchmidt.Extend(basis, k, upper.Column(k), scratch) < Design.Dependent)
            {
                throw new ArgumentException(
                    $"Equation '{Names[equation]}' is rank deficient: regressor '{name}' is "
                    + $"{(_firstRegressor == 1 ? "constant" : "zero")}, or a combination of those before it. "
                    + "Remove it from this equation.");
            }

            upper[0, k] += Origin(regressor) * Math.Sqrt(Times);
        }
    }

    private void Regress(int equation, Workspace scratch)
    {
        ReadOnlySpan<double> response = _equations[equation].Response.Span;
        Span<double> residual = _residuals.Span.Column(equation), coordinates = _coordinates.AsSpan(Terms(equation));
        bool varies = TryShift(response, residual, "The response of equation", Names[equation]);
        double before = TensorPrimitives.Norm(residual);
        GramSchmidt.RemoveTwice(Basis(equation), residual, coordinates, scratch);
        double after = TensorPrimitives.Norm(residual);
        if (!varies || RoundingLimits.IsExplained(after, before))
        {
            throw new ArgumentException(
                $"Equation '{Names[equation]}' is fitted perfectly, so it has no residual variance to weight by. "
                + "Remove it from the system.");
        }

        if (_firstRegressor == 1)
        {
            coordinates[0] += Origin(response) * Math.Sqrt(Times);
        }

        _deviations[equation] = after / Math.Sqrt(Times - coordinates.Length);
        RoundingLimits.Check(after / Math.Sqrt(Times), "The residual of equation", Names[equation]);
    }

    /// <summary>With an intercept, one value of a series is taken off first, so a huge mean costs no digits.</summary>
    private double Origin(ReadOnlySpan<double> series) => _firstRegressor == 1 ? series[0] : 0;

    /// <summary>Writes a series less its origin. False if nothing but rounding error is left.</summary>
    private bool TryShift(ReadOnlySpan<double> series, Span<double> shifted, string kind, string name)
    {
        TensorPrimitives.Subtract(series, Origin(series), shifted);
        double spread = Math.Abs(TensorPrimitives.MaxMagnitude(shifted));
        if (RoundingLimits.IsConstant(spread, Origin(series)))
        {
            return false;
        }

        RoundingLimits.Check(spread, kind, name);
        return true;
    }

    private readonly struct Job(LeastSquares fits) : IAssetJob
    {
        public void Run(int first, int count, Workspace scratch)
        {
            for (int i = first; i < first + count; i++)
            {
                fits.Fit(i, scratch);
            }
        }
    }
}
