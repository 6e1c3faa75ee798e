using FactorCov;

namespace PreTradeCheck;

/// <summary>
/// Checks one desk's orders against its limits, on the estimator's newest model. It belongs to one order thread. A
/// check takes no lock, does not allocate, and does not throw whatever happens to an asset.
/// </summary>
/// <remarks>
/// It counts fills. A desk that leaves orders resting can record each as a fill, and reverse what is cancelled.
/// </remarks>
internal sealed class RiskGate
{
    // For a fill in an asset that no model has seen: a new listing's worst, and mostly not to be hedged.
    private const double UnknownVolatility = 0.08, UnknownCorrelation = 0.3;

    private readonly RollingEstimator _estimator;
    private readonly DeskLimits _limits;
    private readonly LossTail _tail;
    private long _version;

    /// <summary>Starts from a saved book, or flat if <paramref name="savedBook"/> is null.</summary>
    public RiskGate(RollingEstimator estimator, DeskLimits limits, Exposures sectors, string? savedBook = null)
    {
        using ModelLease lease = estimator.Acquire();
        (_estimator, _limits, _tail, _version) = (estimator, limits, lease.Model.Tail(level: 0.99), lease.Version);
        Book = savedBook is null ? new Book(lease.Model) : Book.Load(savedBook, lease.Model);
        SetSectors(sectors);
    }

    /// <summary>For handles, marks, saves and reports.</summary>
    public Book Book { get; }

    public double ValueAtRisk => _tail.ValueAtRisk(Book.Volatility);

    /// <summary>Until it is told of a new listing, the gate counts it in a sector of its own. This allocates.</summary>
    public void SetSectors(Exposures sectors) => Book.SetExposures(sectors, _limits.On(sectors));

    /// <summary>
    /// Moves the book to the newest model, if it has not seen that one. A thread that is idle can call this, to spare
    /// its next order the wait.
    /// </summary>
    public void CatchUp()
    {
        if (_estimator.Version > _version)
        {
            using ModelLease lease = _estimator.Acquire();
            Book.CarryTo(lease.Model);
            _version = lease.Version;
        }
    }

    public Verdict Check(AssetHandle asset, double amount)
    {
        CatchUp();
        bool reduces = Book.Reduces(asset, amount);
        if (Book.CoverageOf(asset) != AssetCoverage.Modelled)
        {
            // Getting out of what has stopped trading is always allowed, even if it was a hedge.
            return reduces ? Verdict.Accepted : Verdict.NotTrading;
        }

        if (!reduces && !(Math.Abs(amount) <= _limits.LargestOrder))
        {
            return Verdict.BadAmount;
        }

        if (Book.BreachAfter(asset, amount) is not null)
        {
            return Verdict.OverExposureLimit;
        }

        // A desk that the market has pushed over its limit may still trade towards it.
        double after = _tail.ValueAtRisk(Math.Sqrt(Book.VarianceAfter(asset, amount)));
        return after <= Math.Max(_limits.ValueAtRisk, ValueAtRisk) ? Verdict.Accepted : Verdict.OverValueAtRisk;
    }

    /// <summary>A fill is a fact, so it is recorded even if its asset left the model while the order was out.</summary>
    public void Fill(AssetHandle asset, double amount)
    {
        if (Book.CoverageOf(asset) == AssetCoverage.None)
        {
            Book.AssumeRisk(asset, UnknownVolatility, UnknownCorrelation);
        }

        Book.Fill(asset, amount);
    }
}
