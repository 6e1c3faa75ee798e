using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The smaller Gram matrix of series whose gaps are filled again and again. Over time it is a sum over the assets, so
/// the part of those with no gaps is summed once.
/// </summary>
internal readonly ref struct FilledGram
{
    private const int AssetsAtOnce = 512;

    private readonly WeightedSample _data;
    private readonly MatrixView _series;
    private readonly MatrixView _ofWhole;

    /// <summary>That part lives in the caller's frame of the team's scratch.</summary>
    public FilledGram(WeightedSample data, MatrixView series, WorkerTeam team)
    {
        _data = data;
        _series = series;
        if (data.HasGaps && series.Rows <= series.Columns)
        {
            MatrixSpan ofWhole = team.Scratch.TakeMatrix(series.Rows, series.Rows);
            Add(hasGaps: false, ofWhole, Update.Overwrite, team);
            _ofWhole = ofWhole;
        }
    }

    /// <summary>The <see cref="Gram.Smaller"/> of the series as they now are.</summary>
    public SymmetricMatrix Current(WorkerTeam team)
    {
        if (_ofWhole.Rows == 0)
        {
            return Gram.Smaller(_series, team);
        }

        SymmetricMatrix gram = new(_ofWhole.Rows, team.Scratch);
        AssetBatches.Run(new CopyJob(_ofWhole, gram.Lower), _ofWhole.Columns, team);
        Add(hasGaps: true, gram.Lower, Update.Add, team);
        return gram.Finish();
    }

    private void Add(bool hasGaps, MatrixSpan gram, Update update, WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        Span<int> chosen = team.Scratch.Take<int>(_data.Assets);
        int count = 0;
        for (int asset = 0; asset < chosen.Length; asset++)
        {
            chosen[count] = asset;
            count += _data.Histories[asset].HasGaps == hasGaps ? 1 : 0;
        }

        MatrixSpan gathered = team.Scratch.TakeMatrix(gram.Rows, AssetsAtOnce);
        for (int first = 0; first == 0 || first < count; first += AssetsAtOnce, update = Update.Add)
        {
            ReadOnlySpan<int> assets = chosen[first..Math.Min(count, first + AssetsAtOnce)];
            AssetBatches.Run(new GatherJob(_series, assets, gathered), assets.Length, team);
            Gram.OfRows(gathered.ColumnRange(0, assets.Length), gram, update, team);
        }
    }

    private readonly ref struct CopyJob(MatrixView lower, MatrixSpan copy) : IAssetJob
    {
        private readonly MatrixView _lower = lower;
        private readonly MatrixSpan _copy = copy;

        public void Run(int first, int count, Workspace scratch) =>
            _lower.Block(first, first, _lower.Rows - first, count).CopyTo(
                _copy.Block(first, first, _lower.Rows - first, count));
    }

    private readonly ref struct GatherJob(MatrixView series, ReadOnlySpan<int> assets, MatrixSpan gathered) : IAssetJob
    {
        private readonly MatrixView _series = series;
        private readonly ReadOnlySpan<int> _assets = assets;
        private readonly MatrixSpan _gathered = gathered;

        public void Run(int first, int count, Workspace scratch)
        {
            for (int j = first; j < first + count; j++)
            {
                _series.Column(_assets[j]).CopyTo(_gathered.Column(j));
            }
        }
    }
}
