using System.Runtime.CompilerServices;

namespace FactorCov.Native;

/// <summary>The life of an order.</summary>
internal static class OrderCalls
{
    [Export("fc_order_check")]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Check(OpenBook book, long asset, double amount, out CDecision decision) =>
        decision = new(book.Book.CheckOrder(book.Read(asset), amount));

    [Export("fc_order_place")]
    public static void Place(OpenBook book, long id, long asset, double amount, out CDecision decision) =>
        decision = new(book.Book.PlaceOrder(id, book.Read(asset), amount));

    [Export("fc_order_amend")]
    public static void Amend(OpenBook book, long id, double remaining, out CDecision decision) =>
        decision = new(book.Book.AmendOrder(id, remaining));

    [Export("fc_order_fill")]
    public static void Fill(OpenBook book, long id, double amount, out double remaining) =>
        remaining = book.Book.FillOrder(id, amount);

    [Export("fc_order_cancel")]
    public static void Cancel(OpenBook book, long id, out int wasWorking) =>
        wasWorking = book.Book.CancelOrder(id) ? 1 : 0;

    [Export("fc_order_record")]
    public static void Record(OpenBook book, long id, long asset, double amount) =>
        book.Book.RecordOrder(id, book.Read(asset), amount);
}
