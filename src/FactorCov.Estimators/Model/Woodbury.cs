using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The inverse of Sigma = A A' + S, kept as inv(S~) - W W' + V V'.</summary>
/// <remarks>
/// <para>
/// By Woodbury's formula, inv(A A' + S~) = inv(S~) - W W', with W = inv(S~) A inv(L') and L L' = I + A' inv(S~) A.
/// </para>
/// <para>
/// That needs S~ to be well away from singular, but an asset that is itself a factor has no residual, although Sigma
/// inverts perfectly well. So such assets are propped up: S~ = S + E E', where E has one column for each, holding its
/// volatility. The formula applied a second time takes the props out again, exactly: with U = inv(A A' + S~) E and
/// N N' = I - E' U, the correction is V = U inv(N'). Most models have no props, and then V is empty.
/// </para>
/// </remarks>
internal sealed class Woodbury(ModelState model)
{
    // The formula loses as many digits as an asset's variance has beyond its residual variance.
    private const double NeedsProp = 1e-5;

    // An eigenvalue or squared pivot of a matrix with unit diagonal that cannot be told from zero.
    private const double Singular = 1e-12;

    // How far below 0 the smallest eigenvalue of a singular matrix may be found.
    private const double EigenvalueError = 1e-9;

    // An iteration's error is its tolerance divided by the smallest eigenvalue, and the formula magnifies that.
    private const double SingularToIteration = 5e-7;

    private readonly SparseSolver _residual = new(model.Residual);
    private readonly Matrix _subtracted = new();
    private readonly Matrix _added = new();
    private SparseSolver? _unpropped;
    private SparseSolver? _root;
    private double _logDeterminant;

    /// <summary>Why there is no inverse, or null if there is one.</summary>
    public FitWarning? Obstacle { get; private set; }

    public bool Exists => Obstacle is null;

    /// <summary>Whether S is positive semi-definite, so that only rounding can make a variance negative.</summary>
    public bool IsSemidefinite => Obstacle is not { Kind: FitWarningKind.NotDefinite, Value: < -EigenvalueError };

    public bool IsDirect => _residual.IsDirect;

    /// <summary>ln det(Sigma). It throws unless the inverse exists and is direct.</summary>
    public double LogDeterminant => Require().RequireDirect()._logDeterminant;

    /// <inheritdoc cref="SparseSolver.Analyze"/>
    public void Analyze(long budgetBytes, Workspace scratch) => _residual.Analyze(budgetBytes, scratch);

    /// <summary>Prepares the inverse, or records why there is none.</summary>
    /// <param name="smallestEigenvalue">That of the residual correlation matrix as it now stands.</param>
    /// <param name="backend">Does the dense blocks.</param>
    /// <param name="team">The threads.</param>
    public void Factor(double smallestEigenvalue, DenseBackend backend, WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        Span<double> diagonal = team.Scratch.Take<double>(model.Residual.Order);
        ReadOnlySpan<int> props = ChooseProps(diagonal, team.Scratch);
        Definiteness outcome = _residual.Factor(diagonal, backend, team);
        Obstacle = !outcome.IsProven || smallestEigenvalue <= (IsDirect ? Singular : SingularToIteration)
            ? new FitWarning(
                FitWarningKind.NotDefinite,
                outcome.IsProven ? null : model.Assets[outcome.FailedPivot],
                null,
                smallestEigenvalue)
            : null;
        if (Obstacle is not null)
        {
            return;
        }

        FactorRoot(props, diagonal, backend, team);
        _logDeterminant = IsDirect ? _residual.LogDeterminant() : 0;
        Obstacle = model.Variances.Span.IndexOf(0.0) is >= 0 and int cash
            ? new FitWarning(FitWarningKind.ConstantAsset, model.Assets[cash], null, 0)
            : AddFactors(smallestEigenvalue, backend, team) ?? RemoveProps(props, backend, team);
    }

