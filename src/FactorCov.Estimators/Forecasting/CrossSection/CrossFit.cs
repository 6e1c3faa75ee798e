using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Step 6. Factor returns and residuals that are out of sample. Each block's days are regressed across the assets on
/// loadings that never saw the block, so the noise in loadings counts as the risk that it is. An optimiser would hedge
/// with it.
/// </summary>
/// <remarks>
/// A block's fitted returns are projected onto the design for the day ahead. Its coefficients themselves would not do:
/// a factor that lies mostly within the block has next to no loadings there, and so an enormous return.
/// The styles are made orthogonal to the other columns, and form a part of their own. They change too fast to serve as
/// hedges for anything else.
/// </remarks>
internal readonly ref struct CrossFit
{
    /// <summary>Runs the regressions, into the caller's frame of the team's scratch.</summary>
    public CrossFit(
        in ForecastSeries series,
        in Spreads spreads,
        MatrixView scores,
        Characteristics characteristics,
        WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        (int days, int assets, int blocks) = (series.All.Days, series.All.Assets, characteristics.Blocks.Count);
        Styles = characteristics.StyleCount;
        int columns = scores.Columns + characteristics.Steady.Columns + Styles;
        Span<double> weights = scratch.Take<double>(assets), shares = scratch.Take<double>(assets);
        Span<double> levels = scratch.Take<double>(days);
        MatrixSpan design = scratch.TakeMatrix(assets, columns), returns = scratch.TakeMatrix(days, columns);
        for (int asset = 0; asset < assets; asset++)
        {
            double variance =
                Math.Max(Math.Pow(spreads.Deviations[asset], 2), Tuning.LeastResidualShare * spreads.Variances[asset]);
            weights[asset] = series.IsEstablished[asset] && variance > 0 ? 1 / variance : 0;
        }

        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan ahead = scratch.TakeMatrix(columns, assets), normal = scratch.TakeMatrix(columns, columns);
        MatrixSpan portfolios = scratch.TakeMatrix(columns - Styles, assets);
        spreads.Loadings.CopyTo(ahead.Block(0, 0, scores.Columns, assets));
        characteristics.Steady.TransposeTo(ahead.Block(scores.Columns, 0, characteristics.Steady.Columns, assets));
        characteristics.Styles(blocks).TransposeTo(ahead.Block(columns - Styles, 0, Styles, assets));
        normal.Clear();
        MatrixView weighted = NormalMatrix.Add(ahead, weights, normal, scratch);
        MatrixView whitener = NormalMatrix.Whitener(normal, scratch);
        KernelSet.Widest.Multiply(ahead.Transposed, whitener, design, Update.Overwrite, scratch);
        KernelSet.Widest.Multiply(
            whitener.ColumnRange(0, portfolios.Rows).Transposed, weighted, portfolios, Update.Overwrite, scratch);

        MatrixSpan squares = scratch.TakeMatrix(assets, blocks), presence = scratch.TakeMatrix(assets, blocks);
        team.Run(
            new BlockRegression
            {
                Data = spreads.All,
                Scores = scores,
                Characteristics = characteristics,
                Ahead = ahead,
                Portfolios = portfolios,
                Weights = weights,
                Sizes = series.Days.Sizes,
                Slow = TimeScales.Weights(series.Times.Slow, series.Days.Attendance, scratch),
                Returns = returns,
                Levels = levels,
                Squares = squares,
                Coverages = presence,
            },
            blocks);
        Span<double> coverages = scratch.Take<double>(assets);
        squares.View.SumColumnsTo(shares);
        presence.View.SumColumnsTo(coverages);
        TensorPrimitives.Max(coverages, double.Epsilon, coverages);
        TensorPrimitives.Divide(shares, coverages, shares);
        Design = design;
        Weights = weights;
        Returns = returns;
        Levels = levels;
        Shares = shares;
    }

    /// <summary>X for the day ahead, assets by factors, with X' D X = I.</summary>
    public MatrixView Design { get; }

    /// <summary>The diagonal of D: each established asset's reciprocal residual variance.</summary>
    public ReadOnlySpan<double> Weights { get; }

    /// <summary>Days by factors.</summary>
    public MatrixView Returns { get; }

    /// <summary>How wild each day's residuals are across the assets.</summary>
    public ReadOnlySpan<double> Levels { get; }

    /// <summary>Each asset's slow mean of its squared residual over the day's level.</summary>
    public ReadOnlySpan<double> Shares { get; }

    /// <summary>The number of factors at the end that are styles.</summary>
    public int Styles { get; }
}
