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
    private const int NetRow = 0;

    private readonly ExposureRows _exposures = new(program, first: NetRow + 1);
    private readonly Buffer<AssetStatus> _statuses = new();

    // The columns are the least and greatest weight, and then the same for the active weight.
    private readonly Matrix _ranges = new();

    /// <summary>Each asset's status when the program was written. It may have been declared otherwise since.</summary>
    public ReadOnlySpan<AssetStatus> Statuses => _statuses.Span;

    /// <summary>Checks the problem, and fills the program. Its bounds may cross.</summary>
    public void Write(ModelState model, RebalanceProblem problem)
    {
        if (problem.HasActiveLimits && problem.Benchmark.IsEmpty)
        {
            throw new ArgumentException("Limits on active weights and exposures need a benchmark.", nameof(problem));
        }

        program.Reset(model.Assets.Count, 1 + _exposures.Choose(problem));
        (program.Curvature, program.Weight, program.Radius) =
            (model.AsMatrix(), problem.RiskAversion, problem.MaximumVolatility);
        CopyFinite(problem.ExpectedReturns, 0, program.Linear, model, nameof(problem.ExpectedReturns));
        TensorPrimitives.Negate(program.Linear, program.Linear);
        CopyFinite(problem.Benchmark, 0, program.Centre, model, nameof(problem.Benchmark));
        CopyFinite(problem.Holdings, 0, program.Anchor, model, nameof(problem.Holdings));
        CopyCharges(problem.Costs, problem.Cost, program.Kinks, model, nameof(problem.Costs), "cost of trading");
        TensorPrimitives.Divide(program.Kinks, problem.HoldingPeriod, program.Kinks);
        CopyCharges(problem.BorrowFees, 0, program.Hinges, model, nameof(problem.BorrowFees), "fee for borrowing");
        WriteBounds(model, problem);
        ApplyStatuses(model, problem);

        program.Coefficients.Column(NetRow).Fill(1);
        program.RowLower[NetRow] = Math.Max(problem.MinimumNet, problem.Net ?? double.NegativeInfinity);
        program.RowUpper[NetRow] = Math.Min(problem.MaximumNet, problem.Net ?? double.PositiveInfinity);
        (program.RowUpper[program.SizeRow], program.RowUpper[program.DistanceRow]) =
            (problem.MaximumGross, problem.MaximumTurnover);
        program.IsSoft[program.SizeRow] = problem.Softens(SoftLimits.Gross);
        program.IsSoft[program.DistanceRow] = problem.Softens(SoftLimits.Turnover);
        program.IsRadiusSoft = problem.Softens(SoftLimits.Volatility);
        if (program.LinearRows > 1)
        {
            _exposures.Write(model, problem.Exposures!, problem.Softens(SoftLimits.Exposures));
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

    /// <summary>The limit that is one side of a bound, numbered as the program's are. It has no price yet.</summary>
    public RebalanceLimit LimitOf(ModelState model, RebalanceProblem problem, int bound, bool isUpper)
    {
        int row = bound - program.Variables;
        double value = isUpper ? program.Upper[bound] : program.Lower[bound];
        return row < 0 && Statuses[bound] == AssetStatus.Halted && value == program.Anchor[bound]
                ? new(RebalanceLimitKind.Stopped, model.Assets[bound], value, 0)
            : row < 0 ? WeightLimitOf(model, bound, isUpper)
            : row == NetRow && value == problem.Net ? new(RebalanceLimitKind.Net, null, value, 0)
            : row == NetRow && isUpper ? new(RebalanceLimitKind.MaximumNet, null, value, 0)
            : row == NetRow ? new(RebalanceLimitKind.MinimumNet, null, value, 0)
            : row == program.SizeRow ? new(RebalanceLimitKind.MaximumGross, null, value, 0)
            : row == program.DistanceRow ? new(RebalanceLimitKind.MaximumTurnover, null, value, 0)
            : _exposures.LimitOf(problem.Exposures!, row, isUpper);
    }

    /// <summary>One side of the range that the problem gives an asset, whether or not it can trade.</summary>
    public RebalanceLimit WeightLimitOf(ModelState model, int asset, bool isUpper)
    {
        MatrixView ends = _ranges.View;
        AllowedRange range =
            new((ends[asset, 0], ends[asset, 1]), (ends[asset, 2], ends[asset, 3]), program.Centre[asset]);
        return isUpper
            ? range.Ceiling(RebalanceLimitKind.MaximumWeight, model.Assets[asset])
            : range.Floor(RebalanceLimitKind.MinimumWeight, model.Assets[asset]);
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

    private static void CopyCharges(
        ReadOnlyMemory<double> given, double otherwise, Span<double> target, ModelState model, string name, string noun)
    {
        CopyFinite(given, otherwise, target, model, name);
        if (!given.IsEmpty && TensorPrimitives.IndexOfMin<double>(target) is int asset && target[asset] < 0)
        {
            throw new ArgumentException(
                Invariant($"The {noun} '{model.Assets[asset]}' is {target[asset]}. It must be at least 0."));
        }
    }

    private static bool HasRoom(double minimum, double maximum) =>
        minimum < double.PositiveInfinity && maximum > double.NegativeInfinity;

    private static ArgumentException NoRoom(string noun, string asset, double minimum, double maximum) =>
        new(Invariant($"No {noun} of '{asset}' lies from {minimum} to {maximum}."));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteBounds(ModelState model, RebalanceProblem problem)
    {
        MatrixSpan ends = _ranges.Resize(program.Variables, 4);
        Span<double> least = ends.Column(0), most = ends.Column(1), under = ends.Column(2), over = ends.Column(3);
        Span<double> lower = program.Lower, upper = program.Upper, benchmark = program.Centre;
        Copy(problem.MinimumWeights, problem.MinimumWeight, least, nameof(problem.MinimumWeights));
        Copy(problem.MaximumWeights, problem.MaximumWeight, most, nameof(problem.MaximumWeights));
        Copy(problem.MinimumActiveWeights, -problem.MaximumActiveWeight, under, nameof(problem.MinimumActiveWeights));
        Copy(problem.MaximumActiveWeights, problem.MaximumActiveWeight, over, nameof(problem.MaximumActiveWeights));
        for (int asset = 0; asset < least.Length; asset++)
        {
            if (!HasRoom(least[asset], most[asset]))
            {
                throw NoRoom("weight", model.Assets[asset], least[asset], most[asset]);
            }

            if (!HasRoom(under[asset], over[asset]))
            {
                throw NoRoom("active weight", model.Assets[asset], under[asset], over[asset]);
            }

            lower[asset] = double.MaxNative(benchmark[asset] + under[asset], least[asset]);
            upper[asset] = double.MinNative(benchmark[asset] + over[asset], most[asset]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyStatuses(ModelState model, RebalanceProblem problem)
    {
        Span<AssetStatus> statuses = _statuses.Resize(program.Variables);
        for (int asset = 0; asset < statuses.Length; asset++)
        {
            statuses[asset] = model.StatusOf(asset);
            if (statuses[asset] == AssetStatus.Cash)
            {
                // Cash is the other side of each trade, and not a trade or a position of its own.
                program.Counted[asset] = 0;
                program.Kinks[asset] = problem.Costs.IsEmpty ? 0 : program.Kinks[asset];
            }
            else if (statuses[asset] == AssetStatus.Halted)
            {
                // A holding is stuck, whatever its bounds. But to demand one in an asset that has never traded is a
                // conflict, which the bounds show by crossing.
                double holding = program.Anchor[asset];
                bool isNew = holding == 0 && model.Bases[asset].Returns == 0;
                program.Lower[asset] = isNew ? Math.Max(0, _ranges.View[asset, 0]) : holding;
                program.Upper[asset] = isNew ? Math.Min(0, _ranges.View[asset, 1]) : holding;
            }
        }
    }
}
