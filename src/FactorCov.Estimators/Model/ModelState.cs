using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The numbers of a model, Sigma = B F B' + S, in memory that can be refilled. A fit or a file supplies B, a root G of
/// F, and S; everything else is derived from those, so both give the same model.
/// </summary>
internal sealed class ModelState
{
    /// <summary>The share of a usual variance that stands in for none, where that must be divided by.</summary>
    public const double AsGoodAsExact = 1e-8;

    private static readonly string[] UsualLatentNames = [.. Enumerable.Range(0, 256).Select(LatentName)];

    private static long _lastId;

    public ModelState() =>
        (Inverse, ReadOnlyWarnings, Snapshots) = (new Woodbury(this), Warnings.AsReadOnly(), new Snapshots(this));

    /// <summary>Different for every model and every fit in this process.</summary>
    public long Id { get; private set; } = Interlocked.Increment(ref _lastId);

    public Snapshots Snapshots { get; }

    /// <summary>False before the first fit, during one, and after one that failed.</summary>
    public bool IsComplete { get; set; }

    /// <summary>Whether a later fit may overwrite it, so that whoever keeps a part must copy it.</summary>
    public bool IsReusable { get; init; }

    public NameList Assets { get; } = new();

    /// <summary>The observed factors, then the latent ones.</summary>
    public NameList Factors { get; } = new();

    public int ObservedFactors { get; private set; }

    public Buffer<double> Intercepts { get; } = new();

    /// <summary>What each asset's figures rest on, such as its count of returns and whether it has stopped.</summary>
    public Buffer<RiskBasis> Bases { get; } = new();

    /// <summary>B, assets by factors.</summary>
    public Matrix Loadings { get; } = new();

    /// <summary>G, with G G' = F.</summary>
    public Matrix FactorRoot { get; } = new();

    /// <summary>S.</summary>
    public SparseSymmetric Residual { get; } = new();

    public FitDiagnostics Diagnostics { get; set; }

    public List<FitWarning> Warnings { get; } = new(capacity: 64);

    public IReadOnlyList<FitWarning> ReadOnlyWarnings { get; }

    public long MemoryBudget { get; set; }

    /// <summary>The one that it was last factored with.</summary>
    public DenseBackend? Backend { get; private set; }

    /// <summary>F, column after column.</summary>
    public Buffer<double> FactorCovariance { get; } = new();

    /// <summary>A = B G: loadings on uncorrelated factors of unit variance, so that Sigma = A A' + S.</summary>
    public Matrix UnitLoadings { get; } = new();

    /// <summary>A', for queries that visit few assets. Rows of zeros pad each asset to whole vectors.</summary>
    public Matrix UnitLoadingsByAsset { get; } = new();

    /// <summary>The diagonal of Sigma.</summary>
    public Buffer<double> Variances { get; } = new();

    public Woodbury Inverse { get; }

    /// <summary>What the user has declared. A rolling estimator's models share one, as do scaled copies.</summary>
    public StatusBoard Statuses { get; set; } = new();

    public CashGuess Cash { get; } = new();

    /// <summary>
    /// The declared status, or else the guess. Another thread may declare one at any time, so read it once.
    /// </summary>
    public AssetStatus StatusOf(int asset) => Statuses.Find(Assets[asset]) ?? GuessedStatusOf(asset);

    public AssetStatus GuessedStatusOf(int asset) => Guess(Cash[asset], Bases[asset].HasStopped);

    /// <summary>Writes the assets whose status is <see cref="AssetStatus.Trading"/>, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int ListTrading(Span<int> assets)
    {
        ReadOnlySpan<RiskBasis> bases = Bases.Span;
        ReadOnlySpan<bool> isCash = Cash.Guesses;
        bool isAnyDeclared = Statuses.Version > 0;
        int count = 0;
        for (int asset = 0; asset < bases.Length; asset++)
        {
            AssetStatus status = isAnyDeclared ? StatusOf(asset) : Guess(isCash[asset], bases[asset].HasStopped);
            assets[count] = asset;
            count += status == AssetStatus.Trading ? 1 : 0;
        }

        return count;
    }

    /// <summary>Starts a fit. The model cannot be read until that marks it complete.</summary>
    public void Reset()
    {
        (IsComplete, Id) = (false, Interlocked.Increment(ref _lastId));
        Warnings.Clear();
    }

    /// <summary>Factors the model for solving, once B, G and S are in place and the pattern is analysed.</summary>
    /// <param name="smallestEigenvalue">That of the residual correlation matrix.</param>
    /// <param name="options">The back end and the memory budget.</param>
    /// <param name="team">The threads.</param>
    public void Assemble(double smallestEigenvalue, FitOptions options, WorkerTeam team)
    {
        (MemoryBudget, Backend) = (options.MemoryBudget, options.Backend);
        Derive(team.Scratch);
        Inverse.Factor(smallestEigenvalue, options.Backend ?? DenseBackend.Auto, team);
    }

