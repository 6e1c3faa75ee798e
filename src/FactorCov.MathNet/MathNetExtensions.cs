using MathNet.Numerics.LinearAlgebra;

namespace FactorCov.MathNet;

/// <summary>Math.NET matrices into and out of FactorCov. Each call copies, and so allocates.</summary>
public static class MathNetExtensions
{
    /// <summary>Copies a matrix with one row for each day and one column for each series, ready to fit.</summary>
    /// <param name="matrix">The values, days by series. NaN marks a missing return.</param>
    /// <param name="names">One distinct name for each column, or null to number them from "0".</param>
    /// <param name="dates">Strictly increasing dates, one for each row, or null for an undated panel.</param>
    public static Panel ToPanel(
        this Matrix<double> matrix, IEnumerable<string>? names = null, IEnumerable<DateTime>? dates = null)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return Panel.FromRows(matrix.ToArray(), names, dates);
    }

    /// <summary>A panel's values, days by series.</summary>
    public static Matrix<double> ToMatrix(this Panel panel)
    {
        ArgumentNullException.ThrowIfNull(panel);
        return Matrix<double>.Build.Dense(panel.Days, panel.Count, (day, series) => panel[day, series]);
    }

    /// <summary>Sigma, p x p.</summary>
    public static Matrix<double> ToCovarianceMatrix(this FactorModel model)
    {
        double[] entries = Square(model);
        model.CopyCovarianceTo(entries);
        return Matrix<double>.Build.Dense(model.Assets.Count, model.Assets.Count, entries);
    }

    /// <summary>inv(Sigma), p x p.</summary>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public static Matrix<double> ToPrecisionMatrix(this FactorModel model)
    {
        double[] entries = Square(model);
        model.CopyPrecisionTo(entries);
        return Matrix<double>.Build.Dense(model.Assets.Count, model.Assets.Count, entries);
    }

    /// <summary>B, p x K.</summary>
    public static Matrix<double> ToLoadingMatrix(this FactorModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return Matrix<double>.Build.Dense(
            model.Assets.Count, model.Factors.Count, (asset, factor) => model.Loadings(factor)[asset]);
    }

    /// <summary>F, K x K.</summary>
    public static Matrix<double> ToFactorCovarianceMatrix(this FactorModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return Matrix<double>.Build.Dense(model.Factors.Count, model.Factors.Count, model.FactorCovariance.ToArray());
    }

    /// <summary>S, as a sparse p x p matrix.</summary>
    public static Matrix<double> ToResidualMatrix(this FactorModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        int assets = model.Assets.Count;
        List<(int, int, double)> entries = new(assets + (2 * model.Diagnostics.KeptPairs));
        for (int asset = 0; asset < assets; asset++)
        {
            entries.Add((asset, asset, model.ResidualVariances[asset]));
            ReadOnlySpan<int> partners = model.ResidualPartners(asset);
            for (int k = 0; k < partners.Length; k++)
            {
                entries.Add((asset, partners[k], model.ResidualCovariances(asset)[k]));
            }
        }

        return Matrix<double>.Build.SparseOfIndexed(assets, assets, entries);
    }

    private static double[] Square(FactorModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        long entries = (long)model.Assets.Count * model.Assets.Count;
        return entries <= Array.MaxLength ? new double[entries] : throw new ArgumentException(
            FormattableString.Invariant($"A dense matrix of {model.Assets.Count} assets does not fit in one array."),
            nameof(model));
    }
}
