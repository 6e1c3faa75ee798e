using System.Runtime.CompilerServices;

namespace FactorCov;

/// <summary>
/// One asset of one <see cref="Book"/>, from <see cref="Book.HandleOf"/>. Unlike an index it means the same asset
/// whatever model the book moves to, and unlike a name it costs no look-up. Any other book refuses it.
/// </summary>
public readonly record struct AssetHandle
{
    internal AssetHandle(Inventory inventory, int number) => (Inventory, Number) = (inventory, number);

    /// <summary>The asset's name. It is empty for the default handle, which no book accepts.</summary>
    public string Name => Inventory?.NameOf(Number) ?? "";

    internal Inventory? Inventory { get; }

    internal int Number { get; }

    /// <summary>The asset's name.</summary>
    public override string ToString() => Name;

    /// <summary>Passes on an amount of this asset, unless it is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Finite(double amount) =>
        double.IsFinite(amount) ? amount : throw Check.NotFinite(amount, Name, nameof(amount));
}
