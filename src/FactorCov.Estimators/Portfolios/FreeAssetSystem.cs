using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Sigma restricted to the assets that are not at a limit. Vectors keep their full length, with zeros for the rest.
/// The preconditioner is the strict factor model of those assets, which leaves only the sparse correlations to iterate
/// on.
/// </summary>
internal readonly ref struct FreeAssetSystem : ILinearSystem
{
    private readonly ModelState _model;
    private readonly ReadOnlySpan<double> _free;
    private readonly Workspace _scratch;
    private readonly Span<double> _scales;
    private readonly MatrixSpan _directions;

    /// <summary>
    /// Sets up in the caller's frame of scratch. <paramref name="free"/> is 1 for a free asset, else 0.
    /// </summary>
    public FreeAssetSystem(ModelState model, ReadOnlySpan<double> free, Workspace scratch)
    {
        _model = model;
        _free = free;
        _scratch = scratch;
        _scales = scratch.Take<double>(free.Length);
        for (int asset = 0; asset < free.Length; asset++)
        {
            _scales[asset] = free[asset] / Math.Sqrt(model.Residual.Diagonal[asset] + (1e-4 * model.Variances[asset]));
        }

        // inv(D + A A') = C (I - Y Y') C, where C = D^(-1/2), Y = C A inv(L') and L L' = I + A' C C A.
        int factors = model.UnitLoadings.Columns;
        _directions = scratch.TakeMatrix(free.Length, factors);
        for (int k = 0; k < factors; k++)
        {
            TensorPrimitives.Multiply(model.UnitLoadings.View.Column(k), _scales, _directions.Column(k));
        }

        MatrixSpan middle = scratch.TakeMatrix(factors, factors);
        middle.SetIdentity();
        KernelSet.Widest.Multiply(_directions.Transposed, _directions, middle, Update.Add, scratch, lowerOnly: true);
        Guard.That(KernelSet.Widest.Cholesky(middle, scratch).IsProven);
        KernelSet.Widest.DivideByTranspose(_directions, middle, scratch);
    }

    public void Multiply(ReadOnlySpan<double> x, Span<double> result)
    {
        _model.Multiply(x, result, _scratch);
        TensorPrimitives.Multiply(result, _free, result);
    }

    public void Precondition(ReadOnlySpan<double> x, Span<double> result)
    {
        using Workspace.Frame frame = _scratch.Enter();
        TensorPrimitives.Multiply(x, _scales, result);
        GramSchmidt.Remove(_directions, result, _scratch.Take<double>(_directions.Columns));
        TensorPrimitives.Multiply(result, _scales, result);
    }
}
