using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// The forecast's own copy of the returns, which its steps clean, synchronise and turn into spreads. NaN is a gap.
/// </summary>
internal sealed class ForecastSeries
{
    // An exact twin keeps a spread with this share of its variance, so that the matrix always inverts.
    public const double LeastShare = 1e-8;

    private readonly Matrix _values = new();
    private readonly Buffer<int> _columns = new();
    private readonly Buffer<double> _floors = new();
    private string[] _names = [];

    /// <summary>Days by assets.</summary>
    public MatrixSpan Values => _values.Span;

    /// <summary>Each asset's column in the data.</summary>
    public ReadOnlySpan<int> Columns => _columns.Span;

    /// <summary>Each asset's least specific variance: 0 if it is constant or has no return.</summary>
    public ReadOnlySpan<double> Floors => _floors.Span;

    public long Bytes => _values.Bytes;

    /// <summary>Copies the last days of a sample, and returns the sample that the copy makes.</summary>
    /// <param name="sample">The data.</param>
    /// <param name="days">The most days to take.</param>
    /// <param name="unreliable">The returns to take as gaps.</param>
    /// <param name="minimumHistory">If given, an asset that has gaps and fewer returns is left out.</param>
    /// <param name="warnings">Receives the names of those.</param>
    /// <param name="team">The threads.</param>
    public Sample Load(
        Sample sample,
        int days,
        ReadOnlySpan<DataChecks.Stretch> unreliable,
        int? minimumHistory,
        List<FitWarning> warnings,
        WorkerTeam team)
    {
        int skipped = Math.Max(0, sample.Days - days);
        Choose(sample, minimumHistory ?? 0, warnings);
        MatrixSpan values = _values.Resize(sample.Days - skipped, Columns.Length);
        Span<double> floors = _floors.Resize(Columns.Length);
        AssetBatches.Run(new CopyJob(sample, Columns, unreliable, values, floors), Columns.Length, team);
        Sample used = sample.Slice(skipped, values.Rows);
        return new Sample(values, _names.AsSpan(0, Columns.Length), used.Factors, used.FactorNames, used.Dates);
    }

    private void Choose(Sample sample, int minimumHistory, List<FitWarning> warnings)
    {
        Span<int> columns = _columns.Resize(sample.Returns.Columns);
        _names = _names.Length < columns.Length ? new string[2 * columns.Length] : _names;
        int count = 0;
        for (int column = 0; column < columns.Length; column++)
        {
            int known =
                minimumHistory == 0 ? sample.Days : sample.Days - Presence.CountGaps(sample.Returns.Column(column));
            if (known < Math.Min(minimumHistory, sample.Days))
            {
                warnings.Add(new FitWarning(FitWarningKind.ShortHistory, sample.AssetNames[column], null, known));
                continue;
            }

            (columns[count], _names[count]) = (column, sample.AssetNames[column]);
            count++;
        }

        _columns.Resize(count > 0 ? count : throw new ArgumentException(
            Invariant($"No asset has the minimum history of {minimumHistory} returns.")));
    }

    private readonly ref struct CopyJob(
        Sample sample,
        ReadOnlySpan<int> columns,
        ReadOnlySpan<DataChecks.Stretch> unreliable,
        MatrixSpan values,
        Span<double> floors) : IAssetJob
    {
        private readonly Sample _sample = sample;
        private readonly ReadOnlySpan<int> _columns = columns;
        private readonly ReadOnlySpan<DataChecks.Stretch> _unreliable = unreliable;
        private readonly MatrixSpan _values = values;
        private readonly Span<double> _floors = floors;

        public void Run(int first, int count, Workspace scratch)
        {
            int skipped = _sample.Days - _values.Rows, next = 0;
            SeriesReader reader = new(_values.Rows, scratch);
            for (int asset = first; asset < first + count; asset++)
            {
                Span<double> series = _values.Column(asset);
                _sample.Returns.Column(_columns[asset])[skipped..].CopyTo(series);
                for (; next < _unreliable.Length && _unreliable[next].Column <= _columns[asset]; next++)
                {
                    (int column, int from, int days) = _unreliable[next];
                    int end = column == _columns[asset] ? Math.Max(0, from + days - skipped) : 0;
                    series[Math.Clamp(from - skipped, 0, end)..end].Fill(double.NaN);
                }

                _floors[asset] = LeastShare * Measure(series, _columns[asset], reader);
            }
        }

        /// <summary>Checks a series. One that is constant has no risk whatever its level, so it becomes zero.</summary>
        private double Measure(Span<double> series, int column, SeriesReader reader)
        {
            ReadOnlySpan<double> known = reader.Read(series, out ReadOnlySpan<double> present);
            double days = TensorPrimitives.Sum(present), squares = TensorPrimitives.SumOfSquares(known);
            if (!double.IsFinite(squares) && known.IndexOfAny(double.PositiveInfinity, double.NegativeInfinity) >= 0)
            {
                ReadOnlySpan<double> whole = _sample.Returns.Column(column);
                throw _sample.InfiniteReturn(
                    column, whole.IndexOfAny(double.PositiveInfinity, double.NegativeInfinity));
            }

            if (!known.ContainsAnyExcept(0.0))
            {
                return 0;
            }

            RoundingLimits.Check(Math.Sqrt(squares / days), "Asset", _sample.AssetNames[column]);
            double mean = TensorPrimitives.Sum(known) / days;
            if (days >= ForecastUniverse.FewestReturns && mean * mean > 0.99 * squares / days
                && RoundingLimits.IsConstant(series))
            {
                TensorPrimitives.Multiply(series, 0, series);
                return 0;
            }

            return squares / days;
        }
    }
}
