using System.Runtime.InteropServices;
using static System.FormattableString;

namespace FactorCov;

// Moving to another model, and the assets that it leaves without a risk.
public sealed partial class Book
{
    private readonly BookModel _extended = new();
    private readonly List<AssetHandle> _carried = new(capacity: 64);

    /// <summary>
    /// The assets whose risk is the book's own record, not the model's: held ones that the model lacks, those that have
    /// been silent for so long that it is forgetting them, and those given to <see cref="AssumeRisk"/>. They count in
    /// <see cref="Variance"/>, and can be traded by handle. One that is flat is dropped at the next move.
    /// </summary>
    public ReadOnlySpan<AssetHandle> Carried => CollectionsMarshal.AsSpan(_carried);

    /// <summary>Where an asset's risk comes from. It is never <see cref="AssetCoverage.None"/> while held.</summary>
    public AssetCoverage CoverageOf(AssetHandle asset)
    {
        int number = _inventory.NumberOf(asset), row = _inventory.RowOf(number);
        if ((uint)row >= (uint)_modelled)
        {
            return row < 0 ? AssetCoverage.None : AssetCoverage.Carried;
        }

        if (!_model.Bases[row].HasStopped)
        {
            return AssetCoverage.Modelled;
        }

        // To the model, a listing that has yet to trade is like an asset that stopped before the window began.
        LastRisk? last = _inventory.LastRisks[number];
        return last is not null && _model.IsForgetting(row, last.Value) ? AssetCoverage.Carried
            : _model.Bases[row].Returns == 0 && last is not { PeerShare: < 1 } ? AssetCoverage.Modelled
            : AssetCoverage.Stopped;
    }

    /// <summary>
    /// Takes the positions to another model by asset name, and recomputes their risk from that model alone.
    /// </summary>
    /// <exception cref="ArgumentException">The book holds an asset that the model lacks.</exception>
    public void MoveTo(FactorModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        NameList assets = model.State.Assets;
        for (int number = 0; number < _inventory.Count; number++)
        {
            if (_inventory.HoldingOf(number).Amount != 0 && assets.IndexOf(_inventory.NameOf(number)) < 0)
            {
                throw new ArgumentException(
                    $"The book holds '{_inventory.NameOf(number)}', which is not in the new model. Close the position, "
                    + "or use CarryTo, which keeps its last risk.",
                    nameof(model));
            }
        }

        _inventory.LastRisks.Clear();
        _model.Take(model);
        Rebuild();
    }

    /// <summary>
    /// Takes the positions to another model as <see cref="MoveTo"/> does, but refuses none. A held asset that the model
    /// lacks keeps the volatility and the correlation with the market that a model last gave it.
    /// </summary>
    /// <returns>The number of assets that are now <see cref="Carried"/>.</returns>
    public int CarryTo(FactorModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        ModelState state = model.State;
        Span<LastRisk?> risks = _inventory.LastRisks;
        for (int number = 0; number < risks.Length; number++)
        {
            bool isSilent = _inventory.HoldingOf(number).Amount != 0
                && !Trades(_inventory.NameOf(number), state.Assets, state.Bases.Span);
            risks[number] = isSilent ? LastRiskOf(number) : null;
        }

        _model.Take(model);
        Rebuild();
        if (_extended.Assets.Count == 0)
        {
            // A rehearsal, so that the day on which an asset is first carried allocates no more than any other.
            _extended.Extend(_model, [], []);
        }

        return _carried.Count;
    }

