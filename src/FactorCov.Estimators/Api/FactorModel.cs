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
public sealed partial class FactorModel
{
    internal FactorModel(bool isReusable) => IsReusable = isReusable;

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

    /// <summary>Whether a later fit may overwrite this model.</summary>
    internal bool IsReusable { get; }

    /// <summary>Where its leases are counted, if it is a rolling estimator's.</summary>
    internal ModelSlot? Slot { get; init; }

    internal ModelState UncheckedState { get; } = new();

    internal ModelState State =>
        UncheckedState.IsComplete && Slot is not { HasReaders: false } ? UncheckedState : throw Unavailable();

    private static Workspace Scratch => Workspace.OfThisThread;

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
        return workspace.Fit(
            Sample.Of(returns, factors),
            options ?? FitOptions.Default,
            new FactorModel(isReusable: false),
            cancellation);
    }

    /// <summary>An asset's index, or -1 if it is not in the model. Case matters.</summary>
    public int IndexOf(ReadOnlySpan<char> asset) => State.Assets.IndexOf(asset);

    /// <summary>A factor's index, or -1 if it is not in the model. Case matters.</summary>
    public int IndexOfFactor(ReadOnlySpan<char> factor) => State.Factors.IndexOf(factor);

    /// <summary>What the figures for one asset rest on.</summary>
    public RiskBasis BasisOf(int asset) => State.Bases[Check.Index(asset, State.Assets.Count)];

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
    public double[] BindWeights(IEnumerable<KeyValuePair<string, double>> weights)
    {
        ArgumentNullException.ThrowIfNull(weights);
        double[] bound = new double[Assets.Count];
        HashSet<int> seen = [];
        foreach ((string asset, double weight) in weights)
        {
            int index = IndexOf(asset);
            if (index < 0)
            {
                bool leftOut =
                    Warnings.Any(warning => warning.Kind == FitWarningKind.ShortHistory && warning.Asset == asset);
                throw new ArgumentException(
                    $"Asset '{asset}' is not in the model{(leftOut ? ": its history was too short" : "")}.");
            }

            bound[index] = seen.Add(index) ? weight : throw new ArgumentException($"Asset '{asset}' has two weights.");
        }

        Check.Finite(bound, State.Assets, nameof(weights));
        return bound;
    }

    private InvalidOperationException Unavailable() => new(Slot is null
        ? "This model's storage is being fitted into again, or the last fit into it failed."
        : "This model's lease has been disposed, so a refit may overwrite it. Acquire a lease for each use.");
}
