using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// The user's exposures as columns of the regression across assets. A label needs a few established members, and more
/// if columns are scarce. Otherwise its return would be their own noise, which is better left to S.
/// </summary>
internal readonly ref struct ExposureColumns
{
    private readonly Exposures? _exposures;
    private readonly ReadOnlySpan<int> _rows;

    // For each exposure, its column, or -1.
    private readonly ReadOnlySpan<int> _places;

    /// <summary>Chooses at most <paramref name="room"/> columns, in the caller's frame of scratch.</summary>
    public ExposureColumns(in ForecastSeries series, Exposures? exposures, int room, Workspace scratch)
    {
        if ((_exposures = exposures) is null)
        {
            return;
        }

        Span<int> rows = scratch.Take<int>(series.All.Assets), members = scratch.Take(_exposures.Names.Count, 0);
        for (int asset = 0; asset < rows.Length; asset++)
        {
            rows[asset] = _exposures.RowOf(series.All.Name(asset));
            foreach (ExposureColumn column in _exposures.Layout)
            {
                members[column.ExposureOf(rows[asset])] += series.IsEstablished[asset] ? 1 : 0;
            }
        }

        Span<int> places = scratch.Take<int>(members.Length);
        for (int fewest = Tuning.FewestMembers; ; fewest++)
        {
            Count = 0;
            for (int exposure = 0; exposure < places.Length; exposure++)
            {
                places[exposure] =
                    !_exposures.OwnerOf(exposure).HasLabels || members[exposure] >= fewest ? Count++ : -1;
            }

            if (Count <= Math.Max(0, room))
            {
                break;
            }

            if (fewest > series.Established.Assets)
            {
                throw new ArgumentException(
                    Invariant($"The exposures have {Count} columns of numbers, but {series.Established.Assets} ")
                    + Invariant($"assets with enough history leave room for {Math.Max(0, room)}. Give fewer columns."));
            }
        }

        _rows = rows;
        _places = places;
    }

    public int Count { get; }

    /// <summary>Writes assets by columns.</summary>
    public void CopyTo(MatrixSpan destination)
    {
        destination.Clear();
        foreach (ExposureColumn column in _exposures is null ? [] : _exposures.Layout)
        {
            for (int asset = 0; asset < _rows.Length; asset++)
            {
                if (_places[column.ExposureOf(_rows[asset])] is >= 0 and int place)
                {
                    destination[asset, place] = column.SizeOf(_rows[asset]);
                }
            }
        }
    }
}
