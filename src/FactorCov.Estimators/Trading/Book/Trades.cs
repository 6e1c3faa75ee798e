using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The changes to a book's positions. Each is first asked as a what-if, which throws before anything has changed.
/// </summary>
internal readonly struct Trades(BookState book)
{
    private Inventory Inventory => book.Inventory;

    private RunningVariance Variance => book.Running.Variance;

    public void Fill(int number, double amount)
    {
        Variance.After(number, amount);
        book.Hold(number, HoldingOf(number).Plus(amount));
        book.Settle();
    }

    public void Fill(ReadOnlySpan<int> numbers, ReadOnlySpan<double> amounts)
    {
        Variance.After(numbers, amounts);
        for (int k = 0; k < numbers.Length; k++)
        {
            book.Hold(numbers[k], HoldingOf(numbers[k]).Plus(amounts[k]));
        }

        book.Settle();
    }

    public void SetPosition(AssetHandle asset, double amount)
    {
        double position = Inventory.PositionOf(Inventory.NumberOf(asset));
        if (amount != position)
        {
            Variance.After(Inventory.Covered(asset), amount - position);
            book.Hold(asset.Number, Holding.Of(amount));
            book.Settle();
        }
    }

    public double MarkToMarket(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> returns)
    {
        CheckLengths(assets, returns);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<int> numbers = scratch.Take<int>(assets.Length);
        Span<double> profits = scratch.Take<double>(assets.Length), growths = scratch.Take<double>(assets.Length);
        Span<bool> seen = scratch.Take(Inventory.Count, false);
        int count = 0;
        for (int k = 0; k < assets.Length; k++)
        {
            int number = Inventory.NumberOf(assets[k]);
            double position = Inventory.PositionOf(number);
            if (seen[number] || (position != 0 && returns[k] is < -1 or double.PositiveInfinity))
            {
                throw new ArgumentException(
                    seen[number] ? $"'{assets[k]}' has two returns." : FormattableString.Invariant(
                        $"'{assets[k]}' has a return of {returns[k]}, but it must be a finite fraction, -1 or more."),
                    nameof(returns));
            }

            seen[number] = true;
            if (position != 0 && !double.IsNaN(returns[k]))
            {
                (numbers[count], profits[count], growths[count]) = (number, position * returns[k], 1 + returns[k]);
                count++;
            }
        }

        Variance.After(numbers[..count], profits[..count]);
        for (int k = 0; k < count; k++)
        {
            book.Hold(numbers[k], HoldingOf(numbers[k]).Times(growths[k]));
        }

        book.Settle();
        return TensorPrimitives.Sum(profits[..count]);
    }

    /// <summary>Forgets the positions of a book that stands alone. A rebuild of its coverage must follow.</summary>
    public void Clear()
    {
        if (book.Firm is not null || book.Running.Orders > 0)
        {
            throw new InvalidOperationException(
                "A book that has working orders, or is in a firm, cannot be replaced by a sum. Use a new book.");
        }

        Inventory.LastRisks.Clear();
        for (int number = 0; number < Inventory.Count; number++)
        {
            Inventory.LineOf(number).Holding = default;
        }
    }

    /// <summary>Adds another book's positions by name. A rebuild of the coverage must follow.</summary>
    public void Add(BookState desk)
    {
        for (int theirs = 0; theirs < desk.Inventory.Count; theirs++)
        {
            if (desk.Inventory.PositionOf(theirs) is not 0 and double amount)
            {
                int number = book.Enrol(desk.Inventory.NameOf(theirs));
                Inventory.LineOf(number).Holding = HoldingOf(number).Plus(amount);
                book.Coverage.Adopt(number, desk.Coverage.LastRiskOf(theirs));
            }
        }
    }

    /// <summary>Checks a basket, and gives its numbers in scratch from the caller's frame.</summary>
    public Span<int> NumbersOf(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> amounts)
    {
        CheckLengths(assets, amounts);
        Span<int> numbers = Workspace.OfThisThread.Take<int>(assets.Length);
        for (int k = 0; k < numbers.Length; k++)
        {
            numbers[k] = Inventory.Covered(assets[k]);
            assets[k].Finite(amounts[k]);
        }

        return numbers;
    }

    /// <summary>The same for the model's rows, which it enrols.</summary>
    public Span<int> NumbersOf(ReadOnlySpan<int> assets, ReadOnlySpan<double> amounts)
    {
        Check.Sparse(assets, amounts, Inventory.Model.Assets);
        Span<int> numbers = Workspace.OfThisThread.Take<int>(assets.Length);
        for (int k = 0; k < numbers.Length; k++)
        {
            numbers[k] = book.EnrolRow(assets[k]);
        }

        return numbers;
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

    private Holding HoldingOf(int number) => Inventory.LineOf(number).Holding;
}
