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
    private readonly ExtentSum[] _extents;
    private Entry[] _entries = [];

    public RunningExposures(Exposures exposures, IEnumerable<ExposureLimit> limits)
    {
        (_exposures, _columns) = (exposures, exposures.Layout.Length);
        _limits = [.. exposures.Names.Select(
            name => new ExposureLimit(name, double.NegativeInfinity, double.PositiveInfinity))];
        (_sums, _values) = (new CompensatedSum[_limits.Length], new double[_limits.Length]);
        _extents = new ExtentSum[_limits.Length];
        foreach (ExposureLimit limit in limits)
        {
            ref ExposureLimit both = ref _limits[limit.IndexIn(exposures, nameof(limits))];
            both = new(limit.Exposure, Math.Max(both.Minimum, limit.Minimum), Math.Min(both.Maximum, limit.Maximum));
            both.IndexIn(exposures, nameof(limits));
        }
    }

    public Exposures Exposures => _exposures;

    public ReadOnlySpan<double> Values => _values;

    /// <summary>Looks up an asset that is new to it.</summary>
    public void Admit(Inventory inventory, int number)
    {
        Array.Resize(ref _entries, inventory.Capacity * _columns);
        int row = _exposures.RowOf(inventory.NameOf(number)), next = number * _columns;
        foreach (ExposureColumn column in _exposures.Layout)
        {
            _entries[next++] = new Entry(column.ExposureOf(row), column.SizeOf(row));
        }
    }

    public void Clear()
    {
        Array.Clear(_sums);
        Array.Clear(_values);
        Array.Clear(_extents);
    }

    public void Change(int number, double before, double after)
    {
        foreach ((int exposure, double size) in EntriesOf(number))
        {
            _sums[exposure] = _sums[exposure].Plus(-before * size).Plus(after * size).Normalized;
            _values[exposure] = _sums[exposure].Rounded;
        }
    }

    public void Change(int number, Extent before, Extent after)
    {
        foreach ((int exposure, double size) in EntriesOf(number))
        {
            _extents[exposure].Change(before.Times(size), after.Times(size));
        }
    }

    /// <summary>
    /// Cuts an order down to what the limits leave, if all the orders on its side of each were to fill.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Narrow(int number, ref Allowance order)
    {
        foreach ((int exposure, double size) in EntriesOf(number))
        {
            if (size != 0)
            {
                ref readonly ExposureLimit limit = ref _limits[exposure];
                double side = Math.CopySign(1, order.Side * size);
                double room = _extents[exposure].Room(side, limit.Minimum, limit.Maximum);
                order.Narrow(room / Math.Abs(size), OrderVerdict.OverExposure, exposure);
            }
        }
    }

    /// <summary>Adds an asset's value to the total of each of its labels.</summary>
    public void AddByLabel(int number, double value, Span<double> totals)
    {
        ReadOnlySpan<Entry> entries = EntriesOf(number);
        for (int column = 0; column < entries.Length; column++)
        {
            totals[entries[column].Exposure] += _exposures.Layout[column].HasLabels ? value : 0;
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
    private ReadOnlySpan<Entry> EntriesOf(int number) => _entries.AsSpan(number * _columns, _columns);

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
