using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// Decides where each asset's risk comes from as a book moves between models: from the model, or from the last risk
/// that the book has on record. Whatever changes that restarts the running figures.
/// </summary>
internal sealed class BookCoverage(Inventory inventory, RunningBook running)
{
    private readonly List<AssetHandle> _carried = new(capacity: 32);

    public RunningVariance Variance => running.Variance;

    /// <summary>Whether the book's risk is that of a model, but under the scales of a day so far.</summary>
    public bool Scales(ModelState model) => inventory.IsScaled && Model.Id == model.Id;

    public NameList Assets => Model.Assets;

    public ReadOnlySpan<AssetHandle> Carried => CollectionsMarshal.AsSpan(_carried);

    private ModelSnapshot Model => inventory.Model;

    public AssetCoverage CoverageOf(int number) =>
        !inventory.RiskOf(number).Exists ? AssetCoverage.None
        : inventory.LastRisks[number]?.Overrules(Model, inventory.RowOf(number)) == true ? AssetCoverage.Carried
        : StatusOf(number) == AssetStatus.Halted ? AssetCoverage.Stopped
        : AssetCoverage.Modelled;

    /// <summary>
    /// The model's status for it. One that the model lacks has left the market, unless it is assumed.
    /// </summary>
    public AssetStatus StatusOf(int number) => Model.Statuses.Find(inventory.NameOf(number))
        ?? (inventory.RowOf(number) is >= 0 and int row ? Model.GuessedStatuses[row]
            : inventory.LastRisks[number] is { IsAssumed: true } ? AssetStatus.Trading
            : AssetStatus.Halted);

    /// <summary>The same for the gate, which looks a name up only once after each declaration.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsHalted(int number)
    {
        ref Line line = ref inventory.LineOf(number);
        if (Model.Statuses.Version is var version && line.StatusVersion != version)
        {
            (line.Status, line.StatusVersion) = (StatusOf(number), version);
        }

        return line.Status == AssetStatus.Halted;
    }

    /// <param name="model">The new model, which the book retains.</param>
    /// <param name="carries">Whether a silent asset that the model has keeps its last risk on record too.</param>
    /// <param name="checks">Whether to refuse a model that lacks an open asset.</param>
    public void MoveTo(ModelSnapshot model, bool carries, bool checks)
    {
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<int> rows = scratch.Take<int>(inventory.Count);
        inventory.FindRows(model, rows);
        if (checks && rows.Contains(-1))
        {
            RequireAll(rows, nameof(model));
        }

        Span<LastRisk?> risks = inventory.LastRisks;
        ReadOnlySpan<RiskBasis> bases = model.Bases;
        for (int number = 0; number < risks.Length; number++)
        {
            if ((rows[number] < 0 || (carries && bases[rows[number]].HasStopped)) && inventory.LineOf(number).IsOpen)
            {
                risks[number] = LastRiskOf(number);
            }
            else if (risks[number].HasValue)
            {
                risks[number] = null;
            }
        }

        if (model.Id != Model.Id)
        {
            running.Rescale(RiskScale.None);
        }

        // Once it is released, the old model may be overwritten.
        ModelSnapshot old = Model;
        model.Retain();
        inventory.Assign(model, rows);
        old.Release();
        Restart();
    }

    public void AssumeRisk(AssetHandle asset, double volatility, double marketCorrelation)
    {
        LastRisk risk = new(volatility, marketCorrelation, PeerShare: 1, IsAssumed: true);
        if (!risk.CanBeHeld(inventory.LineOf(inventory.NumberOf(asset)).Extent.Reach))
        {
            throw new ArgumentException(
                Invariant($"'{asset}' cannot have a volatility of {volatility} and a correlation of ")
                + Invariant($"{marketCorrelation}."));
        }

        inventory.LastRisks[asset.Number] = inventory.RowOf(asset.Number) < 0
            ? risk
            : throw new ArgumentException($"'{asset}' is in the model, which gives it its risk.", nameof(asset));
        Rebuild();
    }

    /// <summary>
    /// A covered asset's risk. It is the recorded one if the model lacks the asset, or has begun to replace its history
    /// by its peers'. Otherwise it is the model's.
    /// </summary>
    public LastRisk LastRiskOf(int number)
    {
        int row = inventory.RowOf(number);
        return inventory.LastRisks[number] is LastRisk last && (row < 0 || Model.Bases[row].PeerShare > last.PeerShare)
            ? last
            : LastRisk.Of(Model, row);
    }

    /// <summary>
    /// Records a risk from elsewhere, if the model has no live one and it is the highest so far. If so,
    /// <see cref="Rebuild"/> must follow.
    /// </summary>
    public bool Adopt(int number, LastRisk risk)
    {
        ref LastRisk? last = ref inventory.LastRisks[number];
        int row = inventory.RowOf(number);
        bool isTaken = (row < 0 || Model.Bases[row].HasStopped) && !(last?.Volatility >= risk.Volatility);
        last = isTaken ? risk : last;
        return isTaken;
    }

    /// <summary>Works out the risk from the inventory and the model.</summary>
    public void Rebuild()
    {
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<int> rows = scratch.Take<int>(inventory.Count);
        inventory.FindRows(Model, rows);
        inventory.Assign(Model, rows);
        Restart();
    }

    private void RequireAll(ReadOnlySpan<int> rows, string parameter)
    {
        for (int number = 0; number < rows.Length; number++)
        {
            if (rows[number] < 0 && inventory.LineOf(number).IsOpen)
            {
                throw new ArgumentException(
                    $"The book {(inventory.LineOf(number).Orders > 0 ? "has an order in" : "holds")} "
                    + $"'{inventory.NameOf(number)}', which is not in the new model. Close the position, or use "
                    + "CarryTo, which keeps its last risk.",
                    parameter);
            }
        }
    }

    private void Restart()
    {
        _carried.Clear();
        ReadOnlySpan<LastRisk?> risks = inventory.LastRisks;
        for (int number = 0; number < risks.Length; number++)
        {
            if (risks[number] is LastRisk last && inventory.RowOf(number) is var row && last.Overrules(Model, row))
            {
                inventory.RiskOf(number) = last.On(Model, row);
                _carried.Add(new AssetHandle(inventory, number));
            }
        }

        _carried.Sort(static (left, right) => string.CompareOrdinal(left.Name, right.Name));
        running.RestartRisk();
    }
}