    public void AddWarnings(List<FitWarning> warnings)
    {
        ReadOnlySpan<double> residual = model.Residual.Diagonal;
        for (int asset = 0; asset < residual.Length; asset++)
        {
            if (residual[asset] == 0)
            {
                FitWarningKind kind =
                    model.Variances[asset] == 0 ? FitWarningKind.ConstantAsset : FitWarningKind.NoResidual;
                warnings.Add(new FitWarning(kind, model.Assets[asset], null, 0));
            }
        }

        if (Obstacle is { Kind: not FitWarningKind.ConstantAsset } obstacle)
        {
            warnings.Add(obstacle);
        }

        if (!IsDirect)
        {
            warnings.Add(IterativeSolves);
        }
    }

    public Woodbury Require() => Exists ? this : throw new InvalidOperationException(Obstacle.ToString());

    public Woodbury RequireSemidefinite() => Obstacle?.Kind != FitWarningKind.NotDefinite ? this : Require();

    public Woodbury RequireDirect() =>
        IsDirect ? this : throw new InvalidOperationException(IterativeSolves.ToString());

    /// <summary>x = inv(Sigma) x.</summary>
    public void Solve(Span<double> x, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> less = scratch.Take<double>(_subtracted.Columns), more = scratch.Take<double>(_added.Columns);
        KernelSet.Widest.Project(_subtracted.View, x, less);
        KernelSet.Widest.Project(_added.View, x, more);
        _residual.Solve(x, scratch);
        KernelSet.Widest.Combine(-1, _subtracted.View, less, x);
        KernelSet.Widest.Combine(1, _added.View, more, x);
    }

    /// <summary>columns = inv(Sigma) columns.</summary>
    public void Solve(MatrixSpan columns, Workspace scratch) => Solve(columns, _added.View, scratch);

    /// <summary>Writes inv(Sigma), exactly symmetric.</summary>
    public void CopyTo(MatrixSpan precision, Workspace scratch)
    {
        precision.SetIdentity();
        _residual.Solve(precision, scratch);
        KernelSet.Widest.Multiply(
            _subtracted.View, _subtracted.View.Transposed, precision, Update.Subtract, scratch, lowerOnly: true);
        KernelSet.Widest.Multiply(_added.View, _added.View.Transposed, precision, Update.Add, scratch, lowerOnly: true);
        precision.MirrorLower();
    }

    /// <summary>Turns independent unit noise into noise whose covariance is S.</summary>
    public void ColourResidual(Span<double> noise, Workspace scratch)
    {
        _root!.MultiplyByRoot(noise, scratch);
        ReadOnlySpan<double> variances = model.Residual.Diagonal;
        for (int asset = 0; asset < noise.Length; asset++)
        {
            noise[asset] = variances[asset] == 0 ? 0 : noise[asset];
        }
    }

    private static FitWarning IterativeSolves =>
        new(FitWarningKind.IterativeSolves, null, null, SparseSolver.Tolerance);

    /// <summary>Writes the diagonal of S~ and returns the assets that are propped up.</summary>
    private ReadOnlySpan<int> ChooseProps(Span<double> diagonal, Workspace scratch)
    {
        ReadOnlySpan<double> residual = model.Residual.Diagonal, total = model.Variances.Span;
        Span<int> props = scratch.Take<int>(diagonal.Length);
        double share = PropShare(scratch);
        int count = 0;
        for (int asset = 0; asset < diagonal.Length; asset++)
        {
            diagonal[asset] = total[asset] == 0 ? 1 : residual[asset];
            if (diagonal[asset] <= share * total[asset])
            {
                diagonal[asset] += total[asset];
                props[count++] = asset;
            }
        }

        return props[..count];
    }

    /// <summary>
    /// The residual share of variance below which an asset is propped up. K factors can tell at most K such assets
    /// apart. If there are more, Sigma itself is as ill-conditioned as the next one, and only those below it gain.
    /// </summary>
    private double PropShare(Workspace scratch)
    {
        ReadOnlySpan<double> residual = model.Residual.Diagonal, total = model.Variances.Span;
        Span<double> shares = scratch.Take<double>(total.Length);
        int count = 0, factors = model.Loadings.Columns;
        for (int asset = 0; asset < total.Length; asset++)
        {
            if (residual[asset] < NeedsProp * total[asset])
            {
                shares[count++] = residual[asset] / total[asset];
            }
        }

        Ascending.Sort(shares[..count]);
        return count <= factors ? NeedsProp : Math.Max(Singular, 0.5 * shares[factors]);
    }

