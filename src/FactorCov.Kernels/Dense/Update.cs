namespace FactorCov.Kernels;

/// <summary>What a product does to its destination. The value of an addition or subtraction is its sign.</summary>
internal enum Update
{
    Subtract = -1,
    Overwrite = 0,
    Add = 1,
}
