using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Each series' forecast variance, in its two parts.</summary>
internal readonly ref struct AssetVariances(ReadOnlySpan<double> common, ReadOnlySpan<double> specific)
{
    /// <summary>The part that comes from the factors. The series' loadings are scaled to it in the end.</summary>
    public ReadOnlySpan<double> Common { get; } = common;

    public ReadOnlySpan<double> Specific { get; } = specific;

    public static AssetVariances Of(in FactorRisk factors, ReadOnlySpan<double> specific, Workspace scratch)
    {
        Span<double> common = scratch.Take(specific.Length, 0.0);
        factors.Loadings.AddRowSquaresTo(common);
        return new AssetVariances(common, specific);
    }

    public double Total(int asset) => Common[asset] + Specific[asset];
}
