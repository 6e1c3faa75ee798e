using FactorCov.Kernels;

namespace FactorCov.Native;

/// <summary>Opening a model, and its parts in and out.</summary>
internal static class ModelCalls
{
    [Export("fc_model_load")]
    public static void Load(string path, out FactorModel model) => model = FactorModel.Load(path, DenseBackend.Managed);

    [Export("fc_model_load_bytes")]
    public static void LoadBytes(ReadOnlySpan<byte> bytes, out FactorModel model) =>
        model = FactorModel.Load(Borrowed.Stream(bytes), DenseBackend.Managed);

    [Export("fc_model_describe")]
    public static void Describe(FactorModel model, SizedOut<CModelInfo> info) => info.Write(new()
    {
        Assets = model.Assets.Count,
        Factors = model.Factors.Count,
        ObservedFactors = model.ObservedFactors,
        Pairs = model.Diagnostics.KeptPairs,
        Days = model.Diagnostics.Observations,
        Forecast = model.Diagnostics.ForecastHorizon ?? 0,
        IsInvertible = model.IsInvertible ? 1 : 0,
        DegreesOfFreedom = model.Diagnostics.TailDegreesOfFreedom ?? double.PositiveInfinity,
    });

    /// <summary>Every matrix but the loadings is symmetric, and so the same in both layouts.</summary>
    [Export("fc_model_copy")]
    public static void Copy(FactorModel model, Part part, Layout layout, Span<double> values)
    {
        (int assets, int factors) = (model.Assets.Count, model.Factors.Count);
        Check.Length(values, part switch
        {
            Part.Covariance or Part.Precision => (long)assets * assets,
            Part.Loadings => (long)assets * factors,
            Part.FactorCovariance => (long)factors * factors,
            _ => assets,
        });
        switch (part)
        {
            case Part.Covariance: model.CopyCovarianceTo(values); break;
            case Part.Precision: model.CopyPrecisionTo(values); break;
            case Part.FactorCovariance: model.FactorCovariance.CopyTo(values); break;
            case Part.Variances: model.AssetVariances.CopyTo(values); break;
            case Part.ResidualVariances: model.ResidualVariances.CopyTo(values); break;
            case Part.Intercepts: model.Intercepts.CopyTo(values); break;
            case Part.Loadings when layout == Layout.RowMajor:
                model.State.Loadings.View.TransposeTo(new MatrixSpan(values, factors, assets));
                break;
            case Part.Loadings: model.State.Loadings.View.CopyTo(new MatrixSpan(values, assets, factors)); break;
        }
    }

    [Export("fc_model_pairs")]
    public static void Pairs(FactorModel model, ListOut<CPair> pairs)
    {
        ReadOnlySpan<SparseSymmetric.Entry> entries = model.State.Residual.Entries;
        pairs.Take(entries.Length, out Span<CPair> room);
        for (int k = 0; k < room.Length; k++)
        {
            room[k] = new CPair { Asset = entries[k].Row, Other = entries[k].Column, Covariance = entries[k].Value };
        }
    }

    [Export("fc_model_states")]
    public static void States(FactorModel model, Span<AssetState> states)
    {
        Check.Length(states.Length, model.Assets.Count, nameof(states));
        for (int asset = 0; asset < states.Length; asset++)
        {
            states[asset] = (AssetState)model.StatusOf(asset);
        }
    }

    [Export("fc_model_from_parts")]
    public static void FromParts(
        string[] assets,
        string[] factors,
        Layout layout,
        ReadOnlySpan<double> loadings,
        ReadOnlySpan<double> factorCovariance,
        ReadOnlySpan<double> residualVariances,
        ReadOnlySpan<CPair> pairs,
        double degreesOfFreedom,
        out FactorModel model)
    {
        Check.Length(loadings, (long)assets.Length * factors.Length);
        Check.Length(factorCovariance, (long)factors.Length * factors.Length);
        Check.Length(residualVariances, assets.Length);
        ModelParts parts = new()
        {
            Assets = assets,
            Factors = factors,
            Loadings = Rows(loadings, assets.Length, factors.Length, layout),
            FactorCovariance = Rows(factorCovariance, factors.Length, factors.Length, layout),
            ResidualVariances = residualVariances.ToArray(),
            ResidualCovariances = [.. pairs.ToArray().Select(pair => (pair.Asset, pair.Other, pair.Covariance))],
            TailDegreesOfFreedom = Arguments.UnlessInfinite(degreesOfFreedom),
        };
        model = FactorModel.FromParts(parts, DenseBackend.Managed);
    }

    private static double[][] Rows(ReadOnlySpan<double> values, int rows, int columns, Layout layout)
    {
        double[][] all = [.. Enumerable.Range(0, rows).Select(_ => new double[columns])];
        for (int k = 0; k < values.Length; k++)
        {
            (int row, int column) = layout == Layout.RowMajor ? (k / columns, k % columns) : (k % rows, k / rows);
            all[row][column] = values[k];
        }

        return all;
    }
}
