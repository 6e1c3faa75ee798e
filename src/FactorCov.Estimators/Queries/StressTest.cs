using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Every asset's move under shocks. A portfolio's profit is the sum of its weights times these.</summary>
internal readonly struct StressTest(ModelState model, Exposures? exposures)
{
    public void Run(ReadOnlySpan<Shock> shocks, StressKind kind, Span<double> destination)
    {
        Check.Length(destination, model.Assets.Count);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<Located> located = scratch.Take<Located>(shocks.Length);
        for (int k = 0; k < shocks.Length; k++)
        {
            located[k] = new Located(shocks[k].Target, IndexOf(shocks[k], nameof(shocks)));
            if (located[..k].Contains(located[k]))
            {
                throw new ArgumentException($"'{shocks[k].Name}' is shocked twice.", nameof(shocks));
            }
        }

        Span<double> moves = kind switch
        {
            StressKind.Correlated => CorrelatedMoves(shocks, located, scratch),
            StressKind.Isolated => IsolatedMoves(shocks, located, scratch),
            _ => throw new ArgumentOutOfRangeException(nameof(kind), "There is no such kind of stress."),
        };
        moves.CopyTo(destination);
    }

    public void ExpectedMoves(ReadOnlySpan<int> factors, ReadOnlySpan<double> shocks, Span<double> destination)
    {
        Check.Sparse(factors, shocks, model.Factors);
        Check.Length(destination, model.Assets.Count);
        using Workspace.Frame scratch = Workspace.Borrow();
        Conditions conditions = new(model, factors.Length, onFactorsAlone: true, scratch);
        for (int k = 0; k < factors.Length; k++)
        {
            if (!conditions.TryFixFactor(factors[k], shocks[k]))
            {
                throw new ArgumentException(
                    $"Factor '{model.Factors[factors[k]]}' is shocked twice, or is fixed by the other shocks.",
                    nameof(factors));
            }
        }

        conditions.CopyExpectedMovesTo(destination);
    }

    private int IndexOf(Shock shock, string parameter)
    {
        if (!double.IsFinite(shock.Move))
        {
            throw Check.NotFinite(shock.Move, shock.Name, parameter);
        }

        return shock.Target switch
        {
            ShockTarget.Factor when model.Factors.IndexOf(shock.Name) is >= 0 and int factor => factor,
            ShockTarget.Factor => throw new ArgumentException(
                $"There is no factor '{shock.Name}'. There are {NameList.Some(model.Factors)}.", parameter),
            ShockTarget.Asset when model.Assets.IndexOf(shock.Name) is >= 0 and int asset => asset,
            ShockTarget.Asset => throw new ArgumentException($"Asset '{shock.Name}' is not in the model.", parameter),
            ShockTarget.Exposure => exposures?.Require(shock.Name, parameter)
                ?? throw new ArgumentException($"A shock to '{shock.Name}' needs the exposures.", parameter),
            _ => throw new ArgumentException($"The shock to '{shock.Name}' has no such target.", parameter),
        };
    }

    private Span<double> CorrelatedMoves(ReadOnlySpan<Shock> shocks, ReadOnlySpan<Located> located, Workspace scratch)
    {
        Conditions conditions = new(model, shocks.Length, onFactorsAlone: false, scratch);
        Span<double> weights = scratch.Take<double>(model.Assets.Count), moves = scratch.Take<double>(weights.Length);
        for (int k = 0; k < shocks.Length; k++)
        {
            bool isFree = located[k].Target == ShockTarget.Factor
                ? conditions.TryFixFactor(located[k].Index, shocks[k].Move)
                : conditions.TryFixPortfolio(MeasuringPortfolio(located[k], weights), shocks[k].Move);
            if (!isFree)
            {
                throw new ArgumentException(
                    $"'{shocks[k].Name}' has no risk, or is fixed by the shocks before it, so nothing can follow from "
                    + "its move. Leave it out, or make the stress isolated.",
                    nameof(shocks));
            }
        }

        conditions.CopyExpectedMovesTo(moves);
        return moves;
    }

    private Span<double> IsolatedMoves(ReadOnlySpan<Shock> shocks, ReadOnlySpan<Located> located, Workspace scratch)
    {
        Span<double> values = scratch.Take<double>(model.Assets.Count), moves = scratch.Take(values.Length, 0.0);
        for (int k = 0; k < shocks.Length; k++)
        {
            if (located[k] is (not ShockTarget.Asset and var target, int index))
            {
                ReadOnlySpan<double> response =
                    target == ShockTarget.Factor ? model.Loadings.Column(index) : ValuesOf(index, values);
                TensorPrimitives.MultiplyAdd(response, shocks[k].Move, moves, moves);
            }
        }

        for (int k = 0; k < shocks.Length; k++)
        {
            if (located[k] is (ShockTarget.Asset, int asset))
            {
                moves[asset] = shocks[k].Move;
            }
        }

        return moves;
    }

    /// <summary>The portfolio whose return is the move of an asset, or of an exposure as a regression slope.</summary>
    private Span<double> MeasuringPortfolio(Located shock, Span<double> weights)
    {
        model.Inverse.RequireSemidefinite();
        if (shock.Target == ShockTarget.Asset)
        {
            weights.Clear();
            weights[shock.Index] = 1;
            return weights;
        }

        ValuesOf(shock.Index, weights);
        if (exposures!.LabelOf(shock.Index) is null && weights.ContainsAnyExcept(weights[0]))
        {
            TensorPrimitives.Subtract(weights, TensorPrimitives.Average(weights), weights);
        }

        TensorPrimitives.Divide(weights, TensorPrimitives.SumOfSquares(weights), weights);
        return weights;
    }

    private Span<double> ValuesOf(int exposure, Span<double> values)
    {
        ExposureColumn column = exposures!.OwnerOf(exposure);
        for (int asset = 0; asset < values.Length; asset++)
        {
            int row = exposures.RowOf(model.Assets[asset]);
            values[asset] = column.ExposureOf(row) == exposure ? column.SizeOf(row) : 0;
        }

        return values.ContainsAnyExcept(0.0) ? values : throw new ArgumentException(
            $"No asset of the model is exposed to '{exposures.Names[exposure]}', so a shock to it moves nothing.");
    }

    private readonly record struct Located(ShockTarget Target, int Index);
}