    /// <summary>
    /// Gives a risk to an asset that the model lacks, so that it can be checked and filled. It is then
    /// <see cref="Carried"/> until a model has it, or until a move finds it flat. This costs as much as a move.
    /// </summary>
    /// <param name="asset">The asset.</param>
    /// <param name="volatility">Per period, in the units of the model's returns.</param>
    /// <param name="marketCorrelation">With the factor part of the model's average asset, from -1 to 1.</param>
    /// <exception cref="ArgumentException">The model has the asset, or a figure is out of range.</exception>
    public void AssumeRisk(AssetHandle asset, double volatility, double marketCorrelation)
    {
        LastRisk risk = new(volatility, marketCorrelation, PeerShare: 1);
        if (!risk.CanBeHeld(PositionOf(asset)))
        {
            throw new ArgumentException(
                Invariant($"'{asset}' cannot have a volatility of {volatility} and a correlation of ")
                + Invariant($"{marketCorrelation}."));
        }

        _inventory.LastRisks[asset.Number] = IndexOf(asset.Name) < 0
            ? risk
            : throw new ArgumentException($"'{asset}' is in the model, which gives it its risk.", nameof(asset));
        Rebuild();
    }

    /// <summary>
    /// Replaces the positions by the sum of other books', by name, as a firm's are the sum of its desks'. The desks may
    /// be on other models: an asset that this one's lacks is carried at the highest risk that a desk has for it.
    /// </summary>
    /// <param name="desks">None may change during the call.</param>
    /// <exception cref="ArgumentException">This book is among them.</exception>
    public void SetToSum(params ReadOnlySpan<Book> desks)
    {
        foreach (Book desk in desks)
        {
            ArgumentNullException.ThrowIfNull(desk, nameof(desks));
            if (desk == this)
            {
                throw new ArgumentException("A book cannot be one of its own desks.", nameof(desks));
            }
        }

        _inventory.Holdings.Clear();
        _inventory.LastRisks.Clear();
        foreach (Book desk in desks)
        {
            for (int theirs = 0; theirs < desk._inventory.Count; theirs++)
            {
                if (desk._inventory.HoldingOf(theirs).Amount is not 0 and double amount)
                {
                    int number = _inventory.Enrol(desk._inventory.NameOf(theirs));
                    Adopt(number, _inventory.HoldingOf(number).Plus(amount), desk.LastRiskOf(theirs));
                }
            }
        }

        Rebuild();
    }

    private static bool Trades(string asset, NameList assets, ReadOnlySpan<RiskBasis> bases) =>
        assets.IndexOf(asset) is >= 0 and int row && !bases[row].HasStopped;

    /// <summary>A held asset's latest risk that owes no more to peers than it did when the asset stopped.</summary>
    private LastRisk LastRiskOf(int number)
    {
        int row = _inventory.RowOf(number);
        return _inventory.LastRisks[number] is LastRisk last
            && (row >= _modelled || _model.Bases[row].PeerShare > last.PeerShare)
            ? last
            : _model.RiskOf(row);
    }

    /// <summary>Takes a position from elsewhere. <see cref="Rebuild"/> must follow.</summary>
    private void Adopt(int number, Holding holding, LastRisk risk)
    {
        _inventory.HoldingOf(number) = holding;
        ref LastRisk? last = ref _inventory.LastRisks[number];
        if (!Trades(_inventory.NameOf(number), _model.Assets, _model.Bases) && !(last?.Volatility > risk.Volatility))
        {
            last = risk;
        }
    }

    /// <summary>Works out everything else from the inventory and the model.</summary>
    private void Rebuild()
    {
        _carried.Clear();
        for (int number = 0; number < _inventory.Count; number++)
        {
            if (_inventory.LastRisks[number] is LastRisk last
                && (IndexOf(_inventory.NameOf(number)) is not (>= 0 and int row) || _model.IsForgetting(row, last)))
            {
                _carried.Add(new AssetHandle(_inventory, number));
            }
        }

        // An order that owes nothing to the book's past, so that a restart changes no bit of its sums.
        _carried.Sort(static (left, right) => string.CompareOrdinal(left.Name, right.Name));
        if (_carried.Count > 0)
        {
            _extended.Extend(_model, Carried, _inventory.LastRisks);
        }

        BookModel whole = _carried.Count > 0 ? _extended : _model;
        _modelled = _model.Assets.Count;
        _inventory.AssignRows(whole.Assets);
        _variance.Restart(whole, _inventory);
        _exposures?.Restart(_inventory);
    }
}
