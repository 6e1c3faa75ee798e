using FactorCov;

namespace PreTradeCheck;

/// <summary>
/// Accepts an order if the book's value at risk stays within a limit, or falls. It serves one order thread.
/// </summary>
internal sealed class RiskGate
{
    private readonly LossTail _tail = LossTail.StudentT(degreesOfFreedom: 5, level: 0.99);
    private readonly RollingEstimator _estimator;
    private readonly double _limit;
    private long _version;

    public RiskGate(RollingEstimator estimator, double limit)
    {
        using ModelLease lease = estimator.Acquire();
        (_estimator, _limit, Book, _version) = (estimator, limit, new Book(lease.Model), lease.Version);
    }

    public Book Book { get; }

    public double ValueAtRisk => _tail.ValueAtRisk(Book.Volatility);

    /// <summary>Moves the book to the newest model, if there is one that it has not seen.</summary>
    public void CatchUp()
    {
        if (_estimator.Version > _version)
        {
            using ModelLease lease = _estimator.Acquire();
            Book.MoveTo(lease.Model);
            _version = lease.Version;
        }
    }

    public bool TryFill(string asset, double amount)
    {
        CatchUp();
        int index = Book.IndexOf(asset);
        if (index < 0)
        {
            return false;
        }

        double after = _tail.ValueAtRisk(Math.Sqrt(Book.VarianceAfter(index, amount)));
        if (after > Math.Max(_limit, ValueAtRisk))
        {
            return false;
        }

        Book.Fill(index, amount);
        return true;
    }
}
