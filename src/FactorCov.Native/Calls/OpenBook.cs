using System.Runtime.CompilerServices;

namespace FactorCov.Native;

/// <summary>
/// A book, and the numbers by which C knows its assets. Each has the book's own mark in its high half, so that another
/// book refuses it.
/// </summary>
internal sealed class OpenBook(Book book, FactorModel model)
{
    private static int _books;

    private readonly Inventory _inventory = book.State.Inventory;
    private readonly long _mark = (long)Interlocked.Increment(ref _books) << 32;

    public Book Book => book;

    /// <summary>That of the book's first model, at 99% and one period.</summary>
    public LossTail UsualTail { get; } = Tails.Of(model.Diagnostics.TailDegreesOfFreedom, level: 0.99, horizon: 1);

    public long Write(AssetHandle asset) => _mark | (uint)asset.Number;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public AssetHandle Read(long asset) => (ulong)(asset ^ _mark) < (ulong)_inventory.Count
        ? new AssetHandle(_inventory, (int)asset)
        : throw Foreign();

    /// <summary>Declares in the book's model, whose own handle may be closed.</summary>
    public void Declare(string asset, AssetStatus? status)
    {
        using BookState.Locks locks = book.State.Lock();
        if (_inventory.Model.Assets.IndexOf(asset) < 0 && _inventory.Find(asset) < 0)
        {
            throw new ArgumentException($"Neither the book nor its model has '{asset}'.", nameof(asset));
        }

        _inventory.Model.Statuses.Declare(asset, status);
    }

    private static ArgumentException Foreign() =>
        new("It is not one of this book's. Take one from fc_book_asset, for this book.", "asset");
}
