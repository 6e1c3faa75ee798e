using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Positions whose risk is kept up to date, for checking orders before they go out. A what-if costs O(K), and a fill or
/// each leg of a basket O(K + that asset's residual partners), however many assets there are.
/// </summary>
/// <remarks>
/// Positions are amounts of money or fractions of capital, not numbers of shares. Nothing allocates once warm. Several
/// threads may read a book and ask what-ifs at once, but not while one changes it. A call that throws leaves it as it
/// was. A book holds no lease: it copies what it needs from a model whose storage may be reused.
/// </remarks>
public sealed partial class Book
{
    private readonly Inventory _inventory = new();
    private readonly BookModel _model = new();
    private readonly RunningVariance _variance;

    // The rows that an index may reach. Those of the assets which the model lacks come after them.
    private int _modelled;

    /// <summary>Starts a flat book.</summary>
    public Book(FactorModel model)
    {
        _variance = new RunningVariance(_model);
        MoveTo(model);
    }

    /// <summary>The current model's assets, in its order. Any others that are held are <see cref="Carried"/>.</summary>
    public IReadOnlyList<string> Assets => _model.Assets;

    /// <summary>The position in each of <see cref="Assets"/>.</summary>
    public ReadOnlySpan<double> Positions => _variance.Positions[.._modelled];

    /// <summary>The variance of all the positions, per period.</summary>
    public double Variance => _variance.Value;

    /// <summary>Its square root.</summary>
    public double Volatility => Math.Sqrt(Variance);

    /// <summary>
    /// An asset's index, or -1 if it is not in the model. Once the book moves, an index may mean another asset: keep
    /// the result of <see cref="HandleOf"/> instead.
    /// </summary>
    public int IndexOf(ReadOnlySpan<char> asset) => _model.Assets.IndexOf(asset);

