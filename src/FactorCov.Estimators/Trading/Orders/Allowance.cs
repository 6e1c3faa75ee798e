using System.Runtime.CompilerServices;

namespace FactorCov;

/// <summary>
/// An order on its way through the limits. Each lets through any size from 0 to some largest one, so what passes them
/// all is the least of those.
/// </summary>
internal struct Allowance(double amount)
{
    // An order that lands on a limit, as one that closes a sector does on a floor of 0, must not fail by rounding. A
    // limit with no room left lets nothing by, so this cannot add up over orders.
    private const double AllButRounding = 1 - 1e-12;

    private OrderVerdict _verdict = OrderVerdict.Accepted;
    private int _level;
    private int _exposure = -1;

    /// <summary>1 for a buy, and -1 for a sale.</summary>
    public double Side { get; } = Math.CopySign(1, amount);

    public double Size { get; private set; } = Math.Abs(amount);

    /// <summary>The level of the book whose limits are being asked.</summary>
    public int Level { get; set; }

    public readonly OrderDecision Decision
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_verdict, Size > 0 ? Side * Size : 0, _level, _exposure);
    }

    /// <summary>Cuts it down to the room under a limit. A room that is not a number is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Narrow(double room, OrderVerdict verdict, int exposure = -1)
    {
        if (!(Size * AllButRounding <= room))
        {
            Cut(room, verdict, exposure);
        }
    }

    /// <summary>The same, with no allowance for rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cut(double room, OrderVerdict verdict, int exposure = -1)
    {
        if (Size > 0 && !(Size <= room))
        {
            (Size, _verdict, _level, _exposure) = (room > 0 ? room : 0, verdict, Level, exposure);
        }
    }
}
