using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Applies changes of position to the inventory, and keeps every running figure in step with it. Each change is first
/// asked as a what-if, which throws before anything has changed. A new running figure joins in <see cref="Hold"/> and
/// <see cref="Restart"/>.
/// </summary>
internal sealed class RunningBook(Inventory inventory, RunningVariance variance)
{
    private RunningExposures? _exposures;

    public RunningVariance Variance => variance;

    public RunningExposures Exposures =>
        _exposures ?? throw new InvalidOperationException("The book has no exposures. Give it some with SetExposures.");

    public void SetExposures(Exposures exposures, IEnumerable<ExposureLimit> limits)
    {
        ArgumentNullException.ThrowIfNull(exposures);
        ArgumentNullException.ThrowIfNull(limits);
        _exposures = new RunningExposures(exposures, limits);
        _exposures.Restart(inventory);
    }

    /// <summary>Recomputes every figure on another model, whose rows the inventory already has.</summary>
    public void Restart(BookModel model)
    {
        variance.Restart(model, inventory);
        _exposures?.Restart(inventory);
    }

    public void Fill(int row, double amount)
    {
        variance.After(row, amount);
        Hold(row, HoldingAt(row).Plus(amount));
        Settle();
    }

    public void Fill(ReadOnlySpan<int> rows, ReadOnlySpan<double> amounts)
    {
        variance.After(rows, amounts);
        for (int k = 0; k < rows.Length; k++)
        {
            Hold(rows[k], HoldingAt(rows[k]).Plus(amounts[k]));
        }

        Settle();
    }

    public void SetPosition(AssetHandle asset, double amount)
    {
        if (amount != inventory.PositionOf(asset))
        {
            int row = inventory.RowOf(asset);
            variance.After(row, amount - inventory.PositionOf(asset));
            Hold(row, Holding.Of(amount));
            Settle();
        }
    }

    public double MarkToMarket(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> returns)
    {
        CheckLengths(assets, returns);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<int> rows = scratch.Take<int>(assets.Length);
        Span<double> profits = scratch.Take<double>(assets.Length), growths = scratch.Take<double>(assets.Length);
        Span<bool> seen = scratch.Take(inventory.Count, false);
        int count = 0;
        for (int k = 0; k < assets.Length; k++)
        {
            double position = inventory.PositionOf(assets[k]);
            if (seen[assets[k].Number] || (position != 0 && returns[k] is < -1 or double.PositiveInfinity))
            {
                throw new ArgumentException(
                    seen[assets[k].Number] ? $"'{assets[k]}' has two returns." : FormattableString.Invariant(
                        $"'{assets[k]}' has a return of {returns[k]}, but it must be a finite fraction, -1 or more."),
                    nameof(returns));
            }

            seen[assets[k].Number] = true;
            if (position != 0 && !double.IsNaN(returns[k]))
            {
                (rows[count], profits[count], growths[count]) =
                    (inventory.RowOf(assets[k]), position * returns[k], 1 + returns[k]);
                count++;
            }
        }

        variance.After(rows[..count], profits[..count]);
        for (int k = 0; k < count; k++)
        {
            Hold(rows[k], HoldingAt(rows[k]).Times(growths[k]));
        }

        Settle();
        return TensorPrimitives.Sum(profits[..count]);
    }

    /// <summary>Checks a basket, and gives its rows in scratch from the caller's frame.</summary>
    public Span<int> RowsOf(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> amounts)
    {
        CheckLengths(assets, amounts);
        Span<int> rows = Workspace.OfThisThread.Take<int>(assets.Length);
        for (int k = 0; k < rows.Length; k++)
        {
            rows[k] = inventory.RowOf(assets[k]);
            assets[k].Finite(amounts[k]);
        }

        return rows;
    }

    private static void CheckLengths(
        ReadOnlySpan<AssetHandle> assets,
        ReadOnlySpan<double> values,
        [CallerArgumentExpression(nameof(values))] string name = "")
    {
        if (values.Length != assets.Length)
        {
            throw new ArgumentException(
                FormattableString.Invariant($"There are {values.Length} values for {assets.Length} assets."), name);
        }
    }

    private ref Holding HoldingAt(int row) => ref inventory.HoldingOf(inventory.NumberAt(row));

    private void Hold(int row, Holding holding)
    {
        _exposures?.Change(inventory.NumberAt(row), variance.Positions[row], holding.Amount);
        variance.Set(row, holding.Amount);
        HoldingAt(row) = holding;
    }

    private void Settle()
    {
        if (variance.Settle())
        {
            _exposures?.Restart(inventory);
        }
    }
}
