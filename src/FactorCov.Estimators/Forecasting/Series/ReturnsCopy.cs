using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>A copy of the days and assets that a forecast uses, with gaps where the data cannot be trusted.</summary>
internal sealed class ReturnsCopy
{
    private readonly Matrix _values = new();
    private readonly Matrix _factors = new();
    private readonly Buffer<int> _columns = new();

    /// <summary>Days by assets. NaN is a gap.</summary>
    public MatrixSpan Values => _values.Span;

    public NameList Names { get; } = new();

    /// <summary>Each asset's column in the data.</summary>
    public ReadOnlySpan<int> Columns => _columns.Span;

    public long Bytes => _values.Bytes;

    /// <summary>Copies the last days of a sample, and returns the sample that the copy makes.</summary>
    /// <param name="sample">The data.</param>
    /// <param name="times">They give the most days to take, and the bars ahead.</param>
    /// <param name="unreliable">The returns to take as gaps.</param>
    /// <param name="minimumHistory">If given, an asset that has gaps and fewer returns is left out.</param>
    /// <param name="warnings">Receives the names of those.</param>
    /// <param name="team">The threads.</param>
    public Sample Load(
        Sample sample,
        TimeScales times,
        ReadOnlySpan<DataChecks.Stretch> unreliable,
        int? minimumHistory,
        List<FitWarning> warnings,
        WorkerTeam team)
    {
        Choose(sample, minimumHistory ?? 0, warnings);
        MatrixSpan values = _values.Resize(Math.Min(times.Longest, sample.Days), Columns.Length);
        AssetBatches.Run(new Job(sample, Columns, unreliable, values), Columns.Length, team);
        Sample used = sample.Slice(sample.Days - values.Rows, values.Rows);
        using Workspace.Frame frame = team.Scratch.Enter();
        ReadOnlySpan<double> scales = TimeOfDay.Scales(sample, values.Rows, times.Horizon, team.Scratch);
        if (scales.IsEmpty)
        {
            return new Sample(values, Names.Span, used.Factors, used.FactorNames, used.Dates);
        }

        MatrixSpan factors = _factors.Resize(values.Rows, used.Factors.Columns);
        used.Factors.CopyTo(factors);
        factors.ScaleRows(scales);
        values.ScaleRows(scales);
        return new Sample(values, Names.Span, factors, used.FactorNames, used.Dates);
    }

    private void Choose(Sample sample, int minimumHistory, List<FitWarning> warnings)
    {
        Span<int> columns = _columns.Resize(sample.Returns.Columns);
        Names.Resize(columns.Length);
        int count = 0;
        for (int column = 0; column < columns.Length; column++)
        {
            int known = sample.Days - (minimumHistory == 0 ? 0 : Presence.CountGaps(sample.Returns.Column(column)));
            if (known < Math.Min(minimumHistory, sample.Days))
            {
                warnings.Add(new FitWarning(FitWarningKind.ShortHistory, sample.AssetNames[column], null, known));
                continue;
            }

            (columns[count], Names[count]) = (column, sample.AssetNames[column]);
            count++;
        }

        _columns.Resize(count > 0 ? count : throw new ArgumentException(
            FormattableString.Invariant($"No asset has the minimum history of {minimumHistory} returns.")));
        Names.Resize(count);
    }

    private readonly ref struct Job(
        Sample sample, ReadOnlySpan<int> columns, ReadOnlySpan<DataChecks.Stretch> unreliable, MatrixSpan values)
        : IAssetJob
    {
        private readonly Sample _sample = sample;
        private readonly ReadOnlySpan<int> _columns = columns;
        private readonly ReadOnlySpan<DataChecks.Stretch> _unreliable = unreliable;
        private readonly MatrixSpan _values = values;

        public void Run(int first, int count, Workspace scratch)
        {
            int skipped = _sample.Days - _values.Rows, next = 0;
            Span<double> ones = scratch.Take(_values.Rows, 1.0);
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

                Check(series, _columns[asset], ones);
            }
        }

        /// <summary>
        /// A series that is constant is cash, which has no risk whatever it earns. So it becomes zero.
        /// </summary>
        private void Check(Span<double> series, int column, ReadOnlySpan<double> ones)
        {
            (double squares, double days) = Presence.SumSquares(series, ones);
            ReadOnlySpan<double> whole = _sample.Returns.Column(column);
            if (double.IsInfinity(squares)
                && whole.IndexOfAny(double.PositiveInfinity, double.NegativeInfinity) is >= 0 and int day)
            {
                throw _sample.InfiniteReturn(column, day);
            }

            if (squares > 0 || Presence.CountWithin(series, 0) < days)
            {
                RoundingLimits.Check(Math.Sqrt(squares / days), "Asset", _sample.AssetNames[column]);
            }

            if (days >= Cleaning.FewestReturns && RoundingLimits.IsConstant(series))
            {
                TensorPrimitives.Multiply(series, 0, series);
            }
        }
    }
}
