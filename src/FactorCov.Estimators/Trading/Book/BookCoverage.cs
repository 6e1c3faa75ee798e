using System.Runtime.InteropServices;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// Decides where each asset's risk comes from as a book moves between models: from the model, or from the last risk
/// that the book has on record. Whatever changes that ends in <see cref="Rebuild"/>.
/// </summary>
internal sealed class BookCoverage(Inventory inventory, RunningBook running)
{
    private readonly BookModel _model = new();

    // The model with the carried assets added.
    private readonly BookModel _extended = new();
    private readonly List<AssetHandle> _carried = new(capacity: 64);

    public Inventory Inventory => inventory;

    public RunningVariance Variance => running.Variance;

    public NameList Assets => _model.Assets;

    public ReadOnlySpan<AssetHandle> Carried => CollectionsMarshal.AsSpan(_carried);

    public AssetCoverage CoverageOf(AssetHandle asset)
    {
        int number = inventory.NumberOf(asset), row = inventory.RowOf(number);
        if ((uint)row >= (uint)inventory.ModelledRows)
        {
            return row < 0 ? AssetCoverage.None : AssetCoverage.Carried;
        }

        if (!_model.Bases[row].HasStopped)
        {
            return AssetCoverage.Modelled;
        }

        // To the model, a listing that has yet to trade is like an asset that stopped before the window began.
        LastRisk? last = inventory.LastRisks[number];
        return last is not null && _model.IsForgetting(row, last.Value) ? AssetCoverage.Carried
            : _model.Bases[row].Returns == 0 && last is not { PeerShare: < 1 } ? AssetCoverage.Modelled
            : AssetCoverage.Stopped;
    }

    public void MoveTo(ModelState model)
    {
        for (int number = 0; number < inventory.Count; number++)
        {
            if (inventory.HoldingOf(number).Amount != 0 && model.Assets.IndexOf(inventory.NameOf(number)) < 0)
            {
                throw new ArgumentException(
                    $"The book holds '{inventory.NameOf(number)}', which is not in the new model. Close the position, "
                    + "or use CarryTo, which keeps its last risk.",
                    nameof(model));
            }
        }

        inventory.LastRisks.Clear();
        _model.Take(model);
        Rebuild();
    }

    public int CarryTo(ModelState model)
    {
        Span<LastRisk?> risks = inventory.LastRisks;
        for (int number = 0; number < risks.Length; number++)
        {
            bool isSilent = inventory.HoldingOf(number).Amount != 0
                && !IsTrading(inventory.NameOf(number), model.Assets, model.Bases.Span);
            risks[number] = isSilent ? LastRiskOf(number) : null;
        }

        _model.Take(model);
        Rebuild();
        if (_extended.Assets.Count == 0)
        {
            // Sizes its buffers now, so that the day on which an asset is first carried allocates nothing.
            _extended.Extend(_model, [], []);
        }

        return _carried.Count;
    }

    public void AssumeRisk(AssetHandle asset, double volatility, double marketCorrelation)
    {
        LastRisk risk = new(volatility, marketCorrelation, PeerShare: 1);
        if (!risk.CanBeHeld(inventory.PositionOf(asset)))
        {
            throw new ArgumentException(
                Invariant($"'{asset}' cannot have a volatility of {volatility} and a correlation of ")
                + Invariant($"{marketCorrelation}."));
        }

        inventory.LastRisks[asset.Number] = Assets.IndexOf(asset.Name) < 0
            ? risk
            : throw new ArgumentException($"'{asset}' is in the model, which gives it its risk.", nameof(asset));
        Rebuild();
    }

    /// <summary>Adds another book's positions by name. <see cref="Rebuild"/> must follow.</summary>
    public void Add(BookCoverage desk)
    {
        for (int theirs = 0; theirs < desk.Inventory.Count; theirs++)
        {
            if (desk.Inventory.HoldingOf(theirs).Amount is not 0 and double amount)
            {
                int number = inventory.Enrol(desk.Inventory.NameOf(theirs));
                Adopt(number, inventory.HoldingOf(number).Plus(amount), desk.LastRiskOf(theirs));
            }
        }
    }

    /// <summary>
    /// A held asset's risk. It is the recorded one if the model lacks the asset, or has begun to replace its history by
    /// its peers'. Otherwise it is the model's.
    /// </summary>
    public LastRisk LastRiskOf(int number)
    {
        int row = inventory.RowOf(number);
        return inventory.LastRisks[number] is LastRisk last
            && (row >= inventory.ModelledRows || _model.Bases[row].PeerShare > last.PeerShare)
            ? last
            : _model.RiskOf(row);
    }

    /// <summary>Takes a position from elsewhere. <see cref="Rebuild"/> must follow.</summary>
    public void Adopt(int number, Holding holding, LastRisk risk)
    {
        inventory.HoldingOf(number) = holding;
        ref LastRisk? last = ref inventory.LastRisks[number];
        if (!IsTrading(inventory.NameOf(number), _model.Assets, _model.Bases) && !(last?.Volatility > risk.Volatility))
        {
            last = risk;
        }
    }

    /// <summary>Works out everything else from the inventory and the model.</summary>
    public void Rebuild()
    {
        _carried.Clear();
        for (int number = 0; number < inventory.Count; number++)
        {
            if (inventory.LastRisks[number] is LastRisk last
                && Assets.IndexOf(inventory.NameOf(number)) is var row && (row < 0 || _model.IsForgetting(row, last)))
            {
                _carried.Add(new AssetHandle(inventory, number));
            }
        }

        // By name and not by when the book met them, so that a reloaded book adds up in the same order.
        _carried.Sort(static (left, right) => string.CompareOrdinal(left.Name, right.Name));
        if (_carried.Count > 0)
        {
            _extended.Extend(_model, Carried, inventory.LastRisks);
        }

        BookModel whole = _carried.Count > 0 ? _extended : _model;
        inventory.AssignRows(whole.Assets, Assets.Count);
        running.Restart(whole);
    }

    private static bool IsTrading(string asset, NameList assets, ReadOnlySpan<RiskBasis> bases) =>
        assets.IndexOf(asset) is >= 0 and int row && !bases[row].HasStopped;
}
