namespace FactorCov;

/// <summary>The accounts of a firm: how they join it, leave it, and move with it.</summary>
internal sealed class Accounts
{
    // Joining, leaving and moving a firm are rare, and wait for each other. Orders never wait for this.
    private static readonly Lock Membership = new();

    private readonly HashSet<BookState> _books = [];

    /// <summary>It changes only under the firm's lock.</summary>
    public int Count => _books.Count;

    public static void Join(BookState account, BookState firm)
    {
        lock (Membership)
        {
            for (BookState? above = firm; above is not null; above = above.Firm)
            {
                if (above == account)
                {
                    throw new ArgumentException("A book cannot join itself, or one of its accounts.", nameof(firm));
                }
            }

            if (account.Firm is not null)
            {
                throw new InvalidOperationException("The book is in a firm already. Leave that one first.");
            }

            using BookState.Locks own = account.Lock(), theirs = firm.LockWithFirms();
            if (firm.Accounts is not { Count: > 0 } && firm.Running.Variance.OpenPositions + firm.Running.Orders > 0)
            {
                throw new ArgumentException(
                    "A firm's positions and orders are its accounts', but this one has its own. Start from a new book.",
                    nameof(firm));
            }

            (firm.Accounts ??= new Accounts())._books.Add(account);
            account.Firm = firm;
            for (int number = 0; number < account.Inventory.Count; number++)
            {
                account.Inventory.LineOf(number).NumberInFirm = firm.Enrol(account.Inventory.NameOf(number));
                if (account.Inventory.LineOf(number).IsOpen)
                {
                    account.ShareRisk(number);
                }
            }

            Transfer(account, joins: true);
        }
    }

    public static void Leave(BookState account)
    {
        lock (Membership)
        {
            BookState firm = account.Firm ?? throw new InvalidOperationException("The book is in no firm.");
            using BookState.Locks own = account.Lock(), theirs = firm.LockWithFirms();
            Transfer(account, joins: false);
            firm.Accounts!._books.Remove(account);
            account.Firm = null;
        }
    }

    /// <summary>
    /// Takes a book and all its accounts to a model. Each is locked only for its own move, so orders go on meanwhile.
    /// </summary>
    /// <param name="book">The book.</param>
    /// <param name="model">The model.</param>
    /// <param name="carries">Whether the book may have assets that the model lacks.</param>
    public static void Move(BookState book, ModelSnapshot model, bool carries)
    {
        if (book.Accounts is null)
        {
            MoveAll(book, model, carries, checks: !carries);
            return;
        }

        lock (Membership)
        {
            MoveAll(book, model, carries, checks: !carries);
        }
    }

    /// <summary>Scales a book and all its accounts, one at a time. Tells whether all were on the day's model.</summary>
    public static bool Follow(BookState book, DaySoFar day)
    {
        bool follows;
        using (book.Lock())
        {
            follows = book.Inventory.Model.Id == day.ModelId;
            if (follows)
            {
                book.Running.Rescale(day.Scale);
            }
        }

        if (book.Accounts is not null)
        {
            lock (Membership)
            {
                foreach (BookState account in book.Accounts._books)
                {
                    follows &= Follow(account, day);
                }
            }
        }

        return follows;
    }

    /// <summary>Whether a book and all the accounts below it are on one model.</summary>
    public static bool AreAllOn(BookState book, long modelId)
    {
        bool are = book.Inventory.Model.Id == modelId;
        if (book.Accounts is not null)
        {
            lock (Membership)
            {
                foreach (BookState account in book.Accounts._books)
                {
                    are &= AreAllOn(account, modelId);
                }
            }
        }

        return are;
    }

    private static void MoveAll(BookState book, ModelSnapshot model, bool carries, bool checks)
    {
        using (book.Lock())
        {
            book.Coverage.MoveTo(model, carries, checks);
        }

        if (book.Accounts is not null && Membership.IsHeldByCurrentThread)
        {
            foreach (BookState account in book.Accounts._books)
            {
                // Whatever is open in an account is open in its firm, which has been checked.
                MoveAll(account, model, carries, checks: false);
            }
        }
    }

    /// <summary>Adds an account's positions and working orders to its firm's, or takes them out.</summary>
    private static void Transfer(BookState account, bool joins)
    {
        BookState firm = account.Firm!;
        for (int number = 0; number < account.Inventory.Count; number++)
        {
            if (account.Inventory.PositionOf(number) is not 0 and double position)
            {
                firm.Absorb(account.InFirm(number), joins ? 0 : position, joins ? position : 0);
            }
        }

        TransferOrders(account, account, joins);
        firm.Settle();
    }

    /// <summary>The orders of a book at or below the account. None can change without the account's lock.</summary>
    private static void TransferOrders(BookState owner, BookState account, bool joins)
    {
        foreach (WorkingOrder order in owner.Orders.ToArray(owner.Inventory))
        {
            int number = account.InFirm(account.Inventory.Find(order.Asset.Name));
            account.Firm!.Reserve(number, joins ? 0 : order.Remaining, joins ? order.Remaining : 0);
        }

        foreach (BookState below in owner.Accounts?._books ?? [])
        {
            TransferOrders(below, account, joins);
        }
    }
}
