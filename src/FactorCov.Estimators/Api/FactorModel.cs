using System.Diagnostics.CodeAnalysis;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// A fitted covariance matrix of p assets, Sigma = B F B' + S: loadings B on K factors, their covariance F, and a
/// sparse residual covariance S. It is in the units of the returns, per period.
/// </summary>
/// <remarks>
/// A model is safe to share between threads, and nothing changes it unless it lives in a <see cref="ModelStorage"/>
/// that is fitted into again. Vectors follow the order of <see cref="Assets"/>. No query allocates, except that the
/// first on each thread sets up that thread's scratch. A destination may be the same span as an input.
/// </remarks>
public sealed class FactorModel
{
    internal FactorModel(ModelState state) => UncheckedState = state;

    internal FactorModel(bool isReusable) => UncheckedState = new ModelState { IsReusable = isReusable };

    /// <summary>The assets' names: those of the data, in order, less any left out for a short history.</summary>
    public IReadOnlyList<string> Assets => State.Assets;

    /// <summary>The factors' names: the observed ones, then <c>latent1</c>, <c>latent2</c> and so on.</summary>
    public IReadOnlyList<string> Factors => State.Factors;

    /// <summary>The number of observed factors.</summary>
    public int ObservedFactors => State.ObservedFactors;

    /// <summary>The number of latent factors. Each is scaled to a mean square of 1.</summary>
    public int LatentFactors => State.Factors.Count - State.ObservedFactors;

    /// <summary>Each asset's regression intercept, or zeros if the fit had none.</summary>
    public ReadOnlySpan<double> Intercepts => State.Intercepts.Span;

    /// <summary>F, as K x K entries.</summary>
    public ReadOnlySpan<double> FactorCovariance => State.FactorCovariance.Span;

    /// <summary>Each asset's variance: the diagonal of Sigma.</summary>
    public ReadOnlySpan<double> AssetVariances => State.Variances.Span;

    /// <summary>The diagonal of S.</summary>
    public ReadOnlySpan<double> ResidualVariances => State.Residual.Diagonal;

    /// <summary>What the fit chose and repaired.</summary>
    public FitDiagnostics Diagnostics => State.Diagnostics;

    /// <summary>What the fit left out, repaired or found suspect.</summary>
    public IReadOnlyList<FitWarning> Warnings => State.ReadOnlyWarnings;

    /// <summary>
    /// Whether Sigma is positive definite. If not, <see cref="Warnings"/> says why, and whatever needs the inverse
    /// throws <see cref="InvalidOperationException"/> with that reason.
    /// </summary>
    public bool IsInvertible => State.Inverse.Exists;

    /// <summary>
    /// A number that no other model or fit in this process has. See <see cref="Book.ModelId"/>. It is not saved.
    /// </summary>
    public long Id => State.Id;

    /// <summary>Where its leases are counted, if it is a rolling estimator's.</summary>
    internal ModelSlot? Slot { get; init; }

    internal ModelState UncheckedState { get; }

    internal ModelState State =>
        UncheckedState.IsComplete && Slot is not { HasReaders: false } ? UncheckedState : throw Unavailable();

    private PortfolioRisk Risk => new(State);

    private Attribution Attribution => new(State);

    private Algebra Algebra => new(State);

    /// <summary>Fits a model. This allocates it; <see cref="FitWorkspace"/> fits without allocating.</summary>
    /// <param name="returns">Days by assets. NaN marks a missing return.</param>
    /// <param name="factors">The observed factors on the same days, or null for none.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    /// <param name="cancellation">Stops the fit.</param>
    /// <exception cref="ArgumentException">
    /// The data cannot be fitted. The message names the asset, factor or day.
    /// </exception>
    public static FactorModel Fit(
        Panel returns, Panel? factors = null, FitOptions? options = null, CancellationToken cancellation = default)
    {
        using FitWorkspace workspace = new();
        FactorModel model = new(isReusable: false);
        return workspace.Fit(Sample.Of(returns, factors), options ?? FitOptions.Default, model, cancellation);
    }

