using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace FactorCov.Kernels.Tests;

/// <summary>
/// The integer screen. One that ruled nothing out would give the right pairs too, so its sums are checked themselves.
/// </summary>
public class ScreenTests
{
    private readonly Random _random = new(9);

    [Fact]
    public void Both_x86_and_Arm_can_screen() =>
        Assert.Equal(Ssse3.IsSupported || AdvSimd.Arm64.IsSupported, KernelSet.Widest.CanScreen);

    [Fact]
    public void Integer_sums_and_their_test_equal_plain_ones_at_every_width()
    {
        CheckSums<Lanes128>();
        CheckSums<Lanes256>();
        CheckSums<Lanes512>();
    }

    [Theory]
    [InlineData(Tails.Normal, true)]
    [InlineData(Tails.Heavy, true)]
    [InlineData(Tails.Heavy, false)]
    public void A_pair_just_above_the_cut_is_kept(Tails tails, bool adaptive)
    {
        Matrix<double> noise = Draw.Noise(504, 40, tails, _random);
        SweepCase sweep =
            new(noise.MapIndexed((t, i, x) => i % 10 == 9 ? x - (0.3 * noise[t, i - 9]) : x), halfLife: 252);
        for (int first = 0; first < 40; first += 10)
        {
            double level = sweep.LevelOf(first, first + 9, adaptive) * (1 - 1e-10);
            Assert.True(Quantized.CanRuleOut(sweep.Input(level, adaptive)));
            sweep.AssertAllAgree(level, adaptive);
        }
    }

    private short[] Shorts(int count) => [.. new short[count].Select(_ => (short)_random.Next(-23_000, 23_000))];

    private byte[] Bytes(int count) => [.. new byte[count].Select(_ => (byte)_random.Next(128))];

    private void CheckSums<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes>
    {
        int lanes = 2 * TLanes.Count;
        for (int trial = 0; trial < 20 && TLanes.HasFastIntegers; trial++)
        {
            TLanes products = default, tallies = default;
            int[] s = new int[lanes], q = new int[lanes];
            for (int step = 0; step < 2; step++)
            {
                short[] x = Shorts(2 * lanes), y = Shorts(2);
                byte[] a = Bytes(4 * lanes), b = Bytes(4);
                TLanes[] left = [MemoryMarshal.Cast<short, TLanes>(x)[0]];
                TLanes.ArrangeShorts(left);
                TLanes right = TLanes.BroadcastWord((y[1] << 16) | (ushort)y[0]);
                products = TLanes.MultiplyAddShorts(left[0], right, products);
                tallies = TLanes.MultiplyAddBytes(
                    MemoryMarshal.Read<TLanes>(a), TLanes.BroadcastWord(BitConverter.ToInt32(b)), tallies);
                for (int lane = 0; lane < lanes; lane++)
                {
                    s[lane] += Enumerable.Range(0, 2).Sum(k => x[(2 * lane) + k] * y[k]);
                    q[lane] += Enumerable.Range(0, 4).Sum(k => a[(4 * lane) + k] * b[k]);
                }
            }

            Assert.Equal(s, MemoryMarshal.Cast<TLanes, int>([products]).ToArray());
            for (int lane = 0; lane < lanes; lane++)
            {
                // Slopes on either side of a tie pin the tally down.
                double tie = Math.Pow(Math.Abs(s[lane]) + 1e6, 2) / q[lane];
                Assert.Equal(1u, (TLanes.SquareAtLeast(products, 1e6f, tallies, (float)(tie * 0.99999)) >> lane) & 1);
                Assert.Equal(0u, (TLanes.SquareAtLeast(products, 1e6f, tallies, (float)(tie * 1.00001)) >> lane) & 1);
            }
        }
    }
}