    /// <summary>
    /// An asset's handle, which stays valid as the book moves. The asset need not be in the model yet. A name that the
    /// book has never met changes the book, and may allocate.
    /// </summary>
    public AssetHandle HandleOf(string asset)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(asset);
        return new AssetHandle(_inventory, _inventory.Enrol(asset));
    }

    /// <summary>The position in an asset, whether or not the model has it.</summary>
    public double PositionOf(AssetHandle asset) => _inventory.HoldingOf(_inventory.NumberOf(asset)).Amount;

    /// <summary>
    /// Whether a trade would make a position smaller or close it, without going through zero. Its variance can then
    /// always be asked for.
    /// </summary>
    public bool Reduces(AssetHandle asset, double amount)
    {
        Holding holding = _inventory.HoldingOf(_inventory.NumberOf(asset));
        return holding.Amount > 0
            ? amount < 0 && holding.Plus(amount).Amount >= 0
            : holding.Amount < 0 && amount > 0 && holding.Plus(amount).Amount <= 0;
    }

    /// <summary>What the variance would be after a trade. The book does not change.</summary>
    /// <exception cref="ArgumentException">The book has no risk for the asset, or the amount is not finite.</exception>
    public double VarianceAfter(AssetHandle asset, double amount) =>
        _variance.Checked(_variance.After(_inventory.RowOf(asset), amount));

    /// <inheritdoc cref="VarianceAfter(AssetHandle, double)"/>
    public double VarianceAfter(int asset, double amount) =>
        _variance.Checked(_variance.After(Check.Index(asset, _modelled), amount));

    /// <summary>What the variance would be after all the trades of a basket. The book does not change.</summary>
    /// <exception cref="ArgumentException">The book has no risk for an asset, or an amount is not finite.</exception>
    [OverloadResolutionPriority(-1)]
    public double VarianceAfter(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> amounts)
    {
        using Workspace.Frame frame = Workspace.OfThisThread.Enter();
        return _variance.Checked(_variance.After(RowsOf(assets, amounts), amounts));
    }

    /// <inheritdoc cref="VarianceAfter(ReadOnlySpan{AssetHandle}, ReadOnlySpan{double})"/>
    public double VarianceAfter(ReadOnlySpan<int> assets, ReadOnlySpan<double> amounts)
    {
        Check.Sparse(assets, amounts, _model.Assets);
        return _variance.Checked(_variance.After(assets, amounts));
    }

    /// <summary>
    /// Adds an amount to a position. A remainder that only rounding explains is 0. A fill that leaves the book flat,
    /// or cancels all but 1e-10 of its variance, recomputes the risk, at the cost of a move.
    /// </summary>
    /// <exception cref="ArgumentException">The book has no risk for the asset, or the amount is not finite.</exception>
    public void Fill(AssetHandle asset, double amount) => FillRow(_inventory.RowOf(asset), amount);

    /// <inheritdoc cref="Fill(AssetHandle, double)"/>
    public void Fill(int asset, double amount) => FillRow(Check.Index(asset, _modelled), amount);

    /// <summary>Applies all the trades of a basket, or none if any is refused.</summary>
    /// <exception cref="ArgumentException">The book has no risk for an asset, or an amount is not finite.</exception>
    [OverloadResolutionPriority(-1)]
    public void Fill(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> amounts)
    {
        using Workspace.Frame frame = Workspace.OfThisThread.Enter();
        FillRows(RowsOf(assets, amounts), amounts);
    }

    /// <inheritdoc cref="Fill(ReadOnlySpan{AssetHandle}, ReadOnlySpan{double})"/>
    public void Fill(ReadOnlySpan<int> assets, ReadOnlySpan<double> amounts)
    {
        Check.Sparse(assets, amounts, _model.Assets);
        FillRows(assets, amounts);
    }

    /// <summary>Makes a position exactly this amount. Any asset can be set to 0.</summary>
    /// <exception cref="ArgumentException">The book has no risk for the asset, or the amount is not finite.</exception>
    public void SetPosition(AssetHandle asset, double amount)
    {
        if (amount != PositionOf(asset))
        {
            int row = _inventory.RowOf(asset);
            _variance.After(row, amount - PositionOf(asset));
            Hold(row, Holding.Of(amount));
            Settle();
        }
    }

    /// <summary>Multiplies positions by 1 + their assets' returns, all or none, and gives the profit.</summary>
    /// <param name="assets">Each at most once. Those that are not held are passed over.</param>
    /// <param name="returns">Price changes as fractions, since the last mark. NaN leaves a position as it is.</param>
    /// <exception cref="ArgumentException">An asset is repeated, or a return is infinite or below -1.</exception>
    public double MarkToMarket(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> returns)
    {
        CheckLengths(assets, returns);
        Workspace scratch = Workspace.OfThisThread;
        using Workspace.Frame frame = scratch.Enter();
        Span<int> rows = scratch.Take<int>(assets.Length);
        Span<double> profits = scratch.Take<double>(assets.Length), growths = scratch.Take<double>(assets.Length);
        Span<bool> seen = scratch.Take(_inventory.Count, false);
        int count = 0;
        for (int k = 0; k < assets.Length; k++)
        {
            double position = PositionOf(assets[k]);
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
                    (_inventory.RowOf(assets[k]), position * returns[k], 1 + returns[k]);
                count++;
            }
        }

        _variance.After(rows[..count], profits[..count]);
        for (int k = 0; k < count; k++)
        {
            Hold(rows[k], HoldingAt(rows[k]).Times(growths[k]));
        }

        Settle();
        return TensorPrimitives.Sum(profits[..count]);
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

    private static double Finite(AssetHandle asset, double amount) =>
        double.IsFinite(amount) ? amount : throw Check.NotFinite(amount, asset.Name, nameof(amount));

    /// <summary>Checks a basket, and gives its rows in scratch from the caller's frame.</summary>
    private Span<int> RowsOf(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> amounts)
    {
        CheckLengths(assets, amounts);
        Span<int> rows = Workspace.OfThisThread.Take<int>(assets.Length);
        for (int k = 0; k < rows.Length; k++)
        {
            rows[k] = _inventory.RowOf(assets[k]);
            Finite(assets[k], amounts[k]);
        }

        return rows;
    }

    private void FillRow(int row, double amount)
    {
        _variance.After(row, amount);
        Hold(row, HoldingAt(row).Plus(amount));
        Settle();
    }

    private void FillRows(ReadOnlySpan<int> rows, ReadOnlySpan<double> amounts)
    {
        _variance.After(rows, amounts);
        for (int k = 0; k < rows.Length; k++)
        {
            Hold(rows[k], HoldingAt(rows[k]).Plus(amounts[k]));
        }

        Settle();
    }

    private ref Holding HoldingAt(int row) => ref _inventory.HoldingOf(_inventory.NumberAt(row));

    private void Hold(int row, Holding holding)
    {
        _exposures?.Change(_inventory.NumberAt(row), _variance.Positions[row], holding.Amount);
        _variance.Set(row, holding.Amount);
        HoldingAt(row) = holding;
    }

    private void Settle()
    {
        if (_variance.Settle())
        {
            _exposures?.Restart(_inventory);
        }
    }
}
