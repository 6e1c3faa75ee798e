using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Gives a program one row for each exposure that has a limit, from a first row on.</summary>
internal sealed class ExposureRows(KinkedProgram program, int first)
{
    private const int Unlimited = -1;

    private readonly Buffer<(double Minimum, double Maximum)> _own = new(), _active = new();
    private readonly Buffer<int> _rowOfExposure = new();
    private readonly Buffer<(int Exposure, AllowedRange Range)> _rows = new();

    /// <summary>Works out each exposure's ranges, and returns how many need a row.</summary>
    public int Choose(RebalanceProblem problem)
    {
        if (problem.Exposures is not Exposures exposures)
        {
            return problem.Limits.Count + problem.ActiveLimits.Count == 0
                && double.IsInfinity(Math.Min(problem.MaximumExposure, problem.MaximumActiveExposure))
                ? 0
                : throw new ArgumentException("Limits on exposures need the exposures themselves.", nameof(problem));
        }

        int count = exposures.Names.Count, rows = 0;
        Span<(double Minimum, double Maximum)> own = _own.Resize(count), active = _active.Resize(count);
        Gather(problem.Limits, problem.MaximumExposure, exposures, own, nameof(problem.Limits));
        Gather(problem.ActiveLimits, problem.MaximumActiveExposure, exposures, active, nameof(problem.ActiveLimits));
        _rowOfExposure.Resize(count).Fill(Unlimited);
        _rows.Resize(count);
        for (int exposure = 0; exposure < count; exposure++)
        {
            AllowedRange range = new(own[exposure], active[exposure], Benchmark: 0);
            if (double.IsFinite(range.Lower) || double.IsFinite(range.Upper))
            {
                (_rowOfExposure[exposure], _rows[rows]) = (first + rows, (exposure, range));
                rows++;
            }
        }

        return rows;
    }

    /// <summary>Fills the chosen rows. The program's centre must already be the benchmark.</summary>
    public void Write(ModelState model, Exposures exposures, bool isSoft)
    {
        WriteCoefficients(model, exposures);
        for (int row = first; row < program.LinearRows; row++)
        {
            ref AllowedRange range = ref _rows[row - first].Range;
            if (double.IsFinite(range.Active.Minimum) || double.IsFinite(range.Active.Maximum))
            {
                double benchmark = TensorPrimitives.Dot<double>(program.Coefficients.Column(row), program.Centre);
                range = range with { Benchmark = benchmark };
            }

            // Between two soft limits that cross, the sum of their breaches is the same everywhere, and least.
            (double lower, double upper) = (range.Lower, range.Upper);
            (program.RowLower[row], program.RowUpper[row]) = isSoft && lower > upper ? (upper, lower) : (lower, upper);
            program.IsSoft[row] = isSoft;
        }
    }

    public RebalanceLimit LimitOf(Exposures exposures, int row, bool isUpper)
    {
        (int exposure, AllowedRange range) = _rows[row - first];
        return isUpper
            ? range.Ceiling(RebalanceLimitKind.MaximumExposure, exposures.Names[exposure])
            : range.Floor(RebalanceLimitKind.MinimumExposure, exposures.Names[exposure]);
    }

    private static void Gather(
        IReadOnlyList<ExposureLimit> limits,
        double otherwise,
        Exposures exposures,
        Span<(double Minimum, double Maximum)> ranges,
        string name)
    {
        ranges.Fill((double.NaN, double.NaN));
        for (int k = 0; k < limits.Count; k++)
        {
            ExposureLimit limit = limits[k];
            ref var range = ref ranges[limit.IndexIn(exposures, name)];
            range = (double.MaxNumber(range.Minimum, limit.Minimum), double.MinNumber(range.Maximum, limit.Maximum));
        }

        foreach (ref var range in ranges)
        {
            range = double.IsNaN(range.Minimum) ? (0 - otherwise, otherwise) : range;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteCoefficients(ModelState model, Exposures exposures)
    {
        MatrixSpan coefficients = program.Coefficients;
        ReadOnlySpan<int> rows = _rowOfExposure.Span;
        for (int asset = 0; asset < coefficients.Rows; asset++)
        {
            int listed = exposures.RowOf(model.Assets[asset]);
            foreach (ExposureColumn column in exposures.Layout)
            {
                if (rows[column.ExposureOf(listed)] is not Unlimited and int row)
                {
                    coefficients[asset, row] = column.SizeOf(listed);
                }
            }
        }
    }
}
