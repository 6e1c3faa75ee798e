namespace FactorCov.Native.Tests;

/// <summary>A later library, whose struct has gained a field, under a program that was built before.</summary>
public sealed unsafe class SizedTests
{
    private static readonly Grown Defaults = new() { First = 1, Added = 2 };

    [Fact]
    public void The_field_that_a_program_lacks_takes_its_default()
    {
        Grown given = new() { Size = 16, First = 7, Added = double.NaN };

        Grown read = Sized.Read(&given, Defaults, "given");

        Assert.Equal((7.0, 2.0), (read.First, read.Added));
    }

    [Fact]
    public void Nothing_is_written_past_the_end_of_its_struct()
    {
        Grown room = new() { Added = 9 };

        new SizedOut<Grown>(&room, 16, "room").Write(Defaults);

        Assert.Equal((1.0, 9.0), (room.First, room.Added));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(8)]
    [InlineData(20)]
    [InlineData(32)]
    public void A_size_that_no_release_up_to_this_one_had_is_refused(int size) =>
        Assert.Throws<ArgumentException>(() => Sized.Check<Grown>((nuint)size, "size"));

    private struct Grown : IGrowing
    {
        public nuint Size;
        public double First, Added;

        public static int FirstSize => 16;
    }
}
