namespace FactorCov.Native;

/// <summary>The rolling estimator.</summary>
internal static unsafe class RollingCalls
{
    [Export("fc_rolling_create")]
    public static void Create(
        string[] assets, string[] factors, int window, CFitOptions* options, out RollingEstimator rolling) =>
        rolling = new RollingEstimator(assets, factors, window, CFitOptions.Read(options));

    [Export("fc_rolling_load")]
    public static void Load(string path, CFitOptions* options, out RollingEstimator rolling) =>
        rolling = RollingEstimator.Load(path, Required(options));

    [Export("fc_rolling_load_bytes")]
    public static void LoadBytes(ReadOnlySpan<byte> bytes, CFitOptions* options, out RollingEstimator rolling) =>
        rolling = RollingEstimator.Load(Borrowed.Stream(bytes), Required(options));

    [Export("fc_rolling_set_options")]
    public static void SetOptions(RollingEstimator rolling, CFitOptions* options) =>
        rolling.Options = Required(options);

    [Export("fc_rolling_describe")]
    public static void Describe(RollingEstimator rolling, SizedOut<CRollingInfo> info) => info.Write(new()
    {
        Assets = rolling.Assets.Count,
        Factors = rolling.Factors.Count,
        Days = rolling.Days,
        LastTime = Time.Write(rolling.LastDate),
        Version = rolling.Version,
    });

    [Export("fc_rolling_times")]
    public static void Times(RollingEstimator rolling, ListOut<long> times)
    {
        DateTime[] dates = rolling.CopyDates();
        times.Take(dates.Length, out Span<long> room);
        for (int day = 0; day < room.Length; day++)
        {
            room[day] = Time.Write(dates[day]);
        }
    }

    [Export("fc_rolling_push")]
    public static void Push(
        RollingEstimator rolling, ReadOnlySpan<double> returns, ReadOnlySpan<double> factors, long time) =>
        rolling.Push(returns, factors, Time.Read(time));

    [Export("fc_rolling_correct")]
    public static void Correct(RollingEstimator rolling, int daysAgo, byte* asset, double value) =>
        rolling.Correct(daysAgo, Text.Read(asset, nameof(asset), rolling.Assets), value);

    [Export("fc_rolling_withdraw")]
    public static void Withdraw(RollingEstimator rolling) => rolling.WithdrawLastDay();

    [Export("fc_rolling_add_asset")]
    public static void AddAsset(RollingEstimator rolling, string asset, ReadOnlySpan<double> history) =>
        rolling.AddAsset(asset, history);

    [Export("fc_rolling_retire_asset")]
    public static void RetireAsset(RollingEstimator rolling, string asset) => rolling.RetireAsset(asset);

    [Export("fc_rolling_refit")]
    public static void Refit(RollingEstimator rolling, int guarded)
    {
        if (guarded == 0)
        {
            rolling.Refit();
        }
        else if (!rolling.TryRefit(out FitWarning fault))
        {
            throw new StatusException(Status.HeldBack, $"The last good model stays in service. {fault}");
        }
    }

    /// <summary>The handle is the lease, and closing it ends that.</summary>
    [Export("fc_rolling_acquire")]
    public static void Acquire(RollingEstimator rolling, out FactorModel model) => model = rolling.EnterCurrent().Model;

    /// <summary>A file holds no options, and the defaults would quietly give another model than before.</summary>
    private static FitOptions Required(CFitOptions* options) =>
        options is null ? throw Arguments.Null(nameof(options)) : CFitOptions.Read(options);
}
