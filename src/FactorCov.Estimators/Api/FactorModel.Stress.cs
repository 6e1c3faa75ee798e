using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

// Every asset's move under shocks. A portfolio's profit is the sum of its weights times these.
public sealed partial class FactorModel
{
    /// <summary>Writes every asset's move under shocks to factors, named exposures and single assets.</summary>
    /// <param name="shocks">The shocks, each target at most once.</param>
    /// <param name="kind">Whether the rest follows or stands still. The two can differ even in sign.</param>
    /// <param name="destination">Receives p moves.</param>
    /// <param name="exposures">Needed only for a shock to one of them.</param>
    /// <exception cref="ArgumentException">
    /// A name is unknown or repeated, or a correlated shock is to something riskless or fixed by the others.
    /// </exception>
    public void Stress(
        ReadOnlySpan<Shock> shocks, StressKind kind, Span<double> destination, Exposures? exposures = null)
    {
        Check.Length(destination, State.Assets.Count);
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<(ShockTarget Target, int Index)> targets = scratch.Take<(ShockTarget, int)>(shocks.Length);
        for (int k = 0; k < shocks.Length; k++)
        {
            targets[k] = (shocks[k].Target, Locate(shocks[k], exposures, nameof(shocks)));
            if (targets[..k].Contains(targets[k]))
            {
                throw new ArgumentException($"'{shocks[k].Name}' is shocked twice.", nameof(shocks));
            }
        }

        Span<double> moves = scratch.Take(destination.Length, 0.0);
        switch (kind)
        {
            case StressKind.Correlated:
                Spread(shocks, targets, exposures, moves, scratch);
                break;
            case StressKind.Isolated:
                Isolate(shocks, targets, exposures, moves, scratch);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(kind), "There is no such kind of stress.");
        }

        moves.CopyTo(destination);
    }

    /// <summary>
    /// Writes every asset's expected move, given shocks to some factors. The other factors move as their covariance
    /// with those implies: the result is B F_:s inv(F_ss) shocks. <see cref="Stress"/> can also hold them still.
    /// </summary>
    /// <param name="factors">The indices s of the shocked factors, each at most once.</param>
    /// <param name="shocks">Their moves, in the factors' own units.</param>
    /// <param name="destination">Receives p moves.</param>
    public void ExpectedMoves(ReadOnlySpan<int> factors, ReadOnlySpan<double> shocks, Span<double> destination)
    {
        ModelState state = State;
        Check.Sparse(factors, shocks, state.Factors);
        Check.Length(destination, state.Assets.Count);
        using Workspace.Frame frame = Scratch.Enter();
        Conditions conditions = new(state, factors.Length, onFactorsAlone: true, Scratch);
        for (int k = 0; k < factors.Length; k++)
        {
            if (!conditions.TryFixFactor(factors[k], shocks[k]))
            {
                throw new ArgumentException(
                    $"Factor '{state.Factors[factors[k]]}' is shocked twice, or is fixed by the other shocks.",
                    nameof(factors));
            }
        }

        conditions.CopyExpectedMovesTo(destination);
    }

    private int Locate(Shock shock, Exposures? exposures, string parameter)
    {
        if (!double.IsFinite(shock.Move))
        {
            throw Check.NotFinite(shock.Move, shock.Name, parameter);
        }

        return shock.Target switch
        {
            ShockTarget.Factor when IndexOfFactor(shock.Name) is >= 0 and int factor => factor,
            ShockTarget.Factor => throw new ArgumentException(
                $"There is no factor '{shock.Name}'. There are {NameLists.Some(Factors)}.", parameter),
            ShockTarget.Asset when IndexOf(shock.Name) is >= 0 and int asset => asset,
            ShockTarget.Asset => throw new ArgumentException($"Asset '{shock.Name}' is not in the model.", parameter),
            ShockTarget.Exposure => exposures?.Require(shock.Name, parameter)
                ?? throw new ArgumentException($"A shock to '{shock.Name}' needs the exposures.", parameter),
            _ => throw new ArgumentException($"The shock to '{shock.Name}' has no such target.", parameter),
        };
    }

    private void Spread(
        ReadOnlySpan<Shock> shocks,
        ReadOnlySpan<(ShockTarget Target, int Index)> targets,
        Exposures? exposures,
        Span<double> moves,
        Workspace scratch)
    {
        Conditions conditions = new(State, shocks.Length, onFactorsAlone: false, scratch);
        Span<double> portfolio = scratch.Take<double>(moves.Length);
        for (int k = 0; k < shocks.Length; k++)
        {
            (ShockTarget target, int index) = targets[k];
            if (target != ShockTarget.Factor)
            {
                State.Inverse.RequireSemidefinite();
                WriteMeasuringPortfolio(target, index, exposures, portfolio);
            }

            if (target == ShockTarget.Factor
                ? !conditions.TryFixFactor(index, shocks[k].Move)
                : !conditions.TryFixPortfolio(portfolio, shocks[k].Move))
            {
                throw new ArgumentException(
                    $"'{shocks[k].Name}' has no risk, or is fixed by the shocks before it, so nothing can follow from "
                    + "its move. Leave it out, or make the stress isolated.",
                    nameof(shocks));
            }
        }

        conditions.CopyExpectedMovesTo(moves);
    }

    private void Isolate(
        ReadOnlySpan<Shock> shocks,
        ReadOnlySpan<(ShockTarget Target, int Index)> targets,
        Exposures? exposures,
        Span<double> moves,
        Workspace scratch)
    {
        Span<double> values = scratch.Take<double>(moves.Length);
        for (int k = 0; k < shocks.Length; k++)
        {
            if (targets[k] is (not ShockTarget.Asset and var target, int index))
            {
                ReadOnlySpan<double> response =
                    target == ShockTarget.Factor ? Loadings(index) : WriteValues(exposures!, index, values);
                TensorPrimitives.MultiplyAdd(response, shocks[k].Move, moves, moves);
            }
        }

        for (int k = 0; k < shocks.Length; k++)
        {
            if (targets[k] is (ShockTarget.Asset, int asset))
            {
                moves[asset] = shocks[k].Move;
            }
        }
    }

    /// <summary>
    /// The portfolio whose return is the move of an asset or an exposure: a regression across assets.
    /// </summary>
    private void WriteMeasuringPortfolio(ShockTarget target, int index, Exposures? exposures, Span<double> weights)
    {
        if (target == ShockTarget.Asset)
        {
            weights.Clear();
            weights[index] = 1;
            return;
        }

        WriteValues(exposures!, index, weights);
        if (exposures!.LabelOf(index) is null && weights.ContainsAnyExcept(weights[0]))
        {
            TensorPrimitives.Subtract(weights, TensorPrimitives.Average(weights), weights);
        }

        TensorPrimitives.Divide(weights, TensorPrimitives.SumOfSquares(weights), weights);
    }

    private Span<double> WriteValues(Exposures exposures, int exposure, Span<double> values)
    {
        ExposureColumn column = exposures.OwnerOf(exposure);
        for (int asset = 0; asset < values.Length; asset++)
        {
            int row = exposures.RowOf(State.Assets[asset]);
            values[asset] = column.ExposureOf(row) == exposure ? column.SizeOf(row) : 0;
        }

        return values.ContainsAnyExcept(0.0) ? values : throw new ArgumentException(
            $"No asset of the model is exposed to '{exposures.Names[exposure]}', so a shock to it moves nothing.");
    }
}
