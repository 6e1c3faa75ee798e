using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The parts of a model that a book reads: shared with a model that cannot change, copied from one that can.
/// </summary>
internal sealed class BookModel
{
    private readonly NameList _assets = new();
    private readonly Matrix _loadings = new();
    private readonly SparseSymmetric _residual = new();
    private readonly Buffer<double> _variances = new();
    private readonly Buffer<RiskBasis> _bases = new();
    private readonly Workspace _scratch = new();

    // The direction, among the unit factors, of the average asset. It has length 1, or 0 if there is none.
    private readonly Buffer<double> _market = new();
    private readonly Buffer<double> _marketWeights = new();

    public BookModel() => (Assets, LoadingsByAsset, Residual, Variances) = (_assets, _loadings, _residual, _variances);

    public NameList Assets { get; private set; }

    public Matrix LoadingsByAsset { get; private set; }

    public SparseSymmetric Residual { get; private set; }

    public Buffer<double> Variances { get; private set; }

    public bool IsSemidefinite { get; private set; }

    public ReadOnlySpan<RiskBasis> Bases => _bases.Span;

    public void Take(ModelState state)
    {
        IsSemidefinite = state.Inverse.IsSemidefinite;
        _bases.Assign(state.Bases.Span);
        FindMarket(state);
        if (!state.IsReusable)
        {
            (Assets, LoadingsByAsset, Residual, Variances) =
                (state.Assets, state.UnitLoadingsByAsset, state.Residual, state.Variances);
            return;
        }

        _assets.Assign(state.Assets.Span);
        _loadings.Assign(state.UnitLoadingsByAsset.View);
        _residual.Assign(state.Residual);
        _variances.Assign(state.Variances.Span);
        (Assets, LoadingsByAsset, Residual, Variances) = (_assets, _loadings, _residual, _variances);
    }

    public LastRisk RiskOf(int row)
    {
        double volatility = Math.Sqrt(Variances[row]);
        double along = _market.Length == 0 ? 0 : TensorPrimitives.Dot(LoadingsByAsset.Column(row), _market.Span);
        double correlation = volatility > 0 ? Math.Clamp(along / volatility, -1, 1) : 0;
        return new LastRisk(volatility, correlation, Bases[row].PeerShare);
    }

    /// <summary>
    /// Whether a silent asset's history is sliding out of the window, and the peers that take its place are calmer.
    /// </summary>
    public bool IsForgetting(int row, LastRisk last) =>
        Bases[row].PeerShare > last.PeerShare && Variances[row] < last.Variance;

    /// <summary>
    /// Becomes another model with some assets at their last risk. One that it lacks gets a row after the others, with
    /// loadings along the market. One that it has gets the shortfall as residual variance.
    /// </summary>
    public void Extend(BookModel model, ReadOnlySpan<AssetHandle> carried, ReadOnlySpan<LastRisk?> risks)
    {
        int fitted = model.Assets.Count, rows = fitted;
        foreach (AssetHandle asset in carried)
        {
            rows += model.Assets.IndexOf(asset.Name) < 0 ? 1 : 0;
        }

        using Workspace.Frame frame = _scratch.Enter();
        Span<double> diagonal = _scratch.Take<double>(rows), variances = _variances.Resize(rows);
        MatrixSpan loadings = _loadings.Resize(model.LoadingsByAsset.Rows, rows);
        model.Residual.Diagonal.CopyTo(diagonal);
        model.Variances.Span.CopyTo(variances);
        model.LoadingsByAsset.View.CopyTo(loadings.ColumnRange(0, fitted));
        _assets.Resize(rows);
        for (int row = 0; row < fitted; row++)
        {
            _assets[row] = model.Assets[row];
        }

        int added = fitted;
        foreach (AssetHandle asset in carried)
        {
            LastRisk last = risks[asset.Number]!.Value;
            int row = model.Assets.IndexOf(asset.Name);
            if (row < 0)
            {
                _assets[row = added++] = asset.Name;
                Span<double> own = loadings.Column(row);
                TensorPrimitives.Multiply(model._market.Span, last.MarketCorrelation * last.Volatility, own);
                (diagonal[row], variances[row]) = (0, TensorPrimitives.SumOfSquares(own));
            }

            diagonal[row] += Math.Max(0, last.Variance - variances[row]);
            variances[row] = last.Variance;
        }

        _assets.BuildIndex();
        AssignResidual(diagonal, model.Residual.Entries);
        IsSemidefinite = model.IsSemidefinite;
    }

    private void AssignResidual(ReadOnlySpan<double> diagonal, ReadOnlySpan<SparseSymmetric.Entry> pairs)
    {
        Span<int> rows = _scratch.Take<int>(pairs.Length), columns = _scratch.Take<int>(pairs.Length);
        Span<double> values = _scratch.Take<double>(pairs.Length);
        for (int pair = 0; pair < pairs.Length; pair++)
        {
            (rows[pair], columns[pair], values[pair]) = pairs[pair];
        }

        _residual.Assign(diagonal, rows, columns, values, _scratch);
    }

    private void FindMarket(ModelState state)
    {
        // Each asset counts by its correlations, so that a few wild ones do not set the direction.
        Span<double> weights = _marketWeights.Resize(state.Assets.Count);
        TensorPrimitives.Sqrt(state.Variances.Span, weights);
        foreach (ref double weight in weights)
        {
            weight = weight > 0 ? 1 / weight : 0;
        }

        Span<double> market = _market.Resize(state.UnitLoadingsByAsset.Rows);
        market.Clear();
        KernelSet.Widest.Project(state.UnitLoadings.View, weights, market[..state.Factors.Count]);
        if (Math.Sqrt(TensorPrimitives.SumOfSquares(market)) is > 0 and double length)
        {
            TensorPrimitives.Divide(market, length, market);
        }
    }
}
