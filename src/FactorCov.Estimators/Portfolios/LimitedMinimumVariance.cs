using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Minimises w' Sigma w over weights that sum to 1 and lie within limits, by a primal active-set method.
/// </summary>
/// <remarks>
/// Each round finds the best step for the free assets. If it is feasible, every held asset that would rather move is
/// released. If not, the step is projected onto the limits, which can stop many assets at once; where that does not
/// lower the variance, it goes only as far as the first limit. The variance never rises, and the answer is accepted
/// only when the optimality conditions hold: (Sigma w)_i is the same for all free assets, no lower for those at the
/// minimum, and no higher for those at the maximum.
/// </remarks>
internal readonly ref struct LimitedMinimumVariance(ModelState model, double minimum, double maximum, Workspace scratch)
{
    private const double Tolerance = 1e-9;

    private readonly Span<double> _weights =
        scratch.Take(model.Assets.Count, Math.Min(maximum, Math.Max(minimum, 1.0 / model.Assets.Count)));
    private readonly Span<double> _free = scratch.Take(model.Assets.Count, 1.0);
    private readonly Span<double> _gradient = scratch.Take<double>(model.Assets.Count);
    private readonly Span<double> _step = scratch.Take<double>(model.Assets.Count);
    private readonly Span<double> _trial = scratch.Take<double>(model.Assets.Count);

    /// <summary>Writes the weights and returns the largest breach of the optimality conditions.</summary>
    public double Solve(Span<double> destination)
    {
        model.Multiply(_weights, _gradient, scratch);
        for (int round = 0; round < 200 + (10 * _weights.Length); round++)
        {
            double level = FindStep();
            bool unhindered = Advance();
            model.Multiply(_weights, _gradient, scratch);
            if (unhindered && Release(level) is double breach && breach <= Tolerance)
            {
                _weights.CopyTo(destination);
                return breach;
            }
        }

        throw new InvalidOperationException(
            "The weights did not meet their optimality conditions: the model is too close to singular. "
            + "Raise its eigenvalue floor.");
    }

    /// <summary>
    /// Finds the step to the best weights of the free assets, and returns their common (Sigma w)_i there.
    /// </summary>
    private double FindStep()
    {
        using Workspace.Frame frame = scratch.Enter();
        FreeAssetSystem system = new(model, _free, scratch);
        _free.CopyTo(_trial);
        ConjugateGradient.Solve(system, _trial, tolerance: 1e-12, mostIterations: 2000, scratch);

        // Solving for the distance from the current level, not the gradient itself, makes repeated rounds refine.
        double total = TensorPrimitives.Sum(_trial), level = TensorPrimitives.Dot(_trial, _gradient) / total;
        TensorPrimitives.Subtract(level, _gradient, _step);
        TensorPrimitives.Multiply(_step, _free, _step);
        ConjugateGradient.Solve(system, _step, tolerance: 1e-12, mostIterations: 2000, scratch);
        double correction = (1 - TensorPrimitives.Sum(_weights) - TensorPrimitives.Sum(_step)) / total;
        TensorPrimitives.MultiplyAdd(_trial, correction, _step, _step);
        return level + correction;
    }

    /// <summary>Moves along the step. Returns whether it was taken whole.</summary>
    private bool Advance()
    {
        double reach = 1;
        for (int i = 0; i < _step.Length; i++)
        {
            reach = Math.Min(reach, Reach(i));
        }

        // A lone free asset has nowhere to go, and its step is rounding error.
        int free = (int)TensorPrimitives.Sum(_free);
        if (reach == 1 || free == 1)
        {
            TensorPrimitives.Add(_weights, _step, _weights);
            TensorPrimitives.Clamp(_weights, Math.Min(minimum, maximum), maximum, _weights);
            return true;
        }

        bool projected = TryProjectedStep(reach);
        for (int i = 0; i < _step.Length; i++)
        {
            double limit = _step[i] < 0 ? minimum : maximum;
            _weights[i] = projected ? _trial[i]
                : Reach(i) <= reach ? limit
                : Math.Min(maximum, Math.Max(minimum, _weights[i] + (reach * _step[i])));
            bool stopped =
                projected ? _weights[i] == minimum || _weights[i] == maximum : _weights[i] == limit && _step[i] != 0;
            if (stopped && _free[i] == 1 && free > 1)
            {
                (_free[i], free) = (0, free - 1);
            }
        }

        return false;
    }

    /// <summary>The share of the step at which an asset meets its limit.</summary>
    private double Reach(int asset) =>
        _step[asset] == 0
            ? double.PositiveInfinity
            : ((_step[asset] < 0 ? minimum : maximum) - _weights[asset]) / _step[asset];

    private bool TryProjectedStep(double reach)
    {
        double variance = TensorPrimitives.Dot(_weights, _gradient);
        for (double length = 1; length > Math.Max(reach, 0.01); length /= 2)
        {
            TensorPrimitives.MultiplyAdd(_step, length, _weights, _trial);
            Project();
            if (model.QuadraticForm(_trial, scratch) < variance * (1 - 1e-12))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Moves the trial's free weights to the nearest that are feasible, with distance in units of volatility. Each pass
    /// spreads the shortfall over them, then pins those on whichever side overshoots more; they stay pinned in the
    /// answer.
    /// </summary>
    private void Project()
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> give = scratch.Take<double>(_trial.Length);
        TensorPrimitives.Divide(_free, model.Variances.Span, give);
        for (double total; (total = TensorPrimitives.Sum(give)) > 0;)
        {
            TensorPrimitives.MultiplyAdd(give, (1 - TensorPrimitives.Sum(_trial)) / total, _trial, _trial);
            double below = 0, above = 0;
            foreach (double weight in _trial)
            {
                (below, above) = (below + Math.Max(0, minimum - weight), above + Math.Max(0, weight - maximum));
            }

            if (below + above == 0)
            {
                return;
            }

            for (int i = 0; i < _trial.Length; i++)
            {
                if (below >= above ? _trial[i] < minimum : _trial[i] > maximum)
                {
                    (_trial[i], give[i]) = (below >= above ? minimum : maximum, 0);
                }
            }
        }
    }

    /// <summary>
    /// Frees the held assets that breach the optimality conditions, and returns the largest breach of all.
    /// </summary>
    private double Release(double level)
    {
        double volatility = Math.Sqrt(TensorPrimitives.Dot(_weights, _gradient)), worst = 0;
        for (int i = 0; i < _weights.Length; i++)
        {
            double excess = (_gradient[i] - level) / (volatility * Math.Sqrt(model.Variances[i]));
            double breach = Math.Max(_weights[i] > minimum ? excess : 0, _weights[i] < maximum ? -excess : 0);
            _free[i] = breach > Tolerance ? 1 : _free[i];
            worst = Math.Max(worst, breach);
        }

        return worst;
    }
}