    /// <summary>An asset's index, or -1 if it is not in the model. Case matters.</summary>
    public int IndexOf(ReadOnlySpan<char> asset) => State.Assets.IndexOf(asset);

    /// <summary>A factor's index, or -1 if it is not in the model. Case matters.</summary>
    public int IndexOfFactor(ReadOnlySpan<char> factor) => State.Factors.IndexOf(factor);

    /// <summary>What the figures for one asset rest on.</summary>
    public RiskBasis BasisOf(int asset) => State.Bases[Check.Index(asset, State.Assets.Count)];

    /// <summary>
    /// An asset's status, which books, hedges and the optimiser all go by: the declared one, or else a guess from its
    /// returns.
    /// </summary>
    public AssetStatus StatusOf(int asset) => State.StatusOf(Check.Index(asset, State.Assets.Count));

    /// <summary>
    /// Declares an asset's status. Any thread may, and it holds at once, in the books on this model too. It lasts
    /// through later fits of the same <see cref="RollingEstimator"/> or <see cref="ModelStorage"/>, and is saved.
    /// </summary>
    /// <param name="asset">Its name.</param>
    /// <param name="status">The status, or null to go back to the guess.</param>
    /// <exception cref="ArgumentException">The model has no such asset.</exception>
    public void Declare(string asset, AssetStatus? status) => State.Statuses.Declare(
        State.Assets.IndexOf(asset) >= 0
            ? asset
            : throw new ArgumentException($"The model has no asset '{asset}'.", nameof(asset)),
        status);

    /// <summary>Every asset's loading on one factor: a column of B.</summary>
    public ReadOnlySpan<double> Loadings(int factor) =>
        State.Loadings.View.Column(Check.Index(factor, State.Factors.Count));

    /// <summary>The other assets with which one has a residual covariance, in ascending order.</summary>
    public ReadOnlySpan<int> ResidualPartners(int asset) =>
        State.Residual.Columns(Check.Index(asset, State.Assets.Count));

    /// <summary>The entries of S that go with <see cref="ResidualPartners"/>.</summary>
    public ReadOnlySpan<double> ResidualCovariances(int asset) =>
        State.Residual.Values(Check.Index(asset, State.Assets.Count));

    /// <summary>
    /// Puts named weights in the model's order. Assets that are not named get 0. This allocates the result.
    /// </summary>
    /// <exception cref="ArgumentException">An asset is unknown or repeated, or its weight is not finite.</exception>
    public double[] BindWeights(IEnumerable<KeyValuePair<string, double>> weights) => Risk.BindWeights(weights);

    /// <summary>
    /// Builds a model from a copy of B, F and S, which answers every query that a fitted one does. Its
    /// <see cref="FitDiagnostics.Observations"/> is 0. An F that is indefinite only by rounding gives a warning.
    /// </summary>
    /// <param name="parts">The parts.</param>
    /// <param name="backend">The dense back end, or null for <see cref="DenseBackend.Auto"/>.</param>
    /// <param name="threads">The threads to factor with, the caller's included.</param>
    /// <exception cref="ArgumentException">
    /// A shape is wrong, a number is not finite, or F or S is not a covariance. The message names the place.
    /// </exception>
    public static FactorModel FromParts(ModelParts parts, DenseBackend? backend = null, int threads = 1) =>
        new(PartsReader.Read(parts, backend ?? DenseBackend.Auto, threads));

    /// <summary>Opens a saved model and factors it for solving.</summary>
    /// <param name="path">A file that <see cref="Save(string)"/> wrote, in this release or an earlier one.</param>
    /// <param name="backend">The dense back end, or null for <see cref="DenseBackend.Auto"/>.</param>
    /// <param name="threads">The threads to factor with, the caller's included.</param>
    /// <exception cref="InvalidDataException">The file is damaged, is no model, or is from a newer release.</exception>
    public static FactorModel Load(string path, DenseBackend? backend = null, int threads = 1) =>
        new(SavedFile.Read(path, FileKind.Model, ModelReader.Read).Complete(backend, threads));

