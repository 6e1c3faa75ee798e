using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Step 10. Puts the parts together, undoes the links, and writes the model.</summary>
internal sealed class Assembling
{
    private readonly SparseCongruence _congruence = new();

    public void Write(
        in ForecastSeries series,
        in Spreads spreads,
        Correlations correlations,
        in FactorRisk factors,
        AssetVariances variances,
        ReadOnlySpan<double> doubts,
        FitOptions options,
        ModelState model,
        WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        WriteBases(series, model);
        MatrixSpan loadings = Scaled(factors.Loadings, variances.Common, scratch);
        Span<double> deviations = scratch.Take<double>(doubts.Length), traces = scratch.Take<double>(doubts.Length);
        TensorPrimitives.Sqrt(variances.Specific, deviations);
        model.Residual.Assign(correlations.Matrix);
        model.Residual.Scale(deviations, offDiagonal: 1);
        model.Residual.AddToDiagonal(doubts);
        Undo(spreads.Found, loadings, model.Residual, scratch);
        Undo(series.Declared, loadings, model.Residual, scratch);

        // An exact hedge keeps a trace of its asset's variance, so that the matrix still inverts.
        model.Residual.Diagonal.CopyTo(traces);
        loadings.View.AddRowSquaresTo(traces);
        for (int asset = 0; asset < traces.Length; asset++)
        {
            traces[asset] = Math.Max(0, (Tuning.Trace * traces[asset]) - variances.Specific[asset] - doubts[asset]);
        }

        model.Residual.AddToDiagonal(traces);
        FactorNaming.Run(factors, loadings, series.All, model, team);
        model.Inverse.Analyze(options.MemoryBudget, scratch);
        Repair repair = correlations.Repair;
        model.Assemble(repair.EigenvalueAfter, options, team);
        FitReport.Write(series.All, options, ThresholdRule.Soft, Tuning.SoftConstant, repair.Omega, repair, model);
    }

    private static void WriteBases(in ForecastSeries series, ModelState model)
    {
        model.Assets.Resize(series.All.Assets);
        Span<RiskBasis> bases = model.Bases.Resize(series.All.Assets);
        for (int asset = 0; asset < bases.Length; asset++)
        {
            int returns = series.All.Histories[asset].Days;
            model.Assets[asset] = series.All.Name(asset);
            bases[asset] = new RiskBasis
            {
                Returns = returns,
                PeerShare = NewListings.PeerShare(returns, series.EnoughReturns),
                IsLinked = series.Declared.IsChild[asset],
            };
        }

        foreach ((int child, _) in series.Declared.KnownSpreads)
        {
            bases[child] = bases[child] with { PeerShare = 0 };
        }
    }

    /// <summary>A copy of the loadings whose rows have the given sums of squares.</summary>
    private static MatrixSpan Scaled(MatrixView loadings, ReadOnlySpan<double> variances, Workspace scratch)
    {
        MatrixSpan scaled = scratch.TakeMatrix(loadings.Rows, loadings.Columns);
        Span<double> scales = scratch.Take(loadings.Rows, 0.0);
        loadings.AddRowSquaresTo(scales);
        for (int asset = 0; asset < scales.Length; asset++)
        {
            scales[asset] = scales[asset] > 0 ? Math.Sqrt(variances[asset] / scales[asset]) : 0;
        }

        loadings.CopyTo(scaled);
        scaled.ScaleRows(scales);
        return scaled;
    }

    private void Undo(Links links, MatrixSpan loadings, SparseSymmetric residual, Workspace scratch)
    {
        for (int k = 0; k < loadings.Columns; k++)
        {
            links.ToAssets(loadings.Column(k));
        }

        _congruence.Apply(links.Terms, residual, scratch);
    }
}
