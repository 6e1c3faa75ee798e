namespace FactorCov;

/// <summary>
/// Memory that <see cref="FitWorkspace.Fit(Panel, Panel, FitOptions, ModelStorage, CancellationToken)"/> fits one model
/// after another into. Nothing may read its model while a fit is running; <see cref="RollingEstimator"/> sees to that.
/// </summary>
public sealed class ModelStorage
{
    internal FactorModel Model { get; } = new(isReusable: true);
}