    /// <summary>
    /// Scenarios need a root of S, not S~. An asset with no residual at all stands alone, so the same factor serves for
    /// the others. Only a prop under a residual that is tiny but real calls for a second factorisation.
    /// </summary>
    private void FactorRoot(ReadOnlySpan<int> props, Span<double> diagonal, DenseBackend backend, WorkerTeam team)
    {
        _root = _residual;
        foreach (int asset in props)
        {
            if (model.Residual.Diagonal[asset] > 0 && IsDirect)
            {
                diagonal[asset] = model.Residual.Diagonal[asset];
                _root = _unpropped ??= new SparseSolver(model.Residual);
            }
        }

        if (_root != _residual)
        {
            _root.Analyze(model.MemoryBudget, team.Scratch);
            Definiteness outcome = _root.Factor(diagonal, backend, team);
            Guard.That(outcome.IsProven);
        }
    }

    private FitWarning? AddFactors(double smallestEigenvalue, DenseBackend backend, WorkerTeam team)
    {
        MatrixView loadings = model.UnitLoadings.View;
        MatrixSpan middle = team.Scratch.TakeMatrix(loadings.Columns, loadings.Columns);
        _subtracted.Assign(loadings);
        _residual.Solve(_subtracted.Span, team);
        middle.SetIdentity();
        KernelSet.Widest.Multiply(
            loadings.Transposed, _subtracted.View, middle, Update.Add, team.Scratch, lowerOnly: true);
        if (!DenseCholesky.Factor(middle, backend, team).IsProven)
        {
            return new FitWarning(FitWarningKind.NotDefinite, null, null, smallestEigenvalue);
        }

        backend.DivideByTranspose(_subtracted.Span, middle, team.Scratch);
        _logDeterminant += DenseCholesky.LogDeterminant(middle);
        return null;
    }

    private FitWarning? RemoveProps(ReadOnlySpan<int> props, DenseBackend backend, WorkerTeam team)
    {
        // Among one more such asset than there are factors, one is sure to be redundant.
        props = props[..Math.Min(props.Length, model.Loadings.Columns + 1)];
        MatrixSpan columns = _added.Resize(model.Residual.Order, props.Length);
        MatrixSpan middle = team.Scratch.TakeMatrix(props.Length, props.Length);
        columns.Clear();
        for (int j = 0; j < props.Length; j++)
        {
            columns[props[j], j] = Math.Sqrt(model.Variances[props[j]]);
        }

        Solve(columns, added: columns.View.ColumnRange(0, 0), team.Scratch);
        middle.SetIdentity();
        for (int j = 0; j < props.Length; j++)
        {
            for (int i = j; i < props.Length; i++)
            {
                middle[i, j] -= Math.Sqrt(model.Variances[props[i]]) * columns[props[i], j];
            }
        }

        Definiteness outcome = DenseCholesky.Factor(middle, backend, team);
        for (int j = 0; j < props.Length; j++)
        {
            if (j == outcome.FailedPivot || j == model.Loadings.Columns || middle[j, j] * middle[j, j] <= Singular)
            {
                return new FitWarning(FitWarningKind.RedundantAsset, model.Assets[props[j]], null, 0);
            }
        }

        backend.DivideByTranspose(columns, middle, team.Scratch);
        _logDeterminant += DenseCholesky.LogDeterminant(middle);
        return null;
    }

    private void Solve(MatrixSpan columns, MatrixView added, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan less = scratch.TakeMatrix(_subtracted.Columns, columns.Columns);
        MatrixSpan more = scratch.TakeMatrix(added.Columns, columns.Columns);
        KernelSet.Widest.Multiply(_subtracted.View.Transposed, columns, less, Update.Overwrite, scratch);
        KernelSet.Widest.Multiply(added.Transposed, columns, more, Update.Overwrite, scratch);
        _residual.Solve(columns, scratch);
        KernelSet.Widest.Multiply(_subtracted.View, less, columns, Update.Subtract, scratch);
        KernelSet.Widest.Multiply(added, more, columns, Update.Add, scratch);
    }
}
