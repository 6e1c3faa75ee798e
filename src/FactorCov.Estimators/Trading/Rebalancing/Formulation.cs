using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// Writes a <see cref="RebalanceProblem"/> as a <see cref="KinkedProgram"/>, and reads the program's bounds back as
/// limits. The variables are the weights. The rows are the net, each exposure that has a limit, gross and turnover.
/// </summary>
internal sealed class Formulation(KinkedProgram program)
{
    private const int NetRow = 0, Unlimited = -1;

    private readonly Buffer<(double Minimum, double Maximum, int Row)> _ranges = new();
    private readonly Buffer<int> _exposureOfRow = new();

    /// <summary>Checks the problem, and fills the program. Its bounds may cross.</summary>
    public void Write(ModelState model, RebalanceProblem problem)
    {
        program.Reset(model.Assets.Count, 1 + ChooseRows(problem));
        (program.Curvature, program.Weight, program.Radius) =
            (model.AsMatrix(), problem.RiskAversion, problem.MaximumVolatility);
        CopyFinite(problem.ExpectedReturns, 0, program.Linear, model, nameof(problem.ExpectedReturns));
        TensorPrimitives.Negate(program.Linear, program.Linear);
        CopyFinite(problem.Benchmark, 0, program.Centre, model, nameof(problem.Benchmark));
        CopyFinite(problem.Holdings, 0, program.Anchor, model, nameof(problem.Holdings));
        CopyFinite(problem.Costs, problem.Cost, program.Kinks, model, nameof(problem.Costs));
        WriteBounds(model, problem);

        program.Coefficients.Column(NetRow).Fill(1);
        (program.RowLower[NetRow], program.RowUpper[NetRow]) =
            (problem.Net ?? double.NegativeInfinity, problem.Net ?? double.PositiveInfinity);
        (program.RowUpper[program.SizeRow], program.RowUpper[program.DistanceRow]) =
            (problem.MaximumGross, problem.MaximumTurnover);
        if (program.LinearRows > 1)
        {
            WriteExposures(model, problem.Exposures!);
        }
    }

    /// <summary>Gives every weight the same bounds. The net yields to them, if they miss it by rounding.</summary>
    public void BoundAll(double minimum, double maximum)
    {
        int assets = program.Variables;
        program.Lower[..assets].Fill(Math.Min(minimum, maximum));
        program.Upper[..assets].Fill(maximum);
        program.RowLower[NetRow] = program.RowUpper[NetRow] =
            Math.Min(maximum * assets, Math.Max(minimum * assets, program.RowLower[NetRow]));
    }

    /// <summary>The limit that is one side of a bound, numbered as the program's are.</summary>
    public RebalanceLimit LimitOf(ModelState model, RebalanceProblem problem, int bound, bool isUpper, double price)
    {
        int row = bound - program.Variables;
        (RebalanceLimitKind kind, string? name) =
            row < 0 && model.Bases[bound].HasStopped ? (RebalanceLimitKind.Stopped, model.Assets[bound])
            : row < 0 && isUpper ? (RebalanceLimitKind.MaximumWeight, model.Assets[bound])
            : row < 0 ? (RebalanceLimitKind.MinimumWeight, model.Assets[bound])
            : row == NetRow ? (RebalanceLimitKind.Net, null)
            : row == program.SizeRow ? (RebalanceLimitKind.MaximumGross, null)
            : row == program.DistanceRow ? (RebalanceLimitKind.MaximumTurnover, null)
            : (isUpper ? RebalanceLimitKind.MaximumExposure : RebalanceLimitKind.MinimumExposure,
                problem.Exposures!.Names[_exposureOfRow[row]]);
        return new RebalanceLimit(kind, name, isUpper ? program.Upper[bound] : program.Lower[bound], price);
    }

    private static void Copy(ReadOnlyMemory<double> given, double otherwise, Span<double> target, string name)
    {
        if (given.IsEmpty)
        {
            target.Fill(otherwise);
            return;
        }

        Check.Length(given.Span, target.Length, name);
        given.Span.CopyTo(target);
    }

