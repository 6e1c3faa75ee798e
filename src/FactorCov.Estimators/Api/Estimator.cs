using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The way into every fit of a user's returns: it checks them, and runs the estimator asked for.</summary>
internal sealed class Estimator
{
    private readonly DataChecks _checks = new();
    private readonly AverageEstimator _average = new();
    private readonly SoundDays _sound = new();
    private ForecastEstimator? _forecast;
    private bool _lastWasForecast;

    public FitTimings Timings { get; private set; }

    public long Bytes => _average.Bytes + (_forecast?.Bytes ?? 0);

    /// <summary>The column of the data that an asset of the last model came from.</summary>
    public int ColumnOf(int asset) => _lastWasForecast ? _forecast!.Columns[asset] : _average.Members[asset].Column;

    public void Fit(Sample given, FitOptions options, ModelState model, WorkerTeam team)
    {
        StepClock clock = new();
        model.Reset();
        _checks.Run(given, options, model.Warnings, team);
        _lastWasForecast = options.ForecastHorizon is not null;
        if (_lastWasForecast && model.IsReusable)
        {
            _sound.Reserve(given);
        }

        // A day in another unit stays: a fit drops no large move on a guess, unless a guarded refit asks it to.
        bool leavesOut = _lastWasForecast && _sound.Choose(_checks.Broken, otherUnitsToo: false);
        Sample sample = leavesOut ? _sound.Of(given) : given;
        if (leavesOut)
        {
            model.Warnings.Clear();
            _checks.Run(sample, options, model.Warnings, team);
        }

        TimeSpan checking = clock.Lap();
        FitTimings timings = options.ForecastHorizon is int horizon
            ? (_forecast ??= new ForecastEstimator()).Fit(sample, _checks.Unreliable, horizon, options, model, team)
            : _average.Fit(sample, options, model, team);
        for (int asset = 0; asset < model.Bases.Length; asset++)
        {
            // A linked asset that has yet to have a return is about to trade, not done with it.
            bool isNew =
                model.Bases[asset].IsLinked && TensorPrimitives.IsNaNAll(sample.Returns.Column(ColumnOf(asset)));
            model.Bases[asset] = model.Bases[asset] with { HasStopped = !isNew && _checks.Stopped[ColumnOf(asset)] };
        }

        if (leavesOut)
        {
            _sound.Report(given, model.Warnings);
        }

        model.IsComplete = true;
        Timings = timings with { Regression = checking + timings.Regression };
    }
}
