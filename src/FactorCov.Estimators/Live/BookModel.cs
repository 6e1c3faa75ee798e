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

    public BookModel() => (Assets, LoadingsByAsset, Residual, Variances) = (_assets, _loadings, _residual, _variances);

    public NameList Assets { get; private set; }

    public Matrix LoadingsByAsset { get; private set; }

    public SparseSymmetric Residual { get; private set; }

    public Buffer<double> Variances { get; private set; }

    public bool IsSemidefinite { get; private set; }

    public ReadOnlySpan<double> LoadingsOf(int asset) => LoadingsByAsset.Column(asset);

    public void Take(FactorModel model)
    {
        ModelState state = model.State;
        IsSemidefinite = state.Inverse.IsSemidefinite;
        if (!model.IsReusable)
        {
            (Assets, LoadingsByAsset, Residual, Variances) =
                (state.Assets, state.UnitLoadingsByAsset, state.Residual, state.Variances);
            return;
        }

        _assets.Assign(state.Assets);
        _loadings.Assign(state.UnitLoadingsByAsset.View);
        _residual.Assign(state.Residual);
        _variances.Assign(state.Variances.Span);
        (Assets, LoadingsByAsset, Residual, Variances) = (_assets, _loadings, _residual, _variances);
    }
}
