using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Replays past days on today's assets, and estimates the returns that those days lack.</summary>
internal readonly struct Replays(ModelState model)
{
    public void Replay(Panel returns, Panel? factors, Span<double> destination, Span<int> estimatedDays)
    {
        ArgumentNullException.ThrowIfNull(returns);
        int assets = model.Assets.Count;
        Check.Length(destination, assets);
        ArgumentOutOfRangeException.ThrowIfNotEqual(estimatedDays.Length, assets);
        if (factors is not null && factors.Days != returns.Days)
        {
            throw new ArgumentException("The factors must be on the same days as the returns.", nameof(factors));
        }

        using Workspace.Frame scratch = Workspace.Borrow();
        MatrixSpan history = scratch.TakeMatrix(assets + model.ObservedFactors, returns.Days);
        history.Data.Fill(double.NaN);
        if (Gather(returns, history) + (factors is null ? 0 : Gather(factors, history)) == 0)
        {
            throw new ArgumentException(
                "The days to replay have no return of the model's assets or factors. They have "
                + $"{NameList.Some(returns.Names)}, and the model has {NameList.Some(model.Assets)}.",
                nameof(returns));
        }

        ReadOnlySpan<double> precisions = model.ResidualPrecisions(scratch);
        Span<double> implied = scratch.Take<double>(assets);
        destination.Clear();
        estimatedDays.Clear();
        Span<bool> isCounted = scratch.Take(assets * returns.Days, false);
        CountLongMoves(returns, destination, isCounted);
        for (int day = 0; day < returns.Days; day++)
        {
            ReadOnlySpan<double> known = history.Column(day);
            if (TensorPrimitives.IsNaNAny(known[..assets]))
            {
                Imply(known, precisions, implied, scratch);
            }

            double rate = returns.Omissions?.RiskFree.GetValueOrDefault(returns.DateSpan[day]) ?? 0;
            for (int asset = 0; asset < assets; asset++)
            {
                if (!isCounted[(asset * returns.Days) + day])
                {
                    bool isMissing = double.IsNaN(known[asset]);
                    double excess = isMissing ? implied[asset] : known[asset];
                    destination[asset] += (1 + destination[asset]) * (excess + rate);
                    estimatedDays[asset] += isMissing ? 1 : 0;
                }
            }
        }
    }

    /// <summary>
    /// Compounds each move across a halt, a holiday or a lost date that ends within the days, and marks the days that
    /// it covers, asset after asset. Those need no estimate.
    /// </summary>
    private void CountLongMoves(Panel returns, Span<double> destination, Span<bool> isCounted)
    {
        foreach (LongMove move in returns.Omissions?.Moves ?? [])
        {
            if (move.To >= returns.DateSpan[0] && move.To <= returns.DateSpan[^1] && returns.IndexOf(move.Asset) >= 0
                && model.Assets.IndexOf(move.Asset) is >= 0 and int asset)
            {
                destination[asset] += (1 + destination[asset]) * move.Return;
                int first = returns.DaysBefore(move.From.AddTicks(1)), end = returns.DaysBefore(move.To.AddTicks(1));
                isCounted.Slice((asset * returns.Days) + first, end - first).Fill(true);
            }
        }
    }

    /// <summary>
    /// Copies series to the rows of their assets, or of their factors below those, and counts the values.
    /// </summary>
    private long Gather(Panel panel, MatrixSpan history)
    {
        long count = 0;
        for (int series = 0; series < panel.Count; series++)
        {
            string name = panel.Names[series];
            int row = model.Assets.IndexOf(name) is >= 0 and int asset ? asset
                : model.Factors.IndexOf(name) is >= 0 and int factor ? model.Assets.Count + factor
                : history.Rows;
            for (int day = 0; row < history.Rows && day < panel.Days; day++)
            {
                double value = history[row, day] = panel[day, series];
                count += double.IsInfinity(value) ? throw Check.NotFinite(value, name, "returns")
                    : double.IsNaN(value) ? 0
                    : 1;
            }
        }

        return count;
    }

    /// <summary>
    /// Writes A e for the likeliest unit factors, e = inv(I + X' X) X' y. X and y have a row for each known series,
    /// divided by its residual deviation.
    /// </summary>
    private void Imply(
        ReadOnlySpan<double> known, ReadOnlySpan<double> precisions, Span<double> implied, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        int assets = model.Assets.Count, factors = model.Factors.Count;
        MatrixSpan design = scratch.TakeMatrix(known.Length, factors), normal = scratch.TakeMatrix(factors, factors);
        Span<double> scales = scratch.Take<double>(known.Length), scaled = scratch.Take<double>(known.Length);
        for (int row = 0; row < known.Length; row++)
        {
            double variance = row < assets
                ? 1 / precisions[row]
                : ModelState.AsGoodAsExact * model.FactorCovariance[(row - assets) * (factors + 1)];
            (scales[row], scaled[row]) =
                double.IsNaN(known[row]) || variance == 0 ? (0, 0) : (1 / Math.Sqrt(variance), known[row]);
        }

        TensorPrimitives.Multiply(scaled, scales, scaled);
        for (int k = 0; k < factors; k++)
        {
            Span<double> column = design.Column(k);
            model.UnitLoadings.Column(k).CopyTo(column);
            model.FactorRoot.Column(k)[..model.ObservedFactors].CopyTo(column[assets..]);
            TensorPrimitives.Multiply(column, scales, column);
        }

        Span<double> likeliest = scratch.Take<double>(factors);
        normal.SetIdentity();
        KernelSet.Widest.Multiply(design.Transposed, design, normal, Update.Add, scratch, lowerOnly: true);
        KernelSet.Widest.Project(design, scaled, likeliest);
        KernelSet.Widest.CholeskyOfDefinite(normal, scratch);
        Triangular.SolveBoth(normal, likeliest);
        implied.Clear();
        KernelSet.Widest.Combine(1, model.UnitLoadings.View, likeliest, implied);
    }
}
