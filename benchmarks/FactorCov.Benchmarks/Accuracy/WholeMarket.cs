namespace FactorCov.Benchmarks;

/// <summary>A simulated market with a crash, made as untidy as a list of everything that an exchange quotes.</summary>
internal static class WholeMarket
{
    public static Panel Draw(int assets, int days, int seed)
    {
        Panel tidy = SimulatedMarket.Stocks(assets, days, seed).Returns;
        Random random = new(seed);
        double[] values = new double[assets * days];
        for (int asset = 0; asset < assets; asset++)
        {
            Span<double> series = values.AsSpan(asset * days, days);
            tidy.Series(asset).CopyTo(series);
            int day = random.Next(days - 1);
            switch (asset % 20)
            {
                case 1 or 5 or 9:
                    series[..day].Fill(double.NaN);
                    break;
                case 13:
                    series[day..].Fill(double.NaN);
                    break;
                case 3:
                    Twin(tidy.Series(asset - 1), series, copiedUntil: asset % 200 == 3 ? day : 0);
                    break;
                case 7 or 17:
                    TradeRarely(series, idleShare: 0.2 + (0.6 * random.NextDouble()), random);
                    break;
                case 11:
                    Suspend(series.Slice(day, Math.Min(days - day, random.Next(5, 120))));
                    break;
                case 19:
                    (series[day], series[day + 1]) = (99, -0.99);
                    break;
            }
        }

        return new Panel(values, tidy.Names, tidy.Dates);
    }

    /// <summary>A share class, whose early history the vendor may have copied from the other.</summary>
    private static void Twin(ReadOnlySpan<double> other, Span<double> series, int copiedUntil)
    {
        for (int day = 0; day < series.Length; day++)
        {
            series[day] = other[day] + (day < copiedUntil ? 0 : 0.1 * series[day]);
        }
    }

    private static void TradeRarely(Span<double> series, double idleShare, Random random)
    {
        for (int day = 0; day + 1 < series.Length; day++)
        {
            if (random.NextDouble() < idleShare)
            {
                Suspend(series.Slice(day, 2));
            }
        }
    }

    /// <summary>The price is repeated, and makes up for it on the last day.</summary>
    private static void Suspend(Span<double> series)
    {
        for (int day = 1; day < series.Length; day++)
        {
            (series[day - 1], series[day]) = (0, ((1 + series[day - 1]) * (1 + series[day])) - 1);
        }
    }
}
