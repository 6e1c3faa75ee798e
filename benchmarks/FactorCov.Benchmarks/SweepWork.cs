using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>A sector market's residuals after its observed factors, ready to sweep.</summary>
internal sealed class SweepWork : IDisposable
{
    private readonly DayWeights _weights = new();
    private readonly FactorFit _factors = new();
    private readonly PairList _pairs = new();
    private readonly WorkerTeam _team;

    public SweepWork(int assets, int threads)
    {
        SimulatedMarket market = SimulatedMarket.Sectors(assets, Setting.Days);
        _team = new WorkerTeam(threads);
        _weights.Set(Setting.Days, halfLife: null, heldOut: 0..0);
        _factors.Regress(Sample.Of(market.Returns, market.Factors), FitOptions.Default, heldOut: 0..0, [], _team);
    }

    public MatrixView Residuals => _factors.Residuals;

    public int Sweep(bool screen, double constant = 1.25)
    {
        double omega = constant * Math.Sqrt(Math.Log(Residuals.Columns) / Setting.Days);
        KernelSet.Widest.Sweep(new SweepInput(Residuals, _weights.Gains, omega, adaptive: true), _pairs, _team, screen);
        return _pairs.Count;
    }

    public void Dispose() => _team.Dispose();
}
