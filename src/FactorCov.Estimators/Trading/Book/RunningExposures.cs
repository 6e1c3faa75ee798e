using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// E' w and its limits. An asset has one entry of E in each column, so a trade costs O(columns), however many assets
/// and labels there are. Assets go by their numbers in the inventory, which no move changes.
/// </summary>
internal sealed class RunningExposures
{
    // A trade that lands on a limit, as one that closes a sector does on a floor of 0, must not fail by rounding.
    private const double AllButRounding = 1 - 1e-9;

    private readonly Exposures _exposures;
    private readonly int _columns;
    private readonly ExposureLimit[] _limits;
    private readonly CompensatedSum[] _sums;
    private readonly double[] _values;
    private readonly Buffer<Entry> _entries = new();
    private int _assets;

    public RunningExposures(Exposures exposures, IEnumerable<ExposureLimit> limits)
    {
        (_exposures, _columns) = (exposures, exposures.Layout.Length);
        _limits = [.. exposures.Names.Select(
            name => new ExposureLimit(name, double.NegativeInfinity, double.PositiveInfinity))];
        (_sums, _values) = (new CompensatedSum[_limits.Length], new double[_limits.Length]);
        foreach (ExposureLimit limit in limits)
        {
            ref ExposureLimit both = ref _limits[limit.IndexIn(exposures, nameof(limits))];
            both = new(limit.Exposure, Math.Max(both.Minimum, limit.Minimum), Math.Min(both.Maximum, limit.Maximum));
            both.IndexIn(exposures, nameof(limits));
        }
    }

    public ReadOnlySpan<double> Values => _values;

    /// <summary>Looks up the assets that are new to the inventory, and adds up its positions from scratch.</summary>
    public void Restart(Inventory inventory)
    {
        for (; _assets < inventory.Count; _assets++)
        {
            int row = _exposures.RowOf(inventory.NameOf(_assets));
            foreach (ExposureColumn column in _exposures.Layout)
            {
                _entries.Extend(1)[0] = new Entry(column.ExposureOf(row), column.SizeOf(row));
            }
        }

        _entries.FinishExtending();
        Array.Clear(_sums);
        Array.Clear(_values);
        ReadOnlySpan<Holding> holdings = inventory.Holdings;
        for (int number = 0; number < holdings.Length; number++)
        {
            if (holdings[number].Amount != 0)
            {
                Change(number, 0, holdings[number].Amount);
            }
        }
    }

    public void Change(int number, double before, double after)
    {
        foreach ((int exposure, double size) in EntriesOf(number))
        {
            _sums[exposure] = _sums[exposure].Plus(-before * size).Plus(after * size).Normalized;
            _values[exposure] = _sums[exposure].Rounded;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ExposureLimit? BreachAfter(int number, double amount)
    {
        foreach ((int exposure, double size) in EntriesOf(number))
        {
            if (Breaches(exposure, amount * size))
            {
                return _limits[exposure];
            }
        }

        return null;
    }

    public ExposureLimit? BreachAfter(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> amounts)
    {
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> changes = scratch.Take(_values.Length, 0.0), traded = scratch.Take(_values.Length, 0.0);
        for (int k = 0; k < assets.Length; k++)
        {
            foreach ((int exposure, double size) in EntriesOf(assets[k].Number))
            {
                changes[exposure] += amounts[k] * size;
                traded[exposure] += Math.Abs(amounts[k] * size);
            }
        }

        for (int exposure = 0; exposure < changes.Length; exposure++)
        {
            // A switch within a sector leaves it where it was, whatever its legs add up to by rounding.
            bool cancels = Math.Abs(changes[exposure]) < (1 - AllButRounding) * traded[exposure];
            if (!cancels && Breaches(exposure, changes[exposure]))
            {
                return _limits[exposure];
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Entry> EntriesOf(int number) => _entries.Span.Slice(number * _columns, _columns);

    /// <summary>The limits come first: an order's sign is a coin toss, which the processor cannot predict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Breaches(int exposure, double change)
    {
        double after = _values[exposure] + (change * AllButRounding);
        ref readonly ExposureLimit limit = ref _limits[exposure];
        return (after > limit.Maximum && change > 0) || (after < limit.Minimum && change < 0);
    }

    private readonly record struct Entry(int Exposure, double Size);
}
