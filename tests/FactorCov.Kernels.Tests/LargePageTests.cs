using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FactorCov.Kernels.Tests;

public class LargePageTests
{
    [Fact]
    public void The_advice_ends_with_the_array()
    {
        (long address, bool wasAdvised) = AllocateAndDrop();
        GC.Collect();
        GC.WaitForPendingFinalizers();
        Assert.Equal((LargePages.AreWanted(), false), (wasAdvised, IsAdvised(address)));
    }

    [Fact]
    public void A_host_can_turn_it_off()
    {
        AppContext.SetSwitch("FactorCov.LargePages", false);
        GC.Collect();
        GC.WaitForPendingFinalizers();
        bool wasAdvised = AllocateAndDrop().WasAdvised;
        AppContext.SetSwitch("FactorCov.LargePages", true);
        Assert.False(wasAdvised);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (long Address, bool WasAdvised) AllocateAndDrop()
    {
        byte[] items = LargePages.Allocate<byte>(16 << 20);
        long address = Marshal.UnsafeAddrOfPinnedArrayElement(items, items.Length / 2);
        bool wasAdvised = IsAdvised(address);
        GC.KeepAlive(items);
        return (address, wasAdvised);
    }

    /// <summary>Whether the kernel's own list of mappings flags the address.</summary>
    private static bool IsAdvised(long address)
    {
        bool isWithin = false;
        string[] lines = OperatingSystem.IsLinux() ? File.ReadAllLines("/proc/self/smaps") : [];
        foreach (string[] words in lines.Select(line => line.Split(' ')))
        {
            if (words[0].Split('-') is [string from, string to])
            {
                isWithin = Hexadecimal(from) <= (ulong)address && (ulong)address < Hexadecimal(to);
            }
            else if (isWithin && words[0] == "VmFlags:")
            {
                return words.Contains("hg");
            }
        }

        return false;
    }

    private static ulong Hexadecimal(string text) =>
        ulong.Parse(text, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
}
