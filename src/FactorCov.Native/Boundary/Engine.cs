using System.Runtime;
using System.Runtime.InteropServices;

namespace FactorCov.Native;

/// <summary>
/// This copy of the library, and its tie to the loader. The child of a fork loads another copy, which shares nothing
/// with this one.
/// </summary>
internal static unsafe class Engine
{
    private static delegate* unmanaged<byte*, nuint, void> _setError;

    /// <summary>Not 0, and different in a child from each of its forebears. Every handle carries it.</summary>
    public static byte Epoch { get; private set; }

    /// <summary>Mixed into the ids of models, which count from 1 in every process.</summary>
    public static long Salt { get; private set; }

    /// <summary>The loader's first call, which also starts the runtime.</summary>
    [UnmanagedCallersOnly(EntryPoint = "factorcov_start")]
    public static void Start(byte epoch, delegate* unmanaged<byte*, nuint, void> setError)
    {
        // A background collector would be one more thread in the host. It is turned off here and not in the build,
        // since a runtime that is built without one crashes when its heap's range is full.
        GCSettings.LatencyMode = GCLatencyMode.Batch;
        _setError = setError;
        (Epoch, Salt) = (epoch, Random.Shared.NextInt64());
    }

    /// <summary>Sets what <c>fc_error</c> returns on this thread.</summary>
    public static void Tell(ReadOnlySpan<byte> message)
    {
        fixed (byte* text = message)
        {
            _setError(text, (nuint)message.Length);
        }
    }
}
