namespace FactorCov.Benchmarks;

/// <summary>One fit that can be repeated without allocating.</summary>
internal sealed class FitWork(Panel returns, Panel? factors, FitOptions options) : IDisposable
{
    private readonly FitWorkspace _workspace = new();
    private readonly ModelStorage _storage = new();

    public FitWork(SimulatedMarket market, FitOptions options)
        : this(market.Returns, market.Factors, options)
    {
    }

    public FactorModel Fit() => _workspace.Fit(returns, factors, options, _storage);

    public void Dispose() => _workspace.Dispose();
}
