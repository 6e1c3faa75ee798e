using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>A positive-definite matrix that is known only by its products.</summary>
internal interface ILinearSystem
{
    /// <summary>result = A x.</summary>
    void Multiply(ReadOnlySpan<double> x, Span<double> result);

    /// <summary>result = inv(M) x, for a definite M that resembles A.</summary>
    void Precondition(ReadOnlySpan<double> x, Span<double> result);
}

/// <summary>
/// How an iterative solve ended. The residual is relative, in the norm of the preconditioner's inverse.
/// </summary>
internal readonly record struct Convergence(bool Converged, int Iterations, double Residual);

/// <summary>Preconditioned conjugate gradients.</summary>
internal static class ConjugateGradient
{
    /// <summary>Replaces a right side b by the solution of A x = b.</summary>
    public static Convergence Solve<TSystem>(
        TSystem system, Span<double> x, double tolerance, int mostIterations, Workspace scratch)
        where TSystem : ILinearSystem, allows ref struct
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> residual = scratch.Take<double>(x.Length), direction = scratch.Take<double>(x.Length);
        Span<double> work = scratch.Take<double>(x.Length);
        x.CopyTo(residual);
        x.Clear();
        system.Precondition(residual, direction);
        double start = TensorPrimitives.Dot(residual, direction), size = start;
        int iterations = 0;
        for (; size > tolerance * tolerance * start && iterations < mostIterations; iterations++)
        {
            system.Multiply(direction, work);
            double curvature = TensorPrimitives.Dot(direction, work);
            if (!(curvature > 0))
            {
                break;
            }

            TensorPrimitives.MultiplyAdd(direction, size / curvature, x, x);
            TensorPrimitives.MultiplyAdd(work, -size / curvature, residual, residual);
            system.Precondition(residual, work);
            double nextSize = TensorPrimitives.Dot(residual, work);
            TensorPrimitives.MultiplyAdd(direction, nextSize / size, work, direction);
            size = nextSize;
        }

        double relative = start == 0 ? 0 : Math.Sqrt(size / start);
        return new Convergence(relative <= tolerance, iterations, relative);
    }
}
