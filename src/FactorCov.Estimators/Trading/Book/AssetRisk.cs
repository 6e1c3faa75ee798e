namespace FactorCov;

/// <summary>An asset's part in the Sigma that a book works with: the model's, with its carried assets added.</summary>
/// <param name="Row">The model's row for it; the market's, if the model lacks it; or -1, if it has no risk.</param>
/// <param name="Scale">What that row's loadings are multiplied by.</param>
/// <param name="Diagonal">Its residual variance.</param>
/// <param name="Variance">Its whole variance.</param>
internal readonly record struct AssetRisk(int Row, double Scale, double Diagonal, double Variance)
{
    public static AssetRisk None => new(-1, 0, 0, 0);

    public bool Exists => Row >= 0;

    public static AssetRisk Of(ModelSnapshot model, int row) =>
        new(row, 1, model.Residual.Diagonal[row], model.Variances[row]);
}