    /// <summary>
    /// Reads a saved model from where a stream stands, and leaves the stream open just after it. The stream need not
    /// seek.
    /// </summary>
    /// <param name="stream">The saved model.</param>
    /// <param name="backend">The dense back end, or null for <see cref="DenseBackend.Auto"/>.</param>
    /// <param name="threads">The threads to factor with, the caller's included.</param>
    /// <exception cref="InvalidDataException">The data is damaged, is no model, or is from a newer release.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The first argument always tells the overloads apart.")]
    public static FactorModel Load(Stream stream, DenseBackend? backend = null, int threads = 1) =>
        new(SavedFile.Read(stream, FileKind.Model, ModelReader.Read).Complete(backend, threads));

    /// <summary>
    /// Saves the model. It is written under a temporary name, flushed to disk and then renamed, so a file that was at
    /// <paramref name="path"/> stays whole unless the new one is.
    /// </summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>Writes the model to a stream, which need not seek. It is flushed and left open.</summary>
    public void Save(Stream stream) => ModelWriter.Write(stream, State);

    /// <summary>
    /// Measures how the returns since the last close change the risk of the whole period that starts now. The model
    /// does not change: give the result to <see cref="Book.Follow"/> or <see cref="ScaleTo"/>. It costs O(p K), and
    /// O(K^2) for each asset with no quote, or with one if those are fewer.
    /// </summary>
    /// <param name="returns">
    /// p returns since the last day that was fitted. NaN marks an asset with no quote yet.
    /// </param>
    /// <param name="elapsed">
    /// The share of a usual day's variance that has passed, from 0 to 1. At the US open it is about 0.2.
    /// </param>
    /// <exception cref="ArgumentException">A return is infinite, or the share is out of range.</exception>
    public DaySoFar MeasureDay(ReadOnlySpan<double> returns, double elapsed) => DayMeasure.Of(State, returns, elapsed);

    /// <summary>
    /// A copy of this model under the scales of a day so far, which answers every query. Nothing is fitted, but the
    /// copy is factored for solving, as a loaded model is. It has an <see cref="Id"/> of its own, and shares the
    /// declared statuses. Measure later returns on this model, not on the copy.
    /// </summary>
    /// <param name="day">From this model's <see cref="MeasureDay"/>.</param>
    /// <param name="destination">
    /// Storage to overwrite, so as to allocate nothing once warm; or null for a new model.
    /// </param>
    /// <exception cref="ArgumentException">The day is another model's, or this model lives in the storage.</exception>
    public FactorModel ScaleTo(DaySoFar day, ModelStorage? destination = null)
    {
        FactorModel scaled = destination?.Model ?? new FactorModel(isReusable: false);
        ScaledModel.Write(State, day, scaled.UncheckedState);
        return scaled;
    }

    /// <summary>w' Sigma w, for p weights. It costs O(p K + kept pairs).</summary>
    public double Variance(ReadOnlySpan<double> weights) => Risk.Variance(weights);

    /// <summary>
    /// The variance of a portfolio that holds few assets. It costs O(K + partners) for each. The weights of an asset
    /// that appears twice add up.
    /// </summary>
    public double Variance(ReadOnlySpan<int> assets, ReadOnlySpan<double> weights) => Risk.Variance(assets, weights);

    /// <summary>The variances of many portfolios, whose p weights follow each other in one span.</summary>
    public void Variances(ReadOnlySpan<double> portfolios, Span<double> destination) =>
        Risk.Variances(portfolios, destination);

    /// <summary>sqrt(w' Sigma w), per period.</summary>
    public double Volatility(ReadOnlySpan<double> weights) => Math.Sqrt(Variance(weights));

    /// <summary>w' Sigma v: the covariance of two portfolios.</summary>
    public double Covariance(ReadOnlySpan<double> weights, ReadOnlySpan<double> other) =>
        Risk.Covariance(weights, other);

    /// <summary>The volatility of w - b.</summary>
    public double TrackingError(ReadOnlySpan<double> weights, ReadOnlySpan<double> benchmark) =>
        Risk.TrackingError(weights, benchmark);

