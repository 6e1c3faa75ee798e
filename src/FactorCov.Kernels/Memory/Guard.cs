using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>The checks that stand between callers and pointer arithmetic. They run in every build.</summary>
internal static class Guard
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void That(
        [DoesNotReturnIf(false)] bool condition, [CallerArgumentExpression(nameof(condition))] string expected = "")
    {
        if (!condition)
        {
            Throw(expected);
        }
    }

    [DoesNotReturn]
    private static void Throw(string expected) => throw new ArgumentException($"A kernel expected {expected}.");
}
