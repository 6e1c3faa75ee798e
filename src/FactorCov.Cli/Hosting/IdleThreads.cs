using System.Runtime.InteropServices;

namespace FactorCov.Cli;

/// <summary>
/// Keeps OpenBLAS from starting a spinning thread on every core when it is loaded. The back end never uses them, and
/// unlike the library, the tool owns its process.
/// </summary>
internal static class IdleThreads
{
    public static void Prevent()
    {
        // On Unix the runtime keeps a copy of the environment, whose changes native code does not see.
        if (!OperatingSystem.IsWindows())
        {
            _ = setenv([.. "OPENBLAS_NUM_THREADS\0"u8], [.. "1\0"u8], overwrite: 0);
        }
    }

    [DllImport("libc")]
    private static extern int setenv(byte[] name, byte[] value, int overwrite);
}