    /// <summary>w' Sigma b / b' Sigma b.</summary>
    /// <exception cref="ArgumentException">The benchmark has no risk.</exception>
    public double Beta(ReadOnlySpan<double> weights, ReadOnlySpan<double> benchmark) => Risk.Beta(weights, benchmark);

    /// <summary>The tail that suits this model: Student-t for a forecast, else normal. This allocates it.</summary>
    /// <param name="level">The confidence, such as 0.99: from 0.5 to below 1.</param>
    /// <param name="horizon">The number of periods.</param>
    public LossTail Tail(double level = 0.99, double horizon = 1) =>
        LossTail.Of(Diagnostics.TailDegreesOfFreedom, level, horizon);

    /// <summary>The loss that is exceeded with the tail's probability, as a positive number.</summary>
    public double ValueAtRisk(ReadOnlySpan<double> weights, LossTail tail)
    {
        ArgumentNullException.ThrowIfNull(tail);
        return tail.ValueAtRisk(Volatility(weights));
    }

    /// <summary>The mean loss beyond the value at risk, as a positive number.</summary>
    public double ExpectedShortfall(ReadOnlySpan<double> weights, LossTail tail)
    {
        ArgumentNullException.ThrowIfNull(tail);
        return tail.ExpectedShortfall(Volatility(weights));
    }

    /// <summary>Writes x = B' w, the portfolio's K loadings.</summary>
    public void FactorExposures(ReadOnlySpan<double> weights, Span<double> destination) =>
        Attribution.FactorExposures(weights, destination);

    /// <summary>
    /// Splits a portfolio's variance among the factors and the residual. Factor k takes x_k (F x)_k, where x = B' w, so
    /// correlated factors share their covariance equally and one that hedges the others is negative.
    /// </summary>
    /// <param name="weights">p weights.</param>
    /// <param name="byFactor">Receives each factor's part: K entries, or none if only the totals are wanted.</param>
    public VarianceSplit SplitVariance(ReadOnlySpan<double> weights, Span<double> byFactor) =>
        Attribution.SplitVariance(weights, byFactor);

    /// <summary>
    /// Writes Sigma w / volatility: how fast the volatility grows with each weight. A riskless portfolio gets zeros.
    /// </summary>
    /// <returns>The volatility.</returns>
    public double MarginalRisk(ReadOnlySpan<double> weights, Span<double> destination) =>
        Attribution.ByAsset(weights, destination, timesWeights: false);

    /// <summary>Writes each weight times its marginal risk. These p components sum to the volatility.</summary>
    /// <returns>The volatility.</returns>
    public double ComponentRisk(ReadOnlySpan<double> weights, Span<double> destination) =>
        Attribution.ByAsset(weights, destination, timesWeights: true);

    /// <summary>
    /// Writes x = E' w, for each of <see cref="Exposures.Names"/>. That of a label is its net weight.
    /// </summary>
    public void NamedExposures(Exposures exposures, ReadOnlySpan<double> weights, Span<double> destination) =>
        Attribution.NamedExposures(exposures, weights, destination);

    /// <summary>
    /// Splits a portfolio's volatility among named exposures. Exposure k takes x_k (W Sigma w)_k / volatility, where
    /// x = E' w, and the rows of W = pinv(E' inv(D) E) E' inv(D) are the exposures' pure portfolios, for D the diagonal
    /// of S. Exposures may be collinear. For m of them it costs O(p K + kept pairs + m^3).
    /// </summary>
    /// <param name="exposures">E.</param>
    /// <param name="weights">p weights.</param>
    /// <param name="byExposure">Receives one contribution for each of <see cref="Exposures.Names"/>.</param>
    public VolatilitySplit SplitVolatility(
        Exposures exposures, ReadOnlySpan<double> weights, Span<double> byExposure) =>
        Attribution.SplitVolatility(exposures, weights, byExposure);

    /// <summary>
    /// Sums <see cref="ComponentRisk"/> over the assets of each label. Each column of labels sums to the volatility.
    /// </summary>
    /// <param name="exposures">The labels.</param>
    /// <param name="weights">p weights.</param>
    /// <param name="destination">
    /// One entry for each of <see cref="Exposures.Names"/>; a column of numbers gets 0.
    /// </param>
    /// <returns>The volatility.</returns>
    public double ComponentRiskByLabel(Exposures exposures, ReadOnlySpan<double> weights, Span<double> destination) =>
        Attribution.ComponentRiskByLabel(exposures, weights, destination);

