using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// The life of an order, from its check to its end. The caller holds the book's and its firms' locks.
/// </summary>
internal readonly struct OrderGate(BookState book)
{
    /// <summary>The largest order, whatever the limits. Any number of these still have a finite variance.</summary>
    public const double LargestOrder = 1e100;

    // What is left of an order whose fills add up to it but for rounding, as a share of its size.
    private const double Dust = 1e-12;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public OrderDecision Check(AssetHandle asset, double amount) =>
        Decide(book.Inventory.NumberOf(asset), asset.Finite(amount), working: 0);

    public OrderDecision Place(long order, AssetHandle asset, double amount)
    {
        int number = book.Inventory.NumberOf(asset);
        book.Orders.RequireNew(order);
        OrderDecision decision = Decide(number, NotZero(asset, amount), working: 0);
        if (decision.IsAccepted)
        {
            Add(order, number, amount);
        }

        return decision;
    }

    public void Record(long order, AssetHandle asset, double amount)
    {
        int number = book.Inventory.Covered(asset);
        book.Orders.RequireNew(order);
        if (Math.Abs(NotZero(asset, amount)) > LargestOrder)
        {
            throw FactorCov.Check.NotFinite(amount, asset.Name, nameof(amount));
        }

        Add(order, number, amount);
    }

    public OrderDecision Amend(long order, double remaining)
    {
        ref WorkingOrders.Entry entry = ref book.Orders.Find(order);
        double working = entry.Remaining;
        RequireSameSide(order, working, remaining, nameof(remaining));
        if (Math.Abs(remaining) > Math.Abs(working)
            && Decide(entry.Number, remaining - working, Math.Abs(working)) is { IsAccepted: false } refusal)
        {
            return refusal with { Largest = working + refusal.Largest };
        }

        entry.Size = Math.Abs(remaining);
        Change(order, ref entry, remaining);
        return new Allowance(remaining).Decision;
    }

    public double Fill(long order, double amount)
    {
        ref WorkingOrders.Entry entry = ref book.Orders.Find(order);
        RequireSameSide(order, entry.Remaining, amount, nameof(amount));
        new Trades(book).Fill(entry.Number, amount);
        bool isDone = Math.Abs(entry.Remaining) - Math.Abs(amount) <= Dust * entry.Size;
        double remaining = isDone ? 0 : entry.Remaining - amount;
        Change(order, ref entry, remaining);
        return remaining;
    }

    public bool Cancel(long order)
    {
        bool wasWorking = book.Orders.Remove(order, out WorkingOrders.Entry entry);
        if (wasWorking)
        {
            book.Reserve(entry.Number, entry.Remaining, 0);
        }

        return wasWorking;
    }

    private static double NotZero(AssetHandle asset, double amount) =>
        asset.Finite(amount) != 0 ? amount : throw Zero(asset, nameof(amount));

    private static ArgumentException Zero(AssetHandle asset, string name) =>
        new($"An order in '{asset}' cannot be for 0.", name);

    private static void RequireSameSide(long order, double working, double amount, string name)
    {
        if (!double.IsFinite(amount) || Math.Sign(working) * amount < 0)
        {
            throw new ArgumentException(
                Invariant($"Order {order} is a {(working > 0 ? "buy" : "sale")}, so its amounts must be finite and ")
                + Invariant($"not {(working > 0 ? "negative" : "positive")}. This one is {amount}."),
                name);
        }
    }

    private void Add(long order, int number, double amount)
    {
        book.Orders.Add(order, number, amount);
        book.Reserve(number, 0, amount);
    }

    private void Change(long order, ref WorkingOrders.Entry entry, double remaining)
    {
        book.Reserve(entry.Number, entry.Remaining, remaining);
        entry.Remaining = remaining;
        if (remaining == 0)
        {
            book.Orders.Remove(order, out _);
        }
    }

    /// <summary>
    /// The exact limits of every level come first, so that the risk is bounded only for what they leave.
    /// </summary>
    /// <remarks>
    /// Inlined, it would use up the compiler's budget before the steps inside it. Those are marked for inlining, since
    /// a build ahead of time has no profile to find them by.
    /// </remarks>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private OrderDecision Decide(int number, double amount, double working)
    {
        if (!book.Inventory.RiskOf(number).Exists)
        {
            return new OrderDecision(OrderVerdict.UnknownRisk, largest: 0, level: 0, exposure: -1);
        }

        Allowance order = new(amount);
        double closing = double.MaxNative(0, -book.Inventory.LineOf(number).Extent.Towards(order.Side));
        order.Cut(LargestOrder - working, OrderVerdict.OverOrderSize);
        for ((BookState level, int asset) = (book, number); ; order.Level++)
        {
            if (level.Coverage.IsHalted(asset))
            {
                order.Narrow(closing, OrderVerdict.Halted);
            }

            level.Limits.NarrowByAmounts(asset, closing, working, ref order);
            if (level.Firm is null)
            {
                break;
            }

            (asset, level) = (level.InFirm(asset), level.Firm);
        }

        order.Level = 0;
        for (BookState? level = book; level is not null; level = level.Firm, order.Level++)
        {
            level.Limits.NarrowByRisk(number, ref order);
            number = level.Inventory.LineOf(number).NumberInFirm;
        }

        return order.Decision;
    }
}