    private static void CopyFinite(
        ReadOnlyMemory<double> given, double otherwise, Span<double> target, ModelState model, string name)
    {
        Copy(given, otherwise, target, name);
        Check.Finite(target, model.Assets, name);
    }

    /// <summary>Works out each exposure's range, and returns how many have one.</summary>
    private int ChooseRows(RebalanceProblem problem)
    {
        if (problem.Exposures is not Exposures exposures)
        {
            return problem.Limits.Count == 0 && double.IsInfinity(problem.MaximumExposure)
                ? 0
                : throw new ArgumentException("Limits on exposures need the exposures themselves.", nameof(problem));
        }

        Span<(double Minimum, double Maximum, int Row)> ranges = _ranges.Resize(exposures.Names.Count);
        ranges.Fill((double.NaN, double.NaN, Unlimited));
        for (int k = 0; k < problem.Limits.Count; k++)
        {
            ExposureLimit limit = problem.Limits[k];
            ref var range = ref ranges[limit.IndexIn(exposures, nameof(problem.Limits))];
            (range.Minimum, range.Maximum) =
                (double.MaxNumber(range.Minimum, limit.Minimum), double.MinNumber(range.Maximum, limit.Maximum));
        }

        Span<int> exposureOfRow = _exposureOfRow.Resize(1 + ranges.Length);
        int rows = 0;
        for (int exposure = 0; exposure < ranges.Length; exposure++)
        {
            ref var range = ref ranges[exposure];
            if (double.IsNaN(range.Minimum))
            {
                (range.Minimum, range.Maximum) = (0 - problem.MaximumExposure, problem.MaximumExposure);
            }

            if (double.IsFinite(range.Minimum) || double.IsFinite(range.Maximum))
            {
                range.Row = ++rows;
                exposureOfRow[rows] = exposure;
            }
        }

        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteBounds(ModelState model, RebalanceProblem problem)
    {
        Span<double> lower = program.Lower[..program.Variables], upper = program.Upper[..program.Variables];
        ReadOnlySpan<double> holdings = program.Anchor, costs = program.Kinks;
        ReadOnlySpan<RiskBasis> bases = model.Bases.Span;
        Copy(problem.MinimumWeights, problem.MinimumWeight, lower, nameof(problem.MinimumWeights));
        Copy(problem.MaximumWeights, problem.MaximumWeight, upper, nameof(problem.MaximumWeights));
        for (int asset = 0; asset < lower.Length; asset++)
        {
            bool hasRoom = lower[asset] < double.PositiveInfinity && upper[asset] > double.NegativeInfinity;
            if (!hasRoom || costs[asset] < 0)
            {
                throw Unusable(model.Assets[asset], lower[asset], upper[asset], costs[asset]);
            }

            if (bases[asset].HasStopped)
            {
                lower[asset] = upper[asset] = holdings[asset];
            }
        }
    }

    private static ArgumentException Unusable(string asset, double minimum, double maximum, double cost) => new(
        cost < 0
            ? Invariant($"The cost of trading '{asset}' is {cost}. It must be at least 0.")
            : Invariant($"No weight of '{asset}' lies from {minimum} to {maximum}."));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteExposures(ModelState model, Exposures exposures)
    {
        MatrixSpan coefficients = program.Coefficients;
        ReadOnlySpan<(double Minimum, double Maximum, int Row)> ranges = _ranges.Span;
        for (int row = NetRow + 1; row < program.LinearRows; row++)
        {
            (program.RowLower[row], program.RowUpper[row], _) = ranges[_exposureOfRow[row]];
        }

        for (int asset = 0; asset < coefficients.Rows; asset++)
        {
            int listed = exposures.RowOf(model.Assets[asset]);
            foreach (ExposureColumn column in exposures.Layout)
            {
                if (ranges[column.ExposureOf(listed)].Row is not Unlimited and int row)
                {
                    coefficients[asset, row] = column.SizeOf(listed);
                }
            }
        }
    }
}
