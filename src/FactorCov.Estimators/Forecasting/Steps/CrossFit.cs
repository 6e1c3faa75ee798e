using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Factor returns and residuals that are out of sample. Each block's days are regressed across the assets on loadings
/// that never saw the block, so the noise in loadings counts as the risk that it is. An optimiser would hedge with it.
/// </summary>
/// <remarks>
/// A block's fitted returns are projected onto the design for the day ahead. Its coefficients themselves would not do:
/// a factor that lies mostly within the block has next to no loadings there, and so an enormous return.
/// The styles are made orthogonal to the other columns, and form a part of their own. They change too fast to serve as
/// hedges for anything else.
/// </remarks>
internal readonly ref struct CrossFit
{
    // No asset's residual is trusted to be smaller than this share of its variance.
    private const double LeastResidualShare = 1e-4;

    // A score that lies almost wholly within one block leaves nothing outside it to fit.
    private const double DowndateRidge = 0.01;

    private CrossFit(
        MatrixView design, ReadOnlySpan<double> weights, MatrixView returns, MatrixView residuals, int styles)
    {
        Design = design;
        Weights = weights;
        Returns = returns;
        Residuals = residuals;
        Styles = styles;
    }

    /// <summary>X for the day ahead, assets by factors, with X' D X = I.</summary>
    public MatrixView Design { get; }

    /// <summary>The diagonal of D: each established asset's reciprocal residual variance.</summary>
    public ReadOnlySpan<double> Weights { get; }

    /// <summary>The blocks' days by factors.</summary>
    public MatrixView Returns { get; }

    /// <summary>The blocks' days by assets, with NaN for gaps.</summary>
    public MatrixView Residuals { get; }

    /// <summary>The number of factors at the end that are styles.</summary>
    public int Styles { get; }

    /// <summary>
    /// Runs the regressions. The residuals go into <paramref name="room"/>, which has the data's shape, and the rest
    /// into the caller's frame of the team's scratch.
    /// </summary>
    public static CrossFit Run(
        WeightedSample data,
        ReadOnlySpan<bool> established,
        MatrixView scores,
        ScoreFit fit,
        Characteristics characteristics,
        Blocks blocks,
        MatrixSpan room,
        WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        int styles = characteristics.StyleCount, columns = scores.Columns + characteristics.SteadyCount + styles;
        Span<double> weights = scratch.Take<double>(data.Assets);
        MatrixSpan design = scratch.TakeMatrix(data.Assets, columns);
        MatrixSpan returns = scratch.TakeMatrix(blocks.Days, columns);
        MatrixSpan residuals = room.Block(0, 0, blocks.Days, data.Assets);
        for (int asset = 0; asset < weights.Length; asset++)
        {
            double variance = Math.Max(fit.ResidualVariances[asset], LeastResidualShare * fit.Variances[asset]);
            weights[asset] = established[asset] && variance > 0 ? 1 / variance : 0;
        }

        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan ahead = scratch.TakeMatrix(data.Assets, columns);
        MatrixSpan portfolios = scratch.TakeMatrix(data.Assets, columns - styles);
        fit.Loadings.View.TransposeTo(ahead.ColumnRange(0, scores.Columns));
        characteristics.Steady.CopyTo(ahead.ColumnRange(scores.Columns, characteristics.SteadyCount));
        characteristics.Styles(blocks.Count).CopyTo(ahead.ColumnRange(columns - styles, styles));
        KernelSet.Widest.Multiply(
            ahead, new CrossSectionFit(ahead, weights, scratch).Whitener, design, Update.Overwrite, scratch);
        design.View.ColumnRange(0, portfolios.Columns).CopyTo(portfolios);
        portfolios.ScaleRows(weights);
        team.Run(
            new BlockJob(data, scores, fit, characteristics, ahead, portfolios, weights, blocks, returns, residuals),
            blocks.Count);
        return new CrossFit(design, weights, returns, residuals, styles);
    }

    private readonly ref struct BlockJob(
        WeightedSample data,
        MatrixView scores,
        ScoreFit fit,
        Characteristics characteristics,
        MatrixView ahead,
        MatrixView portfolios,
        ReadOnlySpan<double> weights,
        Blocks blocks,
        MatrixSpan returns,
        MatrixSpan residuals) : IJob
    {
        private readonly WeightedSample _data = data;
        private readonly MatrixView _scores = scores;
        private readonly ScoreFit _fit = fit;
        private readonly Characteristics _characteristics = characteristics;
        private readonly MatrixView _ahead = ahead;
        private readonly MatrixView _portfolios = portfolios;
        private readonly ReadOnlySpan<double> _weights = weights;
        private readonly MatrixSpan _returns = returns;
        private readonly MatrixSpan _residuals = residuals;

        public void Run(int task, Workspace scratch)
        {
            int start = blocks.Start(task), days = blocks.Length, assets = _ahead.Rows, columns = _ahead.Columns;
            int styles = _characteristics.StyleCount;
            MatrixSpan series = scratch.TakeMatrix(days, assets), design = scratch.TakeMatrix(assets, columns);
            Span<double> presence = scratch.Take<double>(assets);
            Gather(start, series, presence, scratch);
            _ahead.CopyTo(design);
            _characteristics.Styles(task).CopyTo(design.ColumnRange(columns - styles, styles));
            Downdate(start, presence, design.ColumnRange(0, _scores.Columns), scratch);

            TensorPrimitives.Multiply(presence, _weights, presence);
            CrossSectionFit section = new(design, presence, scratch);
            MatrixSpan slopes = scratch.TakeMatrix(days, columns), whitened = scratch.TakeMatrix(days, columns);
            KernelSet.Widest.Multiply(series, section.Weighted, slopes, Update.Overwrite, scratch);
            KernelSet.Widest.Multiply(slopes, section.Whitener, whitened, Update.Overwrite, scratch);
            KernelSet.Widest.Multiply(whitened, section.Whitener.Transposed, slopes, Update.Overwrite, scratch);
            KernelSet.Widest.Multiply(slopes, design.Transposed, series, Update.Overwrite, scratch);

            MatrixSpan returns = _returns.Block(task * days, 0, days, columns);
            KernelSet.Widest.Multiply(
                series, _portfolios, returns.ColumnRange(0, columns - styles), Update.Overwrite, scratch);
            whitened.View.ColumnRange(columns - styles, styles).CopyTo(returns.ColumnRange(columns - styles, styles));
            for (int asset = 0; asset < assets; asset++)
            {
                TensorPrimitives.Subtract(
                    _data.Returns(asset).Slice(start, days),
                    series.Column(asset),
                    _residuals.Column(asset).Slice(task * days, days));
            }
        }

        /// <summary>
        /// Copies the block with its gaps filled from the scores, and the share of it that each asset has.
        /// </summary>
        private void Gather(int start, MatrixSpan series, Span<double> presence, Workspace scratch)
        {
            int days = series.Rows;
            MatrixView scores = _scores.Block(start, 0, days, _scores.Columns);
            Span<double> fitted = scratch.Take<double>(days);
            _data.Sample.Returns.Block(start, 0, days, series.Columns).CopyTo(series);
            for (int asset = 0; asset < presence.Length; asset++)
            {
                Span<double> own = series.Column(asset);
                int missing = _data.Histories[asset].HasGaps ? Presence.CountGaps(own) : 0;
                presence[asset] = 1 - ((double)missing / days);
                if (missing == days)
                {
                    own.Clear();
                }
                else if (missing > 0)
                {
                    fitted.Clear();
                    KernelSet.Widest.Combine(1, scores, _fit.Loadings.Column(asset), fitted);
                    for (int day = 0; day < days; day++)
                    {
                        own[day] = double.IsNaN(own[day]) ? fitted[day] * _data.Gains[start + day] : own[day];
                    }
                }
            }
        }

        /// <summary>
        /// Takes a block out of the loadings. With Q its rows of the scores and u its weighted residuals, they lose
        /// inv(I - Q' Q) Q' u. An asset with gaps has less weight elsewhere to hold them, and so loses more.
        /// </summary>
        private void Downdate(int start, ReadOnlySpan<double> presence, MatrixSpan loadings, Workspace scratch)
        {
            using Workspace.Frame frame = scratch.Enter();
            int days = blocks.Length, factors = _scores.Columns;
            MatrixView scores = _scores.Block(start, 0, days, factors);
            MatrixSpan rest = scratch.TakeMatrix(factors, factors), influence = scratch.TakeMatrix(factors, days);
            MatrixSpan lost = scratch.TakeMatrix(factors, loadings.Rows);
            rest.Clear();
            for (int k = 0; k < factors; k++)
            {
                rest[k, k] = 1 + DowndateRidge;
            }

            KernelSet.Widest.Multiply(scores.Transposed, scores, rest, Update.Subtract, scratch, lowerOnly: true);
            Definiteness outcome = KernelSet.Widest.Cholesky(rest, scratch);
            Guard.That(outcome.IsProven);
            scores.TransposeTo(influence);
            for (int day = 0; day < days; day++)
            {
                Triangular.Solve(rest, influence.Column(day));
                Triangular.SolveTransposed(rest, influence.Column(day));
                TensorPrimitives.Multiply(influence.Column(day), -_data.Roots[start + day], influence.Column(day));
            }

            KernelSet.Widest.Multiply(
                influence, _fit.Residuals.Block(start, 0, days, lost.Columns), lost, Update.Overwrite, scratch);
            double weight = TensorPrimitives.SumOfSquares(_data.Roots.Slice(start, days));
            for (int asset = 0; asset < lost.Columns && _data.HasGaps; asset++)
            {
                if (_data.Histories[asset].HasGaps && presence[asset] > 0)
                {
                    double elsewhere = Math.Max(0, _data.Histories[asset].Coverage - (weight * presence[asset]));
                    Span<double> own = lost.Column(asset);
                    for (int k = 0; k < factors; k++)
                    {
                        own[k] *= (1 - weight) / (elsewhere + Math.Max(_fit.Doubts[asset] * _fit.Likeness[k], 1e-6));
                    }
                }
            }

            TensorPrimitives.Add(lost.Data, _fit.Loadings.Data, lost.Data);
            lost.View.TransposeTo(loadings);
        }
    }
}
