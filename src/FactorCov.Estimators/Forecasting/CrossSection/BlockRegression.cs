using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// One block of the <see cref="CrossFit"/> for each task. Matrices have a column for each asset, and are worked through
/// in runs of assets that stay in the cache.
/// </summary>
internal readonly ref struct BlockRegression : IJob
{
    private const int AssetsAtOnce = 192;

    public required WeightedSample Data { get; init; }

    public required MatrixView Scores { get; init; }

    public required Characteristics Characteristics { get; init; }

    /// <summary>The design for the day ahead: loadings, steady characteristics and styles, by assets.</summary>
    public required MatrixView Ahead { get; init; }

    /// <summary>Factors other than the styles by assets: what turns returns into factor returns.</summary>
    public required MatrixView Portfolios { get; init; }

    /// <inheritdoc cref="CrossFit.Weights"/>
    public required ReadOnlySpan<double> Weights { get; init; }

    /// <inheritdoc cref="DaySizes.Sizes"/>
    public required ReadOnlySpan<double> Sizes { get; init; }

    /// <summary>The days' weights in <see cref="CrossFit.Shares"/>.</summary>
    public required ReadOnlySpan<double> Slow { get; init; }

    /// <summary>Receives <see cref="CrossFit.Returns"/>.</summary>
    public required MatrixSpan Returns { get; init; }

    /// <summary>Receives <see cref="CrossFit.Levels"/>.</summary>
    public required Span<double> Levels { get; init; }

    /// <summary>Receives, assets by blocks, the weighted sums of squared residuals over their days' levels.</summary>
    public required MatrixSpan Squares { get; init; }

    /// <summary>Receives the weights of the days in those sums.</summary>
    public required MatrixSpan Coverages { get; init; }

    public void Run(int task, Workspace scratch)
    {
        int start = Characteristics.Blocks.Start(task), days = Characteristics.Blocks.Start(task + 1) - start;
        int columns = Ahead.Rows, styles = Characteristics.StyleCount;
        MatrixSpan series = scratch.TakeMatrix(days, Ahead.Columns);
        MatrixSpan design = scratch.TakeMatrix(columns, Ahead.Columns);
        MatrixSpan normal = scratch.TakeMatrix(columns, columns), products = scratch.TakeMatrix(columns, days);
        MatrixView plain = Unweighted(start, days, scratch), influence = Influence(start, days, scratch);
        normal.Clear();
        products.Clear();
        for (int first = 0; first < Ahead.Columns; first += AssetsAtOnce)
        {
            using Workspace.Frame frame = scratch.Enter();
            int count = Math.Min(AssetsAtOnce, Ahead.Columns - first);
            MatrixSpan own = series.ColumnRange(first, count), x = design.ColumnRange(first, count);
            MatrixSpan filled = scratch.TakeMatrix(days, count), loadings = x.Block(0, 0, Scores.Columns, count);
            Span<double> weights = scratch.Take<double>(count);
            Data.Sample.Returns.Block(start, first, days, count).Prefetch();
            Ahead.ColumnRange(first, count).CopyTo(x);
            Characteristics.Styles(task).Block(first, 0, count, styles).TransposeTo(
                x.Block(columns - styles, 0, styles, count));

            // The scores fill the gaps, and an asset counts by the share of the block that it has.
            KernelSet.Widest.Multiply(plain, loadings, filled, Update.Overwrite, scratch);
            MatrixSpan residuals = scratch.TakeMatrix(days, count);
            for (int j = 0; j < count; j++)
            {
                int known = Gather(
                    Data.Returns(first + j).Slice(start, days), own.Column(j), filled.Column(j), residuals.Column(j));
                weights[j] = Weights[first + j] * known / days;
            }

            KernelSet.Widest.Multiply(influence, residuals, loadings, Update.Subtract, scratch);
            KernelSet.Widest.Multiply(
                NormalMatrix.Add(x, weights, normal, scratch), filled.Transposed, products, Update.Add, scratch);
        }

        MatrixView whitener = NormalMatrix.Whitener(normal, scratch);
        MatrixSpan whitened = scratch.TakeMatrix(days, columns), slopes = scratch.TakeMatrix(days, columns);
        KernelSet.Widest.Multiply(products.Transposed, whitener, whitened, Update.Overwrite, scratch);
        KernelSet.Widest.Multiply(whitened, whitener.Transposed, slopes, Update.Overwrite, scratch);
        whitened.View.ColumnRange(columns - styles, styles).CopyTo(
            Returns.Block(start, columns - styles, days, styles));
        SplitOff(start, slopes, design, series, scratch);
        SumSquares(task, start, series, scratch);
    }

    /// <summary>Copies one asset's days, puts them in place of its fitted ones, and writes the difference.</summary>
    /// <returns>The number of days that it has.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Gather(
        ReadOnlySpan<double> returns, Span<double> copy, Span<double> fitted, Span<double> residuals)
    {
        ReadOnlySpan<Vector<double>> from = Presence.Lanes(returns);
        Span<Vector<double>> to = Presence.Lanes(copy), fit = Presence.Lanes(fitted), rest = Presence.Lanes(residuals);
        Vector<long> minusGaps = default;
        for (int v = 0; v < from.Length; v++)
        {
            Vector<double> isGap = Vector.IsNaN(from[v]), filled = Vector.ConditionalSelect(isGap, fit[v], from[v]);
            (to[v], rest[v], fit[v]) = (from[v], filled - fit[v], filled);
            minusGaps += Vector.AsVectorInt64(isGap);
        }

        int known = returns.Length + (int)Vector.Sum(minusGaps);
        for (int day = from.Length * Vector<double>.Count; day < returns.Length; day++)
        {
            double filled = double.IsNaN(returns[day]) ? fitted[day] : returns[day];
            (copy[day], residuals[day], fitted[day]) = (returns[day], filled - fitted[day], filled);
            known -= double.IsNaN(returns[day]) ? 1 : 0;
        }

        return known;
    }

    private MatrixView Unweighted(int start, int days, Workspace scratch)
    {
        MatrixSpan plain = scratch.TakeMatrix(days, Scores.Columns);
        Scores.Block(start, 0, days, Scores.Columns).CopyTo(plain);
        plain.ScaleRows(Data.Gains.Slice(start, days));
        return plain;
    }

    /// <summary>
    /// What takes a block out of the loadings. With Q its rows of the scores and u its weighted residuals, they lose
    /// inv(I - Q' Q) Q' u.
    /// </summary>
    private MatrixView Influence(int start, int days, Workspace scratch)
    {
        MatrixView scores = Scores.Block(start, 0, days, Scores.Columns);
        MatrixSpan rest = scratch.TakeMatrix(scores.Columns, scores.Columns);
        MatrixSpan influence = scratch.TakeMatrix(scores.Columns, days);
        rest.Clear();
        for (int k = 0; k < scores.Columns; k++)
        {
            rest[k, k] = 1 + Tuning.DowndateRidge;
        }

        KernelSet.Widest.Multiply(scores.Transposed, scores, rest, Update.Subtract, scratch, lowerOnly: true);
        KernelSet.Widest.CholeskyOfDefinite(rest, scratch);
        scores.TransposeTo(influence);
        for (int day = 0; day < days; day++)
        {
            Triangular.SolveBoth(rest, influence.Column(day));
            TensorPrimitives.Multiply(influence.Column(day), Data.Roots[start + day], influence.Column(day));
        }

        return influence;
    }

    /// <summary>
    /// Takes the fitted returns out of the series, and writes their factor returns and the days' levels.
    /// </summary>
    private void SplitOff(int start, MatrixView slopes, MatrixView design, MatrixSpan series, Workspace scratch)
    {
        int days = series.Rows;
        MatrixSpan returns = Returns.Block(start, 0, days, Portfolios.Rows);
        Span<double> levels = Levels.Slice(start, days), sums = scratch.Take(days, 0.0);
        Span<double> counts = scratch.Take(days, 0.0);
        Span<double> limits = scratch.Take<double>(days);
        MatrixSpan sum = scratch.TakeMatrix(days, returns.Columns);
        TensorPrimitives.Multiply(Sizes.Slice(start, days), Tuning.LargestSquare, limits);
        sum.Clear();
        for (int first = 0; first < series.Columns; first += AssetsAtOnce)
        {
            using Workspace.Frame frame = scratch.Enter();
            int count = Math.Min(AssetsAtOnce, series.Columns - first);
            MatrixSpan fitted = scratch.TakeMatrix(days, count);
            KernelSet.Widest.Multiply(slopes, design.ColumnRange(first, count), fitted, Update.Overwrite, scratch);
            KernelSet.Widest.Multiply(
                fitted, Portfolios.ColumnRange(first, count).Transposed, sum, Update.Add, scratch);
            Span<double> residuals = series.ColumnRange(first, count).Data;
            TensorPrimitives.Subtract(residuals, fitted.Data, residuals);
            for (int asset = first; asset < first + count; asset++)
            {
                if (Weights[asset] > 0)
                {
                    DaySizes.Add(series.Column(asset), 1 / Weights[asset], limits, sums, counts);
                }
            }
        }

        sum.View.CopyTo(returns);
        DaySizes.ToSizes(sums, counts);
        sums.CopyTo(levels);
    }

    private void SumSquares(int block, int start, MatrixView residuals, Workspace scratch)
    {
        ReadOnlySpan<double> slow = Slow.Slice(start, residuals.Rows);
        Span<double> perLevel = scratch.Take<double>(slow.Length);
        Span<double> squares = Squares.Column(block), coverages = Coverages.Column(block);
        TensorPrimitives.Divide(slow, Levels.Slice(start, slow.Length), perLevel);
        coverages.Fill(TensorPrimitives.Sum(slow));
        for (int asset = 0; asset < squares.Length; asset++)
        {
            squares[asset] = Presence.SumSquares(residuals.Column(asset), perLevel).Squares;
            if (Data.Histories[asset].HasGaps)
            {
                coverages[asset] = Presence.SumSquares(residuals.Column(asset), slow).Weight;
            }
        }
    }
}