    /// <summary>Says what a factor is, by the assets and labels that load most on it. This allocates.</summary>
    /// <param name="factor">Its index.</param>
    /// <param name="exposures">The labels to describe it by, or null for assets alone.</param>
    /// <param name="count">The most assets, and the most labels, to name.</param>
    public FactorProfile DescribeFactor(int factor, Exposures? exposures = null, int count = 5) =>
        new(State, factor, exposures, count);

    /// <summary>Writes every asset's move under shocks to factors, named exposures and single assets.</summary>
    /// <param name="shocks">The shocks, each target at most once.</param>
    /// <param name="kind">Whether the rest follows or stands still. The two can differ even in sign.</param>
    /// <param name="destination">Receives p moves.</param>
    /// <param name="exposures">Needed only for a shock to one of them.</param>
    /// <exception cref="ArgumentException">
    /// A name is unknown or repeated, or a correlated shock is to something riskless or fixed by the others.
    /// </exception>
    public void Stress(
        ReadOnlySpan<Shock> shocks, StressKind kind, Span<double> destination, Exposures? exposures = null) =>
        new StressTest(State, exposures).Run(shocks, kind, destination);

    /// <summary>
    /// Writes every asset's expected move, given shocks to some factors. The other factors move as their covariance
    /// with those implies: the result is B F_:s inv(F_ss) shocks. <see cref="Stress"/> can also hold them still.
    /// </summary>
    /// <param name="factors">The indices s of the shocked factors, each at most once.</param>
    /// <param name="shocks">Their moves, in the factors' own units.</param>
    /// <param name="destination">Receives p moves.</param>
    public void ExpectedMoves(ReadOnlySpan<int> factors, ReadOnlySpan<double> shocks, Span<double> destination) =>
        new StressTest(State, exposures: null).ExpectedMoves(factors, shocks, destination);

    /// <summary>
    /// Writes every asset's return over some past days, compounded. Where an asset has no return, as one that was not
    /// yet listed, it takes what its loadings imply from the series that do, and that day is counted as estimated.
    /// </summary>
    /// <param name="returns">
    /// Simple returns in decimals, such as a <see cref="Panel.Slice"/> of a longer history. Series bind by name to the
    /// model's assets, or else to its observed factors. Others are passed over.
    /// </param>
    /// <param name="factors">More such series on the same days, or null.</param>
    /// <param name="destination">Receives p moves.</param>
    /// <param name="estimatedDays">Receives p counts of the days that were estimated.</param>
    /// <exception cref="ArgumentException">No series of the model has a return, or one is infinite.</exception>
    public void Replay(Panel returns, Panel? factors, Span<double> destination, Span<int> estimatedDays) =>
        new Replays(State).Replay(returns, factors, destination, estimatedDays);

    /// <summary>Writes Sigma x. Both spans have p entries.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> destination) => Algebra.Multiply(x, destination);

    /// <summary>Writes inv(Sigma) x, by the Woodbury formula. Both spans have p entries.</summary>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public void Solve(ReadOnlySpan<double> x, Span<double> destination) => Algebra.Solve(x, destination);

    /// <summary>ln det(Sigma).</summary>
    /// <exception cref="InvalidOperationException">The model has no inverse, or solves iteratively.</exception>
    public double LogDeterminant() => State.Inverse.LogDeterminant;

    /// <summary>Writes Sigma as p x p entries. It is exactly symmetric.</summary>
    public void CopyCovarianceTo(Span<double> destination) => Algebra.CopyCovarianceTo(destination);

    /// <summary>Writes inv(Sigma) as p x p entries. It is exactly symmetric.</summary>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public void CopyPrecisionTo(Span<double> destination) => Algebra.CopyPrecisionTo(destination);

