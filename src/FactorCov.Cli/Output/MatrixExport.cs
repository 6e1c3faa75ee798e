namespace FactorCov.Cli;

/// <summary>Writes a model's matrices as CSV, holding no more than a fixed number of entries at once.</summary>
/// <param name="model">The model.</param>
/// <param name="cancellation">Stops the export between rows.</param>
/// <param name="mostEntries">The default is 512 MB, which holds all the rows of 8,000 assets.</param>
internal sealed class MatrixExport(FactorModel model, CancellationToken cancellation, int mostEntries = 8_000 * 8_000)
{
    private const string Corner = "asset";

    private readonly int _assets = model.Assets.Count;

    private delegate void Product(ReadOnlySpan<double> vector, Span<double> destination);

    public void Covariance(CsvWriter csv) => Symmetric(csv, model.CopyCovarianceTo, model.Multiply);

    public void Precision(CsvWriter csv) => Symmetric(csv, model.CopyPrecisionTo, model.Solve);

    public void Residual(CsvWriter csv) => Rows(csv, model.Assets, (asset, row) =>
    {
        ReadOnlySpan<int> partners = model.ResidualPartners(asset);
        ReadOnlySpan<double> covariances = model.ResidualCovariances(asset);
        row.Clear();
        row[asset] = model.ResidualVariances[asset];
        for (int k = 0; k < partners.Length; k++)
        {
            row[partners[k]] = covariances[k];
        }
    });

    public void Loadings(CsvWriter csv) => Rows(csv, model.Factors, (asset, row) =>
    {
        for (int factor = 0; factor < row.Length; factor++)
        {
            row[factor] = model.Loadings(factor)[asset];
        }
    });

    public void FactorCovariance(CsvWriter csv)
    {
        csv.WriteHeader("factor", model.Factors);
        foreach ((int factor, string name) in model.Factors.Index())
        {
            csv.WriteRow(name, model.FactorCovariance.Slice(factor * model.Factors.Count, model.Factors.Count));
        }
    }

    /// <summary>The diagonal of S, and the entries above it that are not zero.</summary>
    public void Pairs(CsvWriter csv)
    {
        csv.WriteHeader(Corner, "other", "covariance");
        foreach ((int asset, string name) in model.Assets.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            csv.WriteRow(name, name, model.ResidualVariances[asset]);
            ReadOnlySpan<int> partners = model.ResidualPartners(asset);
            for (int k = ~partners.BinarySearch(asset); k < partners.Length; k++)
            {
                csv.WriteRow(name, model.Assets[partners[k]], model.ResidualCovariances(asset)[k]);
            }
        }
    }

    private void Symmetric(CsvWriter csv, Action<Span<double>> copyWhole, Product product)
    {
        int height = Math.Clamp(mostEntries / _assets, 1, _assets);
        double[] band = new double[height * _assets];
        Rows(csv, model.Assets, (asset, row) =>
        {
            if (asset == 0 && height == _assets)
            {
                copyWhole(band);
            }
            else if (asset % height == 0)
            {
                FillBand(band, asset, Math.Min(asset + height, _assets), product);
            }

            band.AsSpan(asset % height * _assets, _assets).CopyTo(row);
        });
    }

    // Columns i and j round differently, so an entry and its mirror are both taken from the earlier column. Each band
    // therefore repeats the products of the bands above it: time is spent to keep exact symmetry in bounded memory.
    private void FillBand(Span<double> band, int first, int end, Product product)
    {
        Span<double> column = new double[_assets];
        for (int j = 0; j < end; j++)
        {
            cancellation.ThrowIfCancellationRequested();
            column.Clear();
            column[j] = 1;
            product(column, column);
            for (int i = Math.Max(first, j); i < end; i++)
            {
                band[((i - first) * _assets) + j] = column[i];
            }

            if (j >= first)
            {
                column[j..].CopyTo(band[(((j - first) * _assets) + j)..]);
            }
        }
    }

    private void Rows(CsvWriter csv, IReadOnlyList<string> columns, Action<int, Span<double>> fill)
    {
        double[] row = new double[columns.Count];
        for (int asset = 0; asset < _assets; asset++)
        {
            cancellation.ThrowIfCancellationRequested();
            fill(asset, row);

            // The header waits for the first row, so that a model with no inverse prints nothing.
            if (asset == 0)
            {
                csv.WriteHeader(Corner, columns);
            }

            csv.WriteRow(model.Assets[asset], row);
        }
    }
}
