using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The usual size of a bar at each place in its session. The first holds a night's news, and midday is calm.
/// </summary>
internal static class TimeOfDay
{
    // A quarter of a year measures a place to a few percent, and so many assets stand for all.
    private const int MostSessions = 63, MostAssets = 64;

    // In an asset's mean moves. A night is 20 one-minute bars, and a bad tick is far more.
    private const double LargestMove = 100;

    /// <summary>
    /// What brings each of the last rows to the size of the bars ahead, in the caller's frame of scratch. It is empty
    /// unless the rows are bars of a market that closes.
    /// </summary>
    public static ReadOnlySpan<double> Scales(Sample sample, int rows, int horizon, Workspace scratch)
    {
        double bar = TradingTime.DaysPerRow(sample.Dates);
        if (bar >= 1 || FirstOpening(sample.Dates, rows, bar) is not (int start, int sessions))
        {
            return [];
        }

        Span<int> places = Places(sample.Dates, start, bar, scratch);
        int count = TensorPrimitives.Max<int>(places) + 1;
        Span<double> sizes = scratch.Take(count, 0.0), seen = scratch.Take(count, 0.0);
        Measure(RowSizes(sample.Slice(start, places.Length).Returns, scratch), places, sizes, seen);

        // A place that most sessions lack, as in a lunch break or after the close, is not ahead.
        double ahead = 0;
        for (int k = 0, place = places[^1]; k < horizon; k++)
        {
            do
            {
                place = (place + 1) % count;
            }
            while (place > 0 && seen[place] * 2 < sessions - 1);

            ahead += sizes[place] * sizes[place] / horizon;
        }

        // The rows before the first opening are taken to end at a close.
        Span<double> scales = scratch.Take<double>(rows);
        for (int row = 0; row < rows; row++)
        {
            int since = sample.Days - rows + row - start;
            scales[row] = Math.Sqrt(ahead) / sizes[since >= 0 ? places[since] : Math.Max(0, count + since)];
        }

        return scales;
    }

    /// <summary>The earliest opening that is needed, and the sessions from there on.</summary>
    private static (int Row, int Sessions)? FirstOpening(ReadOnlySpan<DateTime> dates, int rows, double bar)
    {
        (int first, int sessions) = (dates.Length, 0);
        for (int row = dates.Length - 1; row > 0 && (sessions < MostSessions || first > dates.Length - rows); row--)
        {
            (first, sessions) = TradingTime.OpensSession(dates, row, bar) ? (row, sessions + 1) : (first, sessions);
        }

        // Breaks that come less than once a week are outages of a market that never closes.
        double days = (dates[^1] - dates[Math.Min(first, dates.Length - rows)]).TotalDays;
        return sessions > 0 && days <= 7 * (sessions + 1) ? (first, sessions) : null;
    }

    /// <summary>For each row from an opening on, the bars since its session's first, by the clock.</summary>
    private static Span<int> Places(ReadOnlySpan<DateTime> dates, int start, double bar, Workspace scratch)
    {
        Span<int> places = scratch.Take<int>(dates.Length - start);
        for (int row = start, opening = start; row < dates.Length; row++)
        {
            opening = TradingTime.OpensSession(dates, row, bar) ? row : opening;
            double bars = (dates[row] - dates[opening]).TotalDays * TradingTime.SessionsPerDay / bar;

            // However irregular the bars, there are no more places than rows.
            places[row - start] = (int)Math.Min(row == opening ? 0 : Math.Max(1, Math.Round(bars)), dates.Length);
        }

        return places;
    }

    /// <summary>Each row's mean move, with every asset in its own mean moves. NaN if no asset has the row.</summary>
    private static Span<double> RowSizes(MatrixView returns, Workspace scratch)
    {
        Span<double> sums = scratch.Take(returns.Rows, 0.0), counts = scratch.Take(returns.Rows, 0.0);
        for (int column = 0; column < returns.Columns; column += WorkerTeam.TasksFor(returns.Columns, MostAssets))
        {
            ReadOnlySpan<double> series = returns.Column(column);
            Profile profile = Profile.Of(series);
            for (int row = 0; row < series.Length && profile.Moves; row++)
            {
                if (double.IsFinite(series[row]))
                {
                    sums[row] += Math.Min(Math.Abs(series[row]) / profile.Size, LargestMove);
                    counts[row]++;
                }
            }
        }

        TensorPrimitives.Divide(sums, counts, sums);
        return sums;
    }

    /// <summary>
    /// Each place's mean size. Those after the opening keep only as much of their difference from each other as noise
    /// does not explain.
    /// </summary>
    private static void Measure(
        ReadOnlySpan<double> rows, ReadOnlySpan<int> places, Span<double> sizes, Span<double> seen)
    {
        (double sum, double squares, double bars) = (0, 0, 0);
        for (int row = 0; row < rows.Length; row++)
        {
            if (rows[row] > 0)
            {
                sizes[places[row]] += rows[row];
                seen[places[row]]++;
                (sum, squares, bars) = places[row] == 0
                    ? (sum, squares, bars)
                    : (sum + rows[row], squares + (rows[row] * rows[row]), bars + 1);
            }
        }

        (double mean, double explained, int filled) = (bars > 0 ? sum / bars : 1, 0, 0);
        for (int place = 1; place < sizes.Length; place++)
        {
            (explained, filled) = seen[place] > 0
                ? (explained + (sizes[place] * sizes[place] / seen[place]), filled + 1)
                : (explained, filled);
        }

        // An analysis of variance: the noise in one bar, and the true variance between places.
        double noise = (squares - explained) / (bars - filled);
        double between = (explained - (sum * mean) - ((filled - 1) * noise)) / bars;
        double prior = between > 0 && noise > 0 ? noise / between : 1 / Tuning.Trace;
        sizes[0] = seen[0] > 0 ? sizes[0] / seen[0] : mean;
        for (int place = 1; place < sizes.Length; place++)
        {
            sizes[place] = (sizes[place] + (prior * mean)) / (seen[place] + prior);
        }
    }
}