    /// <summary>sqrt(x' inv(Sigma) x): how unusual a day's p returns are, measured from a mean of zero.</summary>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public double MahalanobisDistance(ReadOnlySpan<double> returns) => Math.Sqrt(Algebra.SquaredDistance(returns));

    /// <summary>The log of the normal density with mean zero and covariance Sigma, at a day's p returns.</summary>
    /// <exception cref="InvalidOperationException">The model has no inverse, or solves iteratively.</exception>
    public double LogLikelihood(ReadOnlySpan<double> returns) => Algebra.LogLikelihood(returns);

    /// <summary>
    /// Fills a span with normal returns of mean zero and covariance Sigma, p for each scenario. A scenario depends only
    /// on the model, the seed and its own number, so a long run can be drawn in pieces or on several threads.
    /// </summary>
    /// <param name="seed">Any number.</param>
    /// <param name="destination">Receives whole scenarios, one after another.</param>
    /// <param name="firstScenario">The number of the first one.</param>
    /// <exception cref="InvalidOperationException">The model is indefinite, or solves iteratively.</exception>
    public void DrawScenarios(long seed, Span<double> destination, long firstScenario = 0) =>
        Algebra.DrawScenarios(seed, destination, firstScenario);

    /// <summary>
    /// Finds the best weights within limits. This allocates; a <see cref="Rebalancer"/> solves without allocating.
    /// </summary>
    /// <exception cref="ArgumentException">A length or a value is wrong, or an exposure is unknown.</exception>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public RebalanceResult Rebalance(RebalanceProblem problem, CancellationToken cancellation = default) =>
        new PortfolioSolver().Solve(State, problem, cancellation);

    /// <summary>Writes the weights of least variance, inv(Sigma) 1 / 1' inv(Sigma) 1.</summary>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public void MinimumVariance(Span<double> destination) => Algebra.MinimumVariance(destination);

    /// <summary>Writes the weights of least variance that each lie within limits.</summary>
    /// <param name="minimumWeight">0 for a long-only portfolio, or negative infinity for no limit.</param>
    /// <param name="maximumWeight">Positive infinity for no limit.</param>
    /// <param name="destination">Receives p weights.</param>
    /// <returns>
    /// The largest breach of the optimality conditions, as a correlation between an asset and the portfolio. It is at
    /// most 1e-9, or the method throws.
    /// </returns>
    /// <exception cref="ArgumentException">No weights within the limits sum to 1.</exception>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public double MinimumVariance(double minimumWeight, double maximumWeight, Span<double> destination) =>
        PortfolioSolver.OfThisThread.MinimumVariance(State, minimumWeight, maximumWeight, destination);

    /// <summary>Writes the weights that maximise mu' w - (riskAversion / 2) w' Sigma w.</summary>
    /// <param name="expectedReturns">mu: p returns, per period.</param>
    /// <param name="riskAversion">Positive. As it grows, the result tends to the minimum-variance weights.</param>
    /// <param name="destination">Receives p weights.</param>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public void MeanVariance(ReadOnlySpan<double> expectedReturns, double riskAversion, Span<double> destination) =>
        Algebra.MeanVariance(expectedReturns, riskAversion, destination);

    /// <summary>
    /// Writes the amounts of some instruments J to add to p weights: -inv(Sigma_JJ) (Sigma w)_J. An instrument that
    /// has no risk, or that is a combination of those before it, gets 0 and is not counted.
    /// </summary>
    /// <param name="weights">The portfolio, as fractions or amounts of money.</param>
    /// <param name="instruments">Indices of assets, which the portfolio may hold already.</param>
    /// <param name="amounts">Receives one trade for each instrument.</param>
    /// <exception cref="ArgumentException">An instrument is unknown, repeated, or has stopped trading.</exception>
    /// <exception cref="InvalidOperationException">The model is not positive semi-definite.</exception>
    public HedgeResult Hedge(ReadOnlySpan<double> weights, ReadOnlySpan<int> instruments, Span<double> amounts) =>
        new Hedging(State, weights).Size(instruments, amounts);