    /// <summary>Factors a model that was read rather than fitted, from its diagnostics and derived parts.</summary>
    public ModelState Complete(DenseBackend? backend, int threads)
    {
        using WorkerTeam team = new(threads);
        return Complete(backend, team);
    }

    /// <inheritdoc cref="Complete(DenseBackend, int)"/>
    public ModelState Complete(DenseBackend? backend, WorkerTeam team)
    {
        double smallest = Diagnostics.Repaired ? Diagnostics.EigenvalueFloor : Diagnostics.SmallestEigenvalue;
        Inverse.Analyze(MemoryBudget, team.Scratch);
        Inverse.Factor(smallest, backend ?? DenseBackend.Auto, team);
        (Backend, IsComplete) = (backend, true);
        return this;
    }

    public void NameFactors(ReadOnlySpan<string> observed, int latent)
    {
        ObservedFactors = observed.Length;
        Factors.Resize(observed.Length + latent);
        for (int k = 0; k < observed.Length; k++)
        {
            Factors[k] = observed[k];
        }

        for (int k = observed.Length, number = 0; k < Factors.Count; number++)
        {
            string name = number < UsualLatentNames.Length ? UsualLatentNames[number] : LatentName(number);
            if (!observed.Contains(name))
            {
                Factors[k++] = name;
            }
        }

        Factors.BuildIndex();
    }

    /// <summary>Works out F, A and the variances from B, G and S.</summary>
    public void Derive(Workspace scratch)
    {
        int assets = Loadings.Rows, factors = Loadings.Columns;
        Assets.BuildIndex();
        MatrixSpan covariance = new(FactorCovariance.Resize(factors * factors), factors, factors);
        KernelSet.Widest.Multiply(FactorRoot.View, FactorRoot.View.Transposed, covariance, Update.Overwrite, scratch);
        covariance.MirrorLower();

        MatrixSpan unit = UnitLoadings.Resize(assets, factors);
        KernelSet.Widest.Multiply(Loadings.View, FactorRoot.View, unit, Update.Overwrite, scratch);
        MatrixSpan byAsset = UnitLoadingsByAsset.Resize(Aligned.Stride(factors), assets);
        byAsset.Data.Clear();
        unit.View.TransposeTo(byAsset.Block(0, 0, factors, assets));
        Variances.Assign(Residual.Diagonal);
        unit.View.AddRowSquaresTo(Variances.Span);
        Cash.Make(Assets, Variances.Span, Warnings);
    }

    /// <summary>result = Sigma x.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> result, Workspace scratch) =>
        AsMatrix().Multiply(x, result, scratch);

    /// <summary>Sigma as the kernels take it, over this model's memory.</summary>
    public LowRankPlusSparse AsMatrix() => new(UnitLoadings, Residual, Variances, MemoryBudget);

    /// <summary>x' Sigma x.</summary>
    public double QuadraticForm(ReadOnlySpan<double> x, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> exposures = scratch.Take<double>(UnitLoadings.Columns);
        KernelSet.Widest.Project(UnitLoadings.View, x, exposures);
        return TensorPrimitives.SumOfSquares(exposures) + Residual.QuadraticForm(x, scratch);
    }

    /// <summary>Passes on the variance of some weights, unless it is not finite or the model is indefinite.</summary>
    public double AsVariance(double variance, ReadOnlySpan<double> weights, string name = "weights") =>
        Check.Variance(Check.Result(variance, weights, Assets, name), Inverse.IsSemidefinite);

    /// <summary>
    /// The reciprocals of the residual variances, in the caller's frame. For an asset with no residual it is 1e8 times
    /// the usual one: as good as infinite, while sums with it keep eight digits of the other assets.
    /// </summary>
    public Span<double> ResidualPrecisions(Workspace scratch) => Precisions(Residual.Diagonal, Variances.Span, scratch);

    /// <summary>The same from the diagonals of S and of Sigma.</summary>
    public static Span<double> Precisions(ReadOnlySpan<double> variances, ReadOnlySpan<double> whole, Workspace scratch)
    {
        double usual = TensorPrimitives.Average(variances) is > 0 and double mean ? mean
            : TensorPrimitives.Average(whole) is > 0 and double total ? total
            : 1;
        Span<double> precisions = scratch.Take<double>(variances.Length);
        TensorPrimitives.Max(variances, AsGoodAsExact * usual, precisions);
        TensorPrimitives.Reciprocal(precisions, precisions);
        return precisions;
    }

    private static string LatentName(int index) => FormattableString.Invariant($"latent{index + 1}");

    private static AssetStatus Guess(bool isCash, bool hasStopped) =>
        isCash ? AssetStatus.Cash : hasStopped ? AssetStatus.Halted : AssetStatus.Trading;
}
