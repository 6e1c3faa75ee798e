namespace FactorCov.Kernels.Tests;

public sealed class DenseKernelTests : IDisposable
{
    private readonly WorkerTeam _team = Dense.DirtyTeam();
    private readonly Random _random = new(1);

    public void Dispose() => _team.Dispose();

    [Fact]
    public void The_vector_width_is_the_one_that_the_run_forced()
    {
        // A forced path that silently fell back would leave a width untested.
        int most = Environment.GetEnvironmentVariable("DOTNET_EnableHWIntrinsic") == "0" ? 0
            : Environment.GetEnvironmentVariable("DOTNET_EnableAVX2") == "0" ? 128
            : Environment.GetEnvironmentVariable("DOTNET_EnableAVX512") == "0" ? 256
            : 512;
        Assert.InRange(KernelSet.HardwareBits, Math.Min(most, 128), most);
    }

    [Fact]
    public void Clamps_and_largest_sizes_equal_the_plain_ones_at_every_length()
    {
        for (int length = 1; length <= 40; length++)
        {
            double[] x = Draw.Matrix(length, 1, _random).ToColumnMajorArray();
            double[] limits = [.. x.Select(_ => _random.NextDouble())];
            double[] clamped = [.. x.Zip(limits, (value, limit) => Math.Clamp(0.7 * value, -limit, limit))];
            Assert.Equal(x.Max(Math.Abs), Extremes.LargestSize(x));
            Extremes.Clamp(x, 0.7, limits);
            Assert.Equal(clamped, x);
        }
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 8)]
    [InlineData(256, 7)]
    [InlineData(257, 16)]
    [InlineData(600, 29)]
    public void A_transposition_by_strips_equals_the_plain_one_and_keeps_to_its_block(int rows, int columns)
    {
        MatrixView source = new(Draw.Vector((rows + 2) * columns, _random), rows, columns, rows + 2);
        double[] plain = [.. Enumerable.Repeat(double.NaN, (columns + 3) * rows)], tuned = [.. plain];

        source.TransposeTo(new MatrixSpan(plain, columns, rows, columns + 3));
        Transposition.Run(source, new MatrixSpan(tuned, columns, rows, columns + 3), _team);

        Assert.Equal(plain, tuned);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(32, 6, 4)]
    [InlineData(33, 7, 5)]
    [InlineData(31, 13, 257)]
    [InlineData(140, 131, 9)]
    [InlineData(3, 775, 2)]
    public void Products_equal_the_plain_ones_for_every_transposition_and_update(int rows, int columns, int depth)
    {
        Matrix<double> a = Draw.Matrix(rows, depth, _random), b = Draw.Matrix(depth, columns, _random);
        Matrix<double> c = Draw.Matrix(rows, columns, _random);
        Matrix<double> product = a * b;
        var cases = from kernels in KernelSet.Supported
                    from update in Enum.GetValues<Update>()
                    from flips in Enumerable.Range(0, 4)
                    select (kernels, update, flips % 2 == 1, flips >= 2);
        foreach ((KernelSet kernels, Update update, bool flipA, bool flipB) in cases)
        {
            MatrixSpan result = Dense.Strided(update == Update.Overwrite ? c * double.NaN : c);
            Operand left = new(Dense.Strided(flipA ? a.Transpose() : a), flipA);
            Operand right = new(Dense.Strided(flipB ? b.Transpose() : b), flipB);
            kernels.Multiply(left, right, result, update, _team.Scratch);
            Close.To(
                update == Update.Overwrite ? product : c + ((int)update * product), Dense.FromStrided(result), 1e-13);
        }
    }

    [Fact]
    public void Matrix_vector_products_equal_the_plain_ones_at_every_length()
    {
        foreach ((KernelSet kernels, int rows) in
            KernelSet.Supported.SelectMany(k => Enumerable.Range(1, 70).Select(rows => (k, rows))))
        {
            Matrix<double> matrix = Draw.Matrix(rows, 1 + (rows % 9), _random);
            double[] x = Draw.Vector(rows, _random), projected = new double[matrix.ColumnCount], combined = [.. x];
            kernels.Project(Dense.Strided(matrix), x, projected);
            kernels.Combine(-2, Dense.Strided(matrix), projected, combined);
            Close.To((Dense.Vector(x) * matrix).ToArray(), projected, 1e-13);
            Close.To((Dense.Vector(x) - (2 * matrix * Dense.Vector(projected))).ToArray(), combined, 1e-13);
        }
    }

    [Fact]
    public void Cholesky_and_its_solves_equal_the_plain_ones_at_every_order()
    {
        foreach (int order in Enumerable.Range(1, 70).Append(131))
        {
            Matrix<double> matrix = Draw.Definite(order, _random), lower = Plain.Cholesky(matrix);
            Matrix<double> sides = Draw.Matrix(71 - (order % 70), order, _random);
            foreach (KernelSet kernels in KernelSet.Supported)
            {
                MatrixSpan factor = Dense.Strided(matrix.MapIndexed((i, j, x) => i < j ? double.NaN : x));
                MatrixSpan divided = Dense.Strided(sides);
                Assert.True(kernels.Cholesky(factor, _team.Scratch).IsProven);
                kernels.DivideByTranspose(divided, factor, _team.Scratch);
                Close.To(lower, Dense.FromStrided(factor).LowerTriangle(), 1e-12);
                Close.To(sides, Dense.FromStrided(divided) * lower.Transpose(), 1e-12);

                double[] x = sides.Row(0).ToArray();
                Triangular.Solve(factor, x);
                Triangular.SolveTransposed(factor, x);
                Close.To(sides.Row(0).ToArray(), (matrix * Dense.Vector(x)).ToArray(), 1e-11);
            }
        }
    }

    [Fact]
    public void Gram_Schmidt_stays_orthogonal_on_nearly_dependent_columns()
    {
        Matrix<double> matrix = Matrix<double>.Build.Dense(50, 9, (t, k) => Math.Pow(t / 49.0, k));
        MatrixSpan basis = Dense.Strided(matrix), upper = Dense.Strided(Matrix<double>.Build.Dense(9, 9));
        for (int k = 0; k < 9; k++)
        {
            GramSchmidt.Extend(basis, k, upper.Column(k), _team.Scratch);
        }

        Matrix<double> q = Dense.FromStrided(basis);
        Close.To(Dense.Identity(9), q.TransposeThisAndMultiply(q), 1e-14);
        Close.To(matrix, q * Dense.FromStrided(upper), 1e-14);
    }

    [Fact]
    public void Mismatched_shapes_and_overlaps_are_refused()
    {
        double[] shared = new double[64];
        MatrixSpan Block(int row, int column) => new MatrixSpan(shared, 8, 8).Block(row, column, 4, 4);
        void Multiply(MatrixSpan left, MatrixSpan result) =>
            KernelSet.Widest.Multiply(left, left, result, Update.Add, _team.Scratch);

        Multiply(Block(0, 0), Block(4, 0));
        Multiply(Block(4, 0), Block(0, 1));
        Assert.Throws<ArgumentException>(() => Multiply(Block(0, 0), Block(3, 3)));
        Assert.Throws<ArgumentException>(() => Multiply(Block(3, 0), Block(0, 3)));
        Assert.Throws<ArgumentException>(() => Multiply(Block(0, 0), new MatrixSpan(new double[12], 4, 3)));
        Assert.Throws<ArgumentException>(() => KernelSet.Widest.Project(Block(0, 0), new double[5], new double[4]));
        Assert.Throws<ArgumentException>(() => _ = Block(5, 0));
    }
}
