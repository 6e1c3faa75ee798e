using System.Runtime.CompilerServices;

namespace FactorCov;

/// <summary>What a book has in one asset, apart from any model. A firm's includes its accounts'.</summary>
internal struct Line
{
    public Holding Holding;

    /// <summary>What is left of the working orders on each side, as positive amounts.</summary>
    public CompensatedSum Buys, Sells;

    /// <summary>The number of working orders.</summary>
    public int Orders;

    /// <summary>In a firm, the number of accounts with a position.</summary>
    public int Holders;

    /// <summary>The asset's number in this book's firm.</summary>
    public int NumberInFirm;

    /// <summary>The status, as it was found when the declarations were at <see cref="StatusVersion"/>.</summary>
    public AssetStatus Status;

    public long StatusVersion;

    /// <summary>Whether it is left out of the gross and the net. A guess never widens a limit.</summary>
    public bool IsDeclaredCash;

    /// <summary>Whether the book needs a risk for it.</summary>
    public readonly bool IsOpen => Holding.Amount != 0 || Orders > 0 || Holders > 0;

    /// <summary>Where the position can end, whichever orders fill.</summary>
    public readonly Extent Extent
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Holding.Amount - double.MaxNative(Sells.Value, 0), Holding.Amount + double.MaxNative(Buys.Value, 0));
    }
}
