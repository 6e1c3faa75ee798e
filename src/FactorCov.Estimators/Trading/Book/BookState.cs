using System.Runtime.CompilerServices;

namespace FactorCov;

/// <summary>
/// The parts of one book, its lock, and its tie to a firm. Every change passes through here, so that the firm's figures
/// are always the sum of its accounts'.
/// </summary>
/// <remarks>
/// A change holds the locks of the book and of every firm above it, taken from the bottom up. So checking and reserving
/// are one step at every level, and no two threads can wait for each other. No lock is taken twice.
/// </remarks>
internal sealed class BookState
{
    private int _isLocked;

    public BookState(ModelSnapshot model)
    {
        model.Retain();
        Inventory = new Inventory(model);
        Running = new RunningBook(Inventory);
        Coverage = new BookCoverage(Inventory, Running);
        Limits = new LimitChecks(Inventory, Running);
        Coverage.Rebuild();
    }

    public Inventory Inventory { get; }

    public RunningBook Running { get; }

    public BookCoverage Coverage { get; }

    public LimitChecks Limits { get; }

    public WorkingOrders Orders { get; } = new();

    /// <summary>It changes only under this book's lock.</summary>
    public BookState? Firm { get; set; }

    /// <summary>The books that this one is the sum of, or null if none has ever joined it.</summary>
    public Accounts? Accounts { get; set; }

    /// <summary>Takes this book's lock alone, for what does not concern its firm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Locks Lock()
    {
        Enter();
        return new Locks(this, 1);
    }

    /// <summary>Takes the locks of this book and of the firms above it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Locks LockWithFirms()
    {
        int count = 0;
        for (BookState? book = this; book is not null; book = book.Firm, count++)
        {
            book.Enter();
        }

        return new Locks(this, count);
    }

    /// <summary>
    /// Whether other books' threads change it: its accounts' as they trade, or its firm's as it moves.
    /// </summary>
    public bool IsShared => Firm is not null || Accounts is not null;

    /// <summary>For a read, which needs no lock in a book that stands alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Locks LockIfShared() => IsShared ? Lock() : default;

    /// <summary>For a trade or an order. A firm has none of its own, or a restart would count them twice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Locks LockToTrade()
    {
        Locks locks = LockWithFirms();
        if (Accounts is { Count: > 0 })
        {
            locks.Dispose();
            ThrowIsFirm();
        }

        return locks;
    }

    /// <summary>The asset's number, which is new if its name is.</summary>
    public int Enrol(string name)
    {
        int number = Inventory.Find(name);
        if (number < 0)
        {
            int inFirm = Firm?.Enrol(name) ?? -1;
            number = Inventory.Add(name);
            Inventory.LineOf(number).NumberInFirm = inFirm;
            Running.Admit(number);
            Inventory.Publish(number);
        }

        return number;
    }

    public int EnrolRow(int row) =>
        Inventory.NumberAt(row) is >= 0 and int number ? number : Enrol(Inventory.Model.Assets[row]);

    /// <summary>A covered asset's number in the firm, which takes this book's risk for it if it has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int InFirm(int number)
    {
        int theirs = Inventory.LineOf(number).NumberInFirm;
        if (!Firm!.Inventory.RiskOf(theirs).Exists)
        {
            ShareRisk(number);
        }

        return theirs;
    }

    /// <summary>Tells the firms of this book's risk for an asset. Each keeps the highest that it is told.</summary>
    public void ShareRisk(int number)
    {
        int theirs = Inventory.LineOf(number).NumberInFirm;
        if (Firm is not null && Firm.Coverage.Adopt(theirs, Coverage.LastRiskOf(number)))
        {
            Firm.Coverage.Rebuild();
            Firm.ShareRisk(theirs);
        }
    }

    /// <summary>Changes a position. <see cref="Settle"/> must follow the last change.</summary>
    public void Hold(int number, Holding holding)
    {
        Firm?.Absorb(InFirm(number), Inventory.PositionOf(number), holding.Amount);
        Running.Hold(number, holding);
    }

    /// <summary>Follows a change in the position of one of its accounts.</summary>
    public void Absorb(int number, double before, double after)
    {
        ref Line line = ref Inventory.LineOf(number);
        line.Holders += (after != 0 ? 1 : 0) - (before != 0 ? 1 : 0);
        CompensatedSum sum = line.Holders == 0 ? default : line.Holding.Sum.Plus(-before).Plus(after).Normalized;
        Hold(number, new Holding(sum, Rounding: 0, Smallest: Math.Abs(sum.Rounded)));
    }

    public void Settle()
    {
        Running.Settle();
        Firm?.Settle();
    }

    /// <summary>Changes what is left of one order, here and in the firms.</summary>
    public void Reserve(int number, double from, double to)
    {
        Firm?.Reserve(InFirm(number), from, to);
        Running.Reserve(number, from, to);
    }

    private static void ThrowIsFirm() => throw new InvalidOperationException(
        "This book is a firm: its positions and orders are its accounts'. Trade in one of those.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter()
    {
        if (Interlocked.CompareExchange(ref _isLocked, 1, 0) != 0)
        {
            Wait();
        }
    }

    /// <summary>
    /// A lock is mostly held for less time than a sleep takes to start, so this spins and then yields.
    /// </summary>
    private void Wait()
    {
        SpinWait wait = default;
        while (Volatile.Read(ref _isLocked) != 0 || Interlocked.CompareExchange(ref _isLocked, 1, 0) != 0)
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }
    }

    /// <summary>The locks of so many books, from one upwards.</summary>
    public readonly ref struct Locks(BookState? lowest, int count)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Dispose()
        {
            BookState? book = lowest;
            for (int left = count; left > 0; left--)
            {
                BookState held = book!;
                book = held.Firm;
                Volatile.Write(ref held._isLocked, 0);
            }
        }
    }
}
