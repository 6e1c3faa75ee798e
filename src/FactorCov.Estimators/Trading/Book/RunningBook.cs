using System.Runtime.CompilerServices;

namespace FactorCov;

/// <summary>
/// Writes a change of a position or of the working orders to the inventory, and keeps every running figure in step with
/// it. Nothing here refuses a change. A new running figure joins in <see cref="Admit"/>, <see cref="Follow"/> and
/// a restart.
/// </summary>
internal sealed class RunningBook(Inventory inventory)
{
    private RunningBound? _bound;
    private bool _keepsExtents;
    private ExtentSum _net;
    private CompensatedSum _gross;
    private StatusBoard? _statuses;
    private long _cashVersion;

    public RunningVariance Variance { get; } = new(inventory);

    /// <summary>Kept from the first time that it is needed, so a book with no use for it pays nothing.</summary>
    public RunningBound Bound
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _bound ??= new RunningBound(inventory);
    }

    public RunningExposures? Exposures { get; private set; }

    public RunningExposures RequiredExposures =>
        Exposures ?? throw new InvalidOperationException("The book has no exposures. Give it some with SetExposures.");

    /// <summary>The sum of the positions.</summary>
    public ref readonly ExtentSum Net => ref _net;

    /// <summary>The most that the sum of their sizes can become.</summary>
    public double Gross => _gross.Value;

    /// <summary>The number of working orders, a firm's accounts' included.</summary>
    public int Orders { get; private set; }

    /// <summary>A bound on the variance, whichever of those fill.</summary>
    public double WorstVariance => Orders == 0 ? Variance.Value : Math.Max(Variance.Value, Bound.Value());

    /// <summary>Keeps the sums that limits need from now on. A book that has no limits does not pay for them.</summary>
    public void KeepExtents()
    {
        if (!_keepsExtents)
        {
            _keepsExtents = true;
            RestartSums();
        }
    }

    public void SetExposures(RunningExposures exposures)
    {
        for (int number = 0; number < inventory.Count; number++)
        {
            exposures.Admit(inventory, number);
        }

        Exposures = exposures;
        RestartSums();
    }

    public void Admit(int number)
    {
        Variance.Admit(number);
        _bound?.Admit(number);
        Exposures?.Admit(inventory, number);
        MarkCash(number);
    }

    /// <summary>Brings <see cref="Net"/> and <see cref="Gross"/> up to date with what is declared to be cash.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FollowCash()
    {
        StatusBoard statuses = inventory.Model.Statuses;
        long version = statuses.CashVersion;
        if (version != _cashVersion || (_statuses != statuses && _statuses is not null))
        {
            (_statuses, _cashVersion) = (version > 0 ? statuses : null, version);
            MarkAllCash();
        }
    }

    /// <summary>The running sums stay those of the model, and are scaled as they are read.</summary>
    public void Rescale(RiskScale scale)
    {
        if (scale != inventory.Scale)
        {
            inventory.Scale = scale;
            _bound?.Rescale();
        }
    }

    /// <summary>Recomputes the figures that depend on the model.</summary>
    public void RestartRisk()
    {
        Variance.Restart();
        _bound?.Restart(Variance);
    }

    /// <summary>Recomputes those that do not.</summary>
    public void RestartSums()
    {
        (_net, _gross) = (default, default);
        Exposures?.Clear();
        for (int number = 0; number < inventory.Count; number++)
        {
            ref readonly Line line = ref inventory.LineOf(number);
            if (line.IsOpen)
            {
                Exposures?.Change(number, 0, line.Holding.Amount);
                AddUp(number, default, line.Extent);
            }
        }
    }

    /// <summary>Changes a position. <see cref="Settle"/> must follow the last change.</summary>
    public void Hold(int number, Holding holding)
    {
        ref Line line = ref inventory.LineOf(number);
        Exposures?.Change(number, line.Holding.Amount, holding.Amount);
        Variance.Set(number, holding.Amount);
        if (_bound is null && !_keepsExtents)
        {
            line.Holding = holding;
            return;
        }

        Extent before = line.Extent;
        line.Holding = holding;
        Follow(number, before, line.Extent);
    }

    /// <summary>Changes what is left of one order. It is 0 before the order is placed, and after it ends.</summary>
    public void Reserve(int number, double from, double to)
    {
        ref Line line = ref inventory.LineOf(number);
        Extent before = line.Extent;
        int placed = (to != 0 ? 1 : 0) - (from != 0 ? 1 : 0);
        line.Buys = line.Buys.Plus(-double.MaxNative(from, 0)).Plus(double.MaxNative(to, 0));
        line.Sells = line.Sells.Plus(double.MinNative(from, 0)).Plus(-double.MinNative(to, 0));
        (Orders, line.Orders) = (Orders + placed, line.Orders + placed);
        if (line.Orders == 0)
        {
            (line.Buys, line.Sells) = (default, default);
        }

        Follow(number, before, line.Extent);
    }

    public void Settle()
    {
        if (Variance.Settle())
        {
            RestartRisk();
            RestartSums();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Follow(int number, Extent before, Extent after)
    {
        _bound?.Set(number, after);
        if (_keepsExtents)
        {
            AddUp(number, before, after);
        }
    }

    private void AddUp(int number, Extent before, Extent after)
    {
        Exposures?.Change(number, before, after);
        if (!inventory.LineOf(number).IsDeclaredCash)
        {
            _net.Change(before, after);
            _gross = _gross.Plus(-before.Reach).Plus(after.Reach);
        }
    }

    private void MarkAllCash()
    {
        for (int number = 0; number < inventory.Count; number++)
        {
            MarkCash(number);
        }

        RestartSums();
    }

    /// <summary>By the declarations that the sums last followed.</summary>
    private void MarkCash(int number) =>
        inventory.LineOf(number).IsDeclaredCash = _statuses?.Find(inventory.NameOf(number)) == AssetStatus.Cash;
}
