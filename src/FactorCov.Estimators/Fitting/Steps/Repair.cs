using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Thresholds the swept pairs, and holds the result's smallest eigenvalue to the floor.</summary>
/// <param name="Omega">The omega in force at the end.</param>
/// <param name="SmallestEigenvalue">That of the correlation matrix before any repair.</param>
/// <param name="Shrinkage">The factor on the off-diagonal entries, or the least such factor.</param>
/// <param name="EigenvalueAfter">The floor if anything was changed, else the smallest eigenvalue.</param>
internal readonly record struct Repair(
    double Omega, double SmallestEigenvalue, double Shrinkage, double EigenvalueAfter)
{
    private const double RaiseStep = 1.25;
    private const double RaisePrecision = 1e-3;
    private const double HighestOmega = 1e6;

    public bool Repaired => EigenvalueAfter != SmallestEigenvalue;

    /// <summary>Where only some pairs were shrunk, the asset whose pairs lost most.</summary>
    public int? Centre { get; init; }

    /// <summary>Leaves the correlation matrix in the model, analysed for factoring but not yet shrunk.</summary>
    public static Repair Run(
        PairList pairs, ThresholdRule rule, double omega, FitOptions options, ModelState model, WorkerTeam team)
    {
        double floor = options.EigenvalueFloor, smallest = 0;
        PairSweep.Apply(pairs, model.Assets.Count, rule, omega, model.Residual, team.Scratch);
        team.Run(new InspectJob(model, options, new Span<double>(ref smallest)), tasks: 2);
        if (smallest >= floor || options.Repair == RepairMethod.None)
        {
            return new Repair(omega, smallest, Shrinkage: 1, smallest);
        }

        if (options.Repair == RepairMethod.Shrink)
        {
            return new Repair(omega, smallest, (1 - floor) / (1 - smallest), floor);
        }

        omega = Raise(pairs, rule, omega, options, model, team);
        PairSweep.Apply(pairs, model.Assets.Count, rule, omega, model.Residual, team.Scratch);
        model.Inverse.Analyze(options.MemoryBudget, team.Scratch);
        return new Repair(omega, smallest, Shrinkage: 1, floor);
    }

    /// <summary>
    /// Steps up to an omega at which the floor holds, then bisects back towards the last at which it failed.
    /// </summary>
    private static double Raise(
        PairList pairs, ThresholdRule rule, double omega, FitOptions options, ModelState model, WorkerTeam team)
    {
        double fails = omega, holds = Math.Max(omega * RaiseStep, 0.01);
        while (!Holds(holds))
        {
            if (holds > HighestOmega)
            {
                SparseSymmetric.Entry pair = model.Residual.Entries[0];
                throw new ArgumentException(
                    $"No omega separates '{model.Assets[pair.Row]}' from '{model.Assets[pair.Column]}', because the "
                    + "product of their residuals is the same every day. Repair by shrinking instead.");
            }

            (fails, holds) = (holds, holds * RaiseStep);
        }

        while (holds - fails > RaisePrecision * Math.Max(holds, 0.01))
        {
            double middle = 0.5 * (fails + holds);
            (fails, holds) = Holds(middle) ? (fails, middle) : (middle, holds);
        }

        return holds;

        bool Holds(double trial)
        {
            team.Cancellation.ThrowIfCancellationRequested();
            PairSweep.Apply(pairs, model.Assets.Count, rule, trial, model.Residual, team.Scratch);
            double floor = options.EigenvalueFloor;
            return Lanczos.SmallestEigenvalue(model.Residual, floor, team.Scratch) >= floor;
        }
    }

    /// <summary>
    /// The eigenvalue and the ordering are each serial, and shrinking keeps the pattern, so they run side by side.
    /// </summary>
    private readonly ref struct InspectJob(ModelState model, FitOptions options, Span<double> smallest) : IJob
    {
        private readonly Span<double> _smallest = smallest;

        public void Run(int task, Workspace scratch)
        {
            if (task == 0)
            {
                model.Inverse.Analyze(options.MemoryBudget, scratch);
            }
            else
            {
                _smallest[0] = Lanczos.SmallestEigenvalue(model.Residual, options.EigenvalueFloor, scratch);
            }
        }
    }
}
