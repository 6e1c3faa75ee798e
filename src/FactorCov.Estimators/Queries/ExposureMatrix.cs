using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// E, with a row for each of a model's assets and a column for each exposure. A row has one entry for each column of
/// the user's table, so products cost the same however many labels there are.
/// </summary>
internal readonly ref struct ExposureMatrix
{
    private readonly int _assets, _width, _count;
    private readonly ReadOnlySpan<(int Exposure, double Size)> _entries;

    /// <summary>Looks every asset up by name. The result lives in the caller's frame of scratch.</summary>
    public ExposureMatrix(Exposures exposures, NameList assets, Workspace scratch)
    {
        ReadOnlySpan<ExposureColumn> columns = exposures.Layout;
        (_assets, _width, _count) = (assets.Count, columns.Length, exposures.Names.Count);
        Span<(int, double)> entries = scratch.Take<(int, double)>(checked(_assets * _width));
        for (int asset = 0, next = 0; asset < _assets; asset++)
        {
            int row = exposures.RowOf(assets[asset]);
            foreach (ExposureColumn column in columns)
            {
                entries[next++] = (column.ExposureOf(row), column.SizeOf(row));
            }
        }

        _entries = entries;
    }

    /// <summary>totals = E' values.</summary>
    public void Sum(ReadOnlySpan<double> values, Span<double> totals)
    {
        totals.Clear();
        for (int asset = 0; asset < _assets; asset++)
        {
            foreach ((int exposure, double size) in Row(asset))
            {
                totals[exposure] += size * values[asset];
            }
        }
    }

    /// <summary>Writes pinv(E' P E) E' P values: the weighted regression of values on the exposures.</summary>
    public void Regress(
        ReadOnlySpan<double> values, ReadOnlySpan<double> precisions, Span<double> coefficients, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        PseudoInverse inverse = new(Gram(precisions, scratch), scratch);
        Span<double> misfit = scratch.Take<double>(_assets), step = scratch.Take<double>(_count);
        coefficients.Clear();

        // The second pass wins back the digits that normal equations lose.
        for (int pass = 0; pass < 2; pass++)
        {
            for (int asset = 0; asset < _assets; asset++)
            {
                double rest = values[asset];
                foreach ((int exposure, double size) in Row(asset))
                {
                    rest -= size * coefficients[exposure];
                }

                misfit[asset] = precisions[asset] * rest;
            }

            Sum(misfit, step);
            inverse.Solve(step, scratch);
            TensorPrimitives.Add(coefficients, step, coefficients);
        }
    }

    private ReadOnlySpan<(int Exposure, double Size)> Row(int asset) => _entries.Slice(asset * _width, _width);

    private MatrixSpan Gram(ReadOnlySpan<double> precisions, Workspace scratch)
    {
        MatrixSpan gram = scratch.TakeMatrix(_count, _count);
        gram.Clear();
        for (int asset = 0; asset < _assets; asset++)
        {
            ReadOnlySpan<(int Exposure, double Size)> row = Row(asset);
            for (int k = 0; k < row.Length; k++)
            {
                Span<double> column = gram.Column(row[k].Exposure);
                foreach ((int exposure, double size) in row[k..])
                {
                    column[exposure] += precisions[asset] * row[k].Size * size;
                }
            }
        }

        gram.MirrorLower();
        return gram;
    }
}
