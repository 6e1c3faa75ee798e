using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// One book's limits, and the room that each leaves an order. A limit that is already broken leaves room only for an
/// order that makes its worst case no worse.
/// </summary>
internal sealed class LimitChecks(Inventory inventory, RunningBook running)
{
    private Extent?[] _ownLimits = [];
    private double _mostVariance;

    public BookLimits? Limits { get; private set; }

    public void Set(BookLimits limits)
    {
        ArgumentNullException.ThrowIfNull(limits);
        double volatility = double.PositiveInfinity;
        if (double.IsFinite(limits.ValueAtRisk))
        {
            volatility = limits.Tail?.ValueAtRisk(1) is > 0 and double perUnit
                ? limits.ValueAtRisk / perUnit
                : throw new ArgumentException(
                    "A limit on the value at risk needs a Tail with a level above 0.5, such as the model's.",
                    nameof(limits));

            // Now, and not at the first order.
            running.Bound.Refresh();
        }

        running.KeepExtents();
        (Limits, _mostVariance) = (limits, volatility * volatility);
    }

    public void SetPositionLimit(AssetHandle asset, double minimum, double maximum)
    {
        int number = inventory.NumberOf(asset);
        if (!(minimum <= maximum && minimum < double.PositiveInfinity && maximum > double.NegativeInfinity))
        {
            throw new ArgumentException(Invariant($"No position in '{asset}' lies from {minimum} to {maximum}."));
        }

        Array.Resize(ref _ownLimits, inventory.Capacity);
        _ownLimits[number] = new Extent(minimum, maximum);
    }

    /// <summary>The limits on sums of positions, whose worst cases are exact.</summary>
    /// <param name="number">The asset.</param>
    /// <param name="closing">How much of the order would only close the position of the account that sends it.</param>
    /// <param name="working">The size that it has already, if it is being amended.</param>
    /// <param name="order">The order.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NarrowByAmounts(int number, double closing, double working, ref Allowance order)
    {
        BookLimits limits = Limits ?? throw NoLimits(order.Level);
        Extent extent = inventory.LineOf(number).Extent;
        double side = order.Side, reached = extent.Towards(side);
        double most = (uint)number < (uint)_ownLimits.Length && _ownLimits[number] is Extent own
            ? own.Towards(side)
            : limits.Position;
        order.Narrow(double.MaxNative(closing, limits.OrderSize - working), OrderVerdict.OverOrderSize);
        order.Narrow(most - reached, OrderVerdict.OverPosition);
        running.FollowCash();
        if (!inventory.LineOf(number).IsDeclaredCash)
        {
            // Up to the size that the other end already reaches, the order adds nothing to the worst gross.
            double unused = limits.Gross - running.Gross;
            order.Narrow(extent.Reach - reached + (unused > 0 ? unused : 0), OrderVerdict.OverGross);
            order.Narrow(running.Net.Room(side, -limits.Net, limits.Net), OrderVerdict.OverNet);
        }

        running.Exposures?.Narrow(number, ref order);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NarrowByRisk(int number, ref Allowance order)
    {
        if (order.Size == 0 || double.IsPositiveInfinity(_mostVariance))
        {
            return;
        }

        if (inventory.Model.IsSemidefinite)
        {
            order.Cut(running.Bound.Room(number, order.Side, order.Size, _mostVariance), OrderVerdict.OverValueAtRisk);
        }
        else
        {
            order.Cut(0, OrderVerdict.UnknownRisk);
        }
    }

    private static InvalidOperationException NoLimits(int level) => new(
        $"{(level == 0 ? "The book" : "The book's firm")} has been given no limits, and saved books hold none. Call "
        + "SetLimits first, with a new BookLimits if there are to be none.");
}
