using FactorCov;

namespace PreTradeCheck;

/// <summary>Random orders on this thread while another ends day after day, and what each allocates.</summary>
internal sealed class RushHour(RiskGate gate, AssetHandle[] assets, Action endDay)
{
    private const int WarmUpDays = 3;

    private readonly Random _orders = new(1);
    private readonly long[] _verdicts = new long[Enum.GetValues<Verdict>().Length];
    private long _refitBytes;

    public int Collections { get; private set; }

    public void Run(int days)
    {
        for (int day = 0; day < WarmUpDays; day++)
        {
            endDay();
            ServeOrder();
        }

        // Clear away the set-up's garbage before trading starts.
        Thread refitter = new(() => Refit(days));
        GC.Collect();
        Collections = -GC.CollectionCount(0);
        refitter.Start();
        long orderBytes = -GC.GetAllocatedBytesForCurrentThread();
        while (refitter.IsAlive)
        {
            ServeOrder();
        }

        orderBytes += GC.GetAllocatedBytesForCurrentThread();
        Collections += GC.CollectionCount(0);
        Console.WriteLine($"Orders during {days} refits of {gate.Book.Assets.Count:N0} assets:");
        foreach (Verdict verdict in Enum.GetValues<Verdict>())
        {
            Console.WriteLine($"{_verdicts[(int)verdict],14:N0} {verdict}");
        }

        Console.WriteLine($"Bytes allocated: {orderBytes} by orders, {_refitBytes} by refits.");
    }

    private void Refit(int days)
    {
        // A new thread's first call sets that thread up.
        endDay();
        _refitBytes = -GC.GetAllocatedBytesForCurrentThread();
        for (int day = 1; day < days; day++)
        {
            endDay();
        }

        _refitBytes += GC.GetAllocatedBytesForCurrentThread();
    }

    private void ServeOrder()
    {
        (AssetHandle asset, double amount) = (assets[_orders.Next(assets.Length)], 1e5 * (_orders.NextDouble() - 0.5));
        Verdict verdict = gate.Check(asset, amount);
        _verdicts[(int)verdict]++;
        if (verdict == Verdict.Accepted)
        {
            gate.Fill(asset, amount);
        }
    }
}
