using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// What books read of one fit, in one copy that they all share. It outlives the storage of the fit, and does not change
/// while any book has retained it.
/// </summary>
internal sealed class ModelSnapshot
{
    [ThreadStatic]
    private static WorkerTeam? _team;

    private readonly Matrix _loadings = new();
    private readonly Buffer<RiskBasis> _bases = new();
    private readonly Buffer<AssetStatus> _guesses = new();
    private readonly Buffer<Partner> _partners = new();
    private readonly Buffer<int> _starts = new();
    private int _books;

    /// <summary>Shares the parts of a model that cannot change, and makes room to copy those of one that can.</summary>
    public ModelSnapshot(ModelState model)
    {
        (Assets, Residual, Variances) = model.IsReusable
            ? (new NameList(), new SparseSymmetric(), new Buffer<double>())
            : (model.Assets, model.Residual, model.Variances);
        Take(model);
    }

    public long Id { get; private set; }

    public NameList Assets { get; }

    public SparseSymmetric Residual { get; }

    public Buffer<double> Variances { get; }

    public StatusBoard Statuses { get; private set; }

    public PrincipalAxes Principal { get; } = new();

    public bool IsSemidefinite { get; private set; }

    public ReadOnlySpan<RiskBasis> Bases => _bases.Span;

    public ReadOnlySpan<AssetStatus> GuessedStatuses => _guesses.Span;

    /// <summary>The length of <see cref="Loadings"/>, which zeros pad to whole vectors.</summary>
    public int Width => _loadings.Rows;

    /// <summary>
    /// The row after the assets'. Its loadings are the direction of the average asset: of length 1, or 0 if there is
    /// none. It has no residual.
    /// </summary>
    public int MarketRow { get; private set; }

    public bool IsRetained => Volatile.Read(ref _books) > 0;

    public void Retain() => Interlocked.Increment(ref _books);

    public void Release() => Interlocked.Decrement(ref _books);

    /// <summary>A row of A, on uncorrelated factors of unit variance. The first is the principal one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Loadings(int row) => _loadings.Column(row);

    /// <summary>A row of S off the diagonal, in one run of memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Partner> Partners(int row)
    {
        ReadOnlySpan<int> starts = _starts.Span;
        return _partners.Span[starts[row]..starts[row + 1]];
    }

    [MemberNotNull(nameof(Statuses))]
    public void Take(ModelState model)
    {
        Statuses = model.Statuses;
        (Id, IsSemidefinite, MarketRow) = (model.Id, model.Inverse.IsSemidefinite, model.Assets.Count);
        _bases.Assign(model.Bases.Span);
        Span<AssetStatus> guesses = _guesses.Resize(MarketRow);
        for (int row = 0; row < guesses.Length; row++)
        {
            guesses[row] = model.GuessedStatusOf(row);
        }

        if (model.IsReusable)
        {
            Assets.Assign(model.Assets.Span);
            Residual.Assign(model.Residual);
            Variances.Assign(model.Variances.Span);
        }

        ListPartners();
        _loadings.Resize(model.UnitLoadingsByAsset.Rows, MarketRow + 1).Data.Clear();
        WorkerTeam team = _team ??= new WorkerTeam(1);
        Principal.Find(model, team);
        if (model.Factors.Count > 0)
        {
            TurnToPrincipalAxes(model.UnitLoadings.View, team.Scratch);
        }

        team.Scratch.Reserve(team.Scratch.PeakBytes);
    }

    private void ListPartners()
    {
        Span<Partner> partners = _partners.Resize(2 * Residual.Entries.Length);
        Span<int> starts = _starts.Resize(MarketRow + 2);
        int count = 0;
        for (int row = 0; row < MarketRow; row++)
        {
            starts[row] = count;
            for (int k = 0; k < Residual.Columns(row).Length; k++)
            {
                partners[count++] = new Partner(Residual.Columns(row)[k], Residual.Values(row)[k]);
            }
        }

        starts[MarketRow..].Fill(count);
    }

    /// <summary>
    /// Any rotation of A gives the same Sigma. The bound on working orders takes each factor's worst case by itself, so
    /// it is tightest when as few factors as possible carry the risk.
    /// </summary>
    private void TurnToPrincipalAxes(MatrixView unit, Workspace scratch)
    {
        MatrixSpan turned = _loadings.Span.Block(0, 0, unit.Columns, unit.Rows);
        KernelSet.Widest.Multiply(Principal.Axes.Transposed, unit.Transposed, turned, Update.Overwrite, scratch);

        Span<double> market = _loadings.Span.Column(MarketRow);
        for (int row = 0; row < MarketRow; row++)
        {
            TensorPrimitives.MultiplyAdd(Loadings(row), Principal.Weights[row], market, market);
        }

        if (Math.Sqrt(TensorPrimitives.SumOfSquares(market)) is > 0 and double length)
        {
            TensorPrimitives.Divide(market, length, market);
        }
    }

    public readonly record struct Partner(int Row, double Covariance);
}
