namespace FactorCov.Native;

/// <summary>A book's limits, positions and model.</summary>
internal static unsafe class BookCalls
{
    [Export("fc_book_create")]
    public static void Create(FactorModel model, out OpenBook book) => book = new(new Book(model), model);

    [Export("fc_book_load")]
    public static void Load(string path, FactorModel model, out OpenBook book) =>
        book = new(Book.Load(path, model), model);

    [Export("fc_book_load_bytes")]
    public static void LoadBytes(ReadOnlySpan<byte> bytes, FactorModel model, out OpenBook book) =>
        book = new(Book.Load(Borrowed.Stream(bytes), model), model);

    [Export("fc_book_asset")]
    public static void Asset(OpenBook book, string name, out long asset) =>
        asset = book.Write(book.Book.HandleOf(name));

    [Export("fc_book_asset_name")]
    public static void AssetName(OpenBook book, long asset, ListOut<byte> text) =>
        Text.Write([book.Read(asset).Name], text);

    [Export("fc_limits_init")]
    public static void Init(SizedOut<CLimits> limits) => limits.Write(CLimits.Defaults with { Size = limits.Size });

    [Export("fc_book_set_limits")]
    public static void SetLimits(OpenBook book, CLimits* limits) =>
        book.Book.SetLimits(Sized.Read(limits, CLimits.Defaults, nameof(limits)).Read(book.UsualTail.DegreesOfFreedom));

    [Export("fc_book_limit_position")]
    public static void LimitPosition(OpenBook book, long asset, double minimum, double maximum) =>
        book.Book.SetPositionLimit(book.Read(asset), minimum, maximum);

    [Export("fc_book_limit_exposures")]
    public static void LimitExposures(OpenBook book, OpenExposures exposures, ReadOnlySpan<CRange> ranges) =>
        book.Book.SetExposures(exposures.Value, CRange.Read(ranges, exposures.Value, []));

    [Export("fc_book_join")]
    public static void Join(OpenBook book, OpenBook firm) => book.Book.Join(firm.Book);

    [Export("fc_book_leave")]
    public static void Leave(OpenBook book) => book.Book.Leave();

    [Export("fc_book_trade")]
    public static void Trade(OpenBook book, long asset, double amount) => book.Book.Fill(book.Read(asset), amount);

    [Export("fc_book_set_position")]
    public static void SetPosition(OpenBook book, long asset, double amount) =>
        book.Book.SetPosition(book.Read(asset), amount);

    [Export("fc_book_mark")]
    public static void Mark(OpenBook book, ReadOnlySpan<long> assets, ReadOnlySpan<double> returns, out double profit)
    {
        Check.Length(returns, assets.Length);
        using Rented<AssetHandle> handles = new(assets.Length);
        for (int k = 0; k < assets.Length; k++)
        {
            handles.Span[k] = book.Read(assets[k]);
        }

        profit = book.Book.MarkToMarket(handles.Span, returns);
    }

    [Export("fc_book_move")]
    public static void Move(OpenBook book, FactorModel model, out int carried) => carried = book.Book.CarryTo(model);

    [Export("fc_book_follow")]
    public static void Follow(OpenBook book, in CDay day)
    {
        // C# would scale those that can be, but a call that fails must change none.
        DaySoFar read = day.Read();
        if (!Accounts.AreAllOn(book.Book.State, read.ModelId) || !book.Book.Follow(read))
        {
            throw new InvalidOperationException(
                "The day was measured on another model than this book, or one of its accounts, is on.");
        }
    }

    [Export("fc_book_assume_risk")]
    public static void AssumeRisk(OpenBook book, long asset, double volatility, double marketCorrelation) =>
        book.Book.AssumeRisk(book.Read(asset), volatility, marketCorrelation);

    [Export("fc_book_variance_after")]
    public static void VarianceAfter(OpenBook book, long asset, double amount, out double variance) =>
        variance = book.Book.VarianceAfter(book.Read(asset), amount);

    /// <summary>Under the lock, as are the two lists, so that any thread may ask and all is of one instant.</summary>
    [Export("fc_book_describe")]
    public static void Describe(OpenBook book, SizedOut<CBookInfo> info)
    {
        BookState state = book.Book.State;
        using BookState.Locks locks = state.Lock();
        (double variance, double worst) = (state.Running.Variance.Value, state.Running.WorstVariance);
        LossTail tail = state.Limits.Limits?.Tail ?? book.UsualTail;
        info.Write(new()
        {
            Variance = variance,
            WorstVariance = worst,
            ValueAtRisk = tail.ValueAtRisk(Math.Sqrt(variance)),
            WorstValueAtRisk = tail.ValueAtRisk(Math.Sqrt(worst)),
        });
    }

    [Export("fc_book_positions")]
    public static void Positions(OpenBook book, ListOut<CPosition> positions)
    {
        BookState state = book.Book.State;
        using BookState.Locks locks = state.Lock();
        if (positions.Take(state.Running.Variance.OpenPositions, out Span<CPosition> room))
        {
            using Rented<AssetHandle> assets = new(room.Length);
            using Rented<double> risks = new(room.Length);
            new BookAttribution(state.Inventory, state.Running).ByPosition(assets.Span, risks.Span);
            for (int k = 0; k < room.Length; k++)
            {
                double amount = state.Inventory.PositionOf(assets.Span[k].Number);
                room[k] = new CPosition { Asset = book.Write(assets.Span[k]), Amount = amount, Risk = risks.Span[k] };
            }
        }
    }

    [Export("fc_book_orders")]
    public static void Orders(OpenBook book, ListOut<COrder> orders)
    {
        BookState state = book.Book.State;
        using BookState.Locks locks = state.Lock();
        if (orders.Take(state.Orders.Count, out Span<COrder> room))
        {
            using Rented<WorkingOrder> working = new(room.Length);
            state.Orders.CopyTo(state.Inventory, working.Span);
            for (int k = 0; k < room.Length; k++)
            {
                WorkingOrder order = working.Span[k];
                room[k] = new COrder { Id = order.Id, Asset = book.Write(order.Asset), Remaining = order.Remaining };
            }
        }
    }
}