    /// <summary>The same, for a book that is on this model. Its carried positions are hedged too.</summary>
    /// <inheritdoc cref="Hedge(ReadOnlySpan{double}, ReadOnlySpan{int}, Span{double})"/>
    public HedgeResult Hedge(Book book, ReadOnlySpan<int> instruments, Span<double> amounts)
    {
        using BookState.Locks locks = StateOf(book).LockIfShared();
        return HedgingOf(book).Size(instruments, amounts);
    }

    /// <summary>
    /// Writes what each instrument of a hedge gains: how much higher the hedged volatility would be without it, once
    /// the others were sized again. A large trade that gains next to nothing is not worth its cost.
    /// </summary>
    /// <param name="weights">The portfolio before the hedge.</param>
    /// <param name="instruments">Indices of assets, as for a hedge.</param>
    /// <param name="gains">Receives one gain for each instrument, per period and in the unit of the weights.</param>
    /// <exception cref="ArgumentException">An instrument is unknown, repeated, or has stopped trading.</exception>
    /// <exception cref="InvalidOperationException">The model is not positive semi-definite.</exception>
    public void HedgeGains(ReadOnlySpan<double> weights, ReadOnlySpan<int> instruments, Span<double> gains) =>
        new Hedging(State, weights).Gains(instruments, gains);

    /// <summary>Chooses the instruments too, from among the assets that are neither halted nor cash.</summary>
    /// <remarks>
    /// One instrument is the best there is, and so are several if there are few enough subsets to try. Otherwise they
    /// are added one by one and then exchanged, until no exchange of one for another lowers the variance.
    /// </remarks>
    /// <param name="weights">The portfolio: p fractions or amounts of money.</param>
    /// <param name="instruments">
    /// Receives as many indices as it has room for, with the most volatile trade first. If fewer are of any use, the
    /// result says how many, and the rest are -1 with an amount of 0.
    /// </param>
    /// <param name="amounts">Receives one trade for each instrument.</param>
    /// <exception cref="InvalidOperationException">The model is not positive semi-definite.</exception>
    public HedgeResult BestHedge(ReadOnlySpan<double> weights, Span<int> instruments, Span<double> amounts) =>
        new Hedging(State, weights).Choose(instruments, amounts);

    /// <summary>Chooses the instruments from a list of candidates, less any that are halted or cash.</summary>
    /// <inheritdoc cref="BestHedge(ReadOnlySpan{double}, Span{int}, Span{double})"/>
    public HedgeResult BestHedge(
        ReadOnlySpan<double> weights, ReadOnlySpan<int> candidates, Span<int> instruments, Span<double> amounts) =>
        new Hedging(State, weights).Choose(candidates, instruments, amounts);

    /// <summary>Chooses the instruments for a book's positions, from among all the assets.</summary>
    /// <inheritdoc cref="BestHedge(ReadOnlySpan{double}, Span{int}, Span{double})"/>
    public HedgeResult BestHedge(Book book, Span<int> instruments, Span<double> amounts)
    {
        using BookState.Locks locks = StateOf(book).LockIfShared();
        return HedgingOf(book).Choose(instruments, amounts);
    }

    /// <summary>Chooses the instruments for a book's positions, from a list of candidates.</summary>
    /// <inheritdoc cref="BestHedge(ReadOnlySpan{double}, Span{int}, Span{double})"/>
    public HedgeResult BestHedge(
        Book book, ReadOnlySpan<int> candidates, Span<int> instruments, Span<double> amounts)
    {
        using BookState.Locks locks = StateOf(book).LockIfShared();
        return HedgingOf(book).Choose(candidates, instruments, amounts);
    }

    private static BookState StateOf(Book book) => (book ?? throw new ArgumentNullException(nameof(book))).State;

    private Hedging HedgingOf(Book book) => !book.State.Coverage.Scales(State)
        ? new Hedging(State, book.State.Coverage)
        : throw new ArgumentException(
            "The book follows the day so far, and this model does not. Hedge it on ScaleTo(day).", nameof(book));

    private InvalidOperationException Unavailable() => new(Slot is null
        ? "This model's storage is being fitted into again, or the last fit into it failed."
        : "This model's lease has been disposed, so a refit may overwrite it. Acquire a lease for each use.");
}
