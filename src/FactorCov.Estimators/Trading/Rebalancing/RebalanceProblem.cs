namespace FactorCov;

/// <summary>
/// Asks for the weights w that minimise, per period,
/// (lambda / 2) (w - b)' Sigma (w - b) - alpha' w + sum_i (c_i |w_i - h_i| / T + f_i max(-w_i, 0)),
/// within limits. No limit applies unless it is set, not even one on the sum of the weights.
/// </summary>
/// <remarks>
/// Weights may be fractions or amounts of money, as long as every limit is in the same unit. A vector has p entries in
/// the model's order, or is empty. It is not copied: change its array between solves, and nothing need be allocated.
/// Cash is a weight like any other, but is no part of the gross or the turnover, and does not pay <see cref="Cost"/>.
/// </remarks>
public sealed record RebalanceProblem
{
    /// <summary>alpha, per period. Empty means zeros.</summary>
    public ReadOnlyMemory<double> ExpectedReturns { get; init; }

    /// <summary>lambda. The default is 1. At 0, risk counts only through <see cref="MaximumVolatility"/>.</summary>
    public double RiskAversion
    {
        get;
        init => field = Option.Require(value, value >= 0 && double.IsFinite(value), "at least 0");
    } = 1;

    /// <summary>b, the weights that risk is measured from. Empty means zeros.</summary>
    public ReadOnlyMemory<double> Benchmark { get; init; }

    /// <summary>
    /// h, the weights now held. Empty means zeros. An asset that is halted stays at its own.
    /// </summary>
    public ReadOnlyMemory<double> Holdings { get; init; }

    /// <summary>c for every asset but cash: the cost of a trade as a share of its size, such as 0.001.</summary>
    public double Cost
    {
        get;
        init => field = Option.Require(value, value >= 0 && double.IsFinite(value), "at least 0");
    }

    /// <summary>Each asset's c, in place of <see cref="Cost"/>.</summary>
    public ReadOnlyMemory<double> Costs { get; init; }

    /// <summary>
    /// T, the number of periods for which a position is expected to be kept. A cost is paid once and the other terms in
    /// every period, so it is spread over this many. The default is 1.
    /// </summary>
    public double HoldingPeriod
    {
        get;
        init => field = Option.Require(value, value > 0 && double.IsFinite(value), "positive");
    } = 1;

    /// <summary>Each asset's f: the fee per period, as a share of a short position. Empty means zeros.</summary>
    public ReadOnlyMemory<double> BorrowFees { get; init; }

    /// <summary>What the weights must sum to, such as 1 or 0, or null to leave the sum free.</summary>
    public double? Net
    {
        get;
        init => field = Option.Require(value, double.IsFinite(value ?? 0), "finite");
    }

    /// <summary>The least that the weights may sum to.</summary>
    public double MinimumNet
    {
        get;
        init => field = Option.Require(value, value < double.PositiveInfinity, "a number or negative infinity");
    } = double.NegativeInfinity;

    /// <summary>The most that the weights may sum to.</summary>
    public double MaximumNet
    {
        get;
        init => field = Option.Require(value, value > double.NegativeInfinity, "a number or positive infinity");
    } = double.PositiveInfinity;

    /// <summary>The least weight of every asset: 0 for a long-only portfolio.</summary>
    public double MinimumWeight
    {
        get;
        init => field = Option.Require(value, value < double.PositiveInfinity, "a number or negative infinity");
    } = double.NegativeInfinity;

    /// <summary>The greatest weight of every asset.</summary>
    public double MaximumWeight
    {
        get;
        init => field = Option.Require(value, value > double.NegativeInfinity, "a number or positive infinity");
    } = double.PositiveInfinity;

    /// <summary>Each asset's least weight, or negative infinity, in place of <see cref="MinimumWeight"/>.</summary>
    public ReadOnlyMemory<double> MinimumWeights { get; init; }

    /// <summary>Each asset's greatest weight, or positive infinity, in place of <see cref="MaximumWeight"/>.</summary>
    public ReadOnlyMemory<double> MaximumWeights { get; init; }

    /// <summary>The greatest size of every active weight, w_i - b_i. The limits on w_i itself apply too.</summary>
    public double MaximumActiveWeight
    {
        get;
        init => field = Option.Require(value, value >= 0, "at least 0");
    } = double.PositiveInfinity;

    /// <summary>Each asset's least w_i - b_i, in place of minus <see cref="MaximumActiveWeight"/>.</summary>
    public ReadOnlyMemory<double> MinimumActiveWeights { get; init; }

    /// <summary>Each asset's greatest w_i - b_i, in place of <see cref="MaximumActiveWeight"/>.</summary>
    public ReadOnlyMemory<double> MaximumActiveWeights { get; init; }

    /// <summary>
    /// What <see cref="MaximumExposure"/> and <see cref="Limits"/> limit in w, and <see cref="MaximumActiveExposure"/>
    /// and <see cref="ActiveLimits"/> in w - b.
    /// </summary>
    public Exposures? Exposures { get; init; }

    /// <summary>The greatest size, long or short, of each exposure that <see cref="Limits"/> does not name.</summary>
    public double MaximumExposure
    {
        get;
        init => field = Option.Require(value, value >= 0, "at least 0");
    } = double.PositiveInfinity;

    /// <summary>The ranges of named exposures. If one is named twice, both apply.</summary>
    public IReadOnlyList<ExposureLimit> Limits
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Limits));
    } = [];

    /// <summary>The greatest size of each exposure of w - b that <see cref="ActiveLimits"/> does not name.</summary>
    public double MaximumActiveExposure
    {
        get;
        init => field = Option.Require(value, value >= 0, "at least 0");
    } = double.PositiveInfinity;

    /// <summary>The ranges of named exposures of w - b. The limits on those of w apply too.</summary>
    public IReadOnlyList<ExposureLimit> ActiveLimits
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(ActiveLimits));
    } = [];

    /// <summary>The ceiling on sum |w_i|.</summary>
    public double MaximumGross
    {
        get;
        init => field = Option.Require(value, value >= 0, "at least 0");
    } = double.PositiveInfinity;

    /// <summary>The ceiling on sum |w_i - h_i|, which counts both the purchases and the sales.</summary>
    public double MaximumTurnover
    {
        get;
        init => field = Option.Require(value, value >= 0, "at least 0");
    } = double.PositiveInfinity;

    /// <summary>The ceiling on the volatility of w - b, per period: with a benchmark, on the tracking error.</summary>
    public double MaximumVolatility
    {
        get;
        init => field = Option.Require(value, value > 0, "positive");
    } = double.PositiveInfinity;

    /// <summary>
    /// The limits that give way if all cannot hold. They do so by as little as they can, whatever the objective would
    /// gain from more, and <see cref="RebalanceResult.Breaches"/> lists those that did.
    /// </summary>
    public SoftLimits Soften
    {
        get;
        init => field = Option.Require(value, (uint)value < 2 * (uint)SoftLimits.Volatility, "a set of SoftLimits");
    }

    internal bool HasActiveLimits =>
        double.IsFinite(Math.Min(MaximumActiveWeight, MaximumActiveExposure))
        || MinimumActiveWeights.Length + MaximumActiveWeights.Length + ActiveLimits.Count > 0;

    internal bool Softens(SoftLimits limits) => (Soften & limits) != 0;
}
