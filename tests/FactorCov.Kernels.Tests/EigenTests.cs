namespace FactorCov.Kernels.Tests;

public sealed class EigenTests : IDisposable
{
    private readonly WorkerTeam _team = Dense.DirtyTeam(2);
    private readonly Random _random = new(2);

    public void Dispose() => _team.Dispose();

    [Fact]
    public void Reduction_and_multisection_keep_the_spectrum_at_every_width()
    {
        foreach (int order in Enumerable.Range(1, 26))
        {
            Matrix<double> matrix = Draw.Matrix(order, order, _random);
            matrix += matrix.Transpose();
            foreach (KernelSet kernels in KernelSet.Supported)
            {
                int padded = Aligned.Stride(order);
                double[] diagonal = new double[order], offDiagonal = new double[order];
                SymmetricMatrix symmetric = Lower(matrix);
                double[] x =
                    [.. Draw.Vector(order, _random), .. new double[padded - order]], product = new double[padded];
                kernels.MultiplySymmetric(symmetric.Entries, x, product);
                Close.To((matrix * Dense.Vector(x[..order])).ToArray(), product.AsSpan(0, order), 1e-13);
                kernels.Tridiagonalize(symmetric.Entries, diagonal, offDiagonal, _team.Scratch);
                double[] found =
                [
                    .. Enumerable.Range(0, order).Select(
                        rank => kernels.Eigenvalue(new Tridiagonal(diagonal, offDiagonal), rank)),
                ];
                Close.To([.. Dense.Eigenvalues(matrix).Reverse()], found, 1e-13);
            }
        }
    }

    [Theory]
    [InlineData("distinct")]
    [InlineData("repeated")]
    [InlineData("clustered")]
    [InlineData("low rank")]
    [InlineData("graded")]
    [InlineData("tiny")]
    public void Leading_eigenvectors_are_orthonormal_and_solve_their_equation(string spectrum)
    {
        const int Order = 61, Count = 30;
        double[] expected = [.. Enumerable.Range(0, Order).Select(rank => spectrum switch
        {
            "repeated" => 7 - (rank / 10),
            "clustered" => 7 - (rank / 10) - (rank * 1e-13),
            "low rank" => Math.Max(0, 3 - rank),
            "graded" => Math.Pow(10, -rank / 2.0),
            "tiny" => 1e-200 * (Order - rank),
            _ => 40.0 - rank,
        })];
        Matrix<double> diagonal = Matrix<double>.Build.DenseOfDiagonalArray(expected);
        Matrix<double> rotation = Draw.Matrix(Order, Order, _random).QR().Q;
        foreach (Matrix<double> matrix in new[] { diagonal, rotation * diagonal * rotation.Transpose() })
        {
            double[] values = new double[Count];
            MatrixSpan found = Dense.Strided(Matrix<double>.Build.Dense(Order, Count, double.NaN));
            SymmetricEigen eigen = new(Dense.Strided(matrix), _team.Scratch);
            eigen.Leading(values, found, _team);
            Matrix<double> vectors = Dense.FromStrided(found);

            Close.To(expected.AsSpan(0, Count), values, 1e-13);
            Close.To(Dense.Identity(Count), vectors.TransposeThisAndMultiply(vectors), 1e-13);
            Close.To(vectors * Matrix<double>.Build.DenseOfDiagonalArray(values), matrix * vectors, 1e-12, expected[0]);
            Assert.Equal(expected.Count(value => value > 0.51 * expected[0]), eigen.CountAbove(0.51 * expected[0]));
        }
    }

    [Theory]
    [InlineData("spiked", 1)]
    [InlineData("spiked", 40)]
    [InlineData("spiked", 150)]
    [InlineData("spiked", 421)]
    [InlineData("repeated", 150)]
    [InlineData("low rank", 150)]
    [InlineData("zero", 70)]
    public void A_partial_reduction_finds_the_leading_pairs_counts_and_power_sums(string spectrum, int order)
    {
        int count = Math.Min(order, 12);
        double[] expected = [.. Enumerable.Range(0, order).Select(rank => spectrum switch
        {
            "repeated" => 15 - (rank / 10),
            "low rank" => Math.Max(0, 3 - rank),
            "zero" => 0,
            _ => (rank < 6 ? 50.0 / (rank + 1) : 0) + 3 - (3.0 * rank / order),
        })];
        Matrix<double> rotation = Draw.Matrix(order, order, _random).QR().Q;
        Matrix<double> matrix =
            (rotation * Matrix<double>.Build.DiagonalOfDiagonalArray(expected)).TransposeAndMultiply(rotation);
        LeadingEigen eigen = new(Lower(matrix), Draw.Vector(order, _random), _team);
        MatrixSpan found = Dense.Strided(Matrix<double>.Build.Dense(order, count, double.NaN));

        Assert.Equal(expected.Count(value => value > 2.9001), eigen.CountAbove(2.9001, most: order));
        eigen.LeadingVectors(1e-11, found);
        Matrix<double> vectors = Dense.FromStrided(found);
        Close.To(Dense.Identity(count), vectors.TransposeThisAndMultiply(vectors), 1e-12);
        Close.To(
            vectors * Matrix<double>.Build.DenseOfDiagonalArray(expected[..count]),
            matrix * vectors,
            1e-11,
            expected[0]);
        (double sum, double squares, double cubes) = eigen.PowerSums();
        Close.To(
            [.. Enumerable.Range(1, 3).Select(power => expected.Sum(value => Math.Pow(value, power)))],
            [sum, squares, cubes],
            1e-12);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 2)]
    [InlineData(40, 0.5)]
    [InlineData(150, 6)]
    public void Lanczos_finds_the_smallest_eigenvalue(int order, double degree)
    {
        Matrix<double> matrix = Draw.SparseDefinite(order, degree, cliqueSize: 1, _random);
        matrix.SetDiagonal(Vector<double>.Build.Dense(order, 1));
        Close.To(
            Dense.Eigenvalues(matrix)[0],
            Lanczos.SmallestEigenvalue(Dense.Sparse(matrix), critical: 1, _team.Scratch),
            1e-11,
            scale: 1);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 2)]
    [InlineData(150, 6)]
    public void Lanczos_gives_each_eigenpair_below_the_critical_level_once(int order, double degree)
    {
        Matrix<double> matrix = Draw.SparseDefinite(order, degree, cliqueSize: 1, _random);
        matrix.SetDiagonal(Vector<double>.Build.Dense(order, 1));
        double[] values = new double[20], entries = new double[20 * order];
        double[] expected = Dense.Eigenvalues(matrix)[..Math.Min(order, 12)];
        MatrixSpan vectors = new(entries, order, 20);
        Assert.Equal(0, Lanczos.Smallest(Dense.Sparse(matrix), -100, values, vectors, _team.Scratch).Pairs);

        int pairs = Lanczos.Smallest(Dense.Sparse(matrix), expected[^1] + 1e-6, values, vectors, _team.Scratch).Pairs;
        Close.To(expected, values.AsSpan(0, pairs), 1e-9);
        for (int k = 0; k < pairs; k++)
        {
            Vector<double> vector = Dense.Vector([.. vectors.Column(k)]);
            Close.To(1, vector.L2Norm(), 1e-12);
            Close.AtMost(1e-5, ((matrix * vector) - (values[k] * vector)).L2Norm());
        }
    }

    [Fact]
    public void Lanczos_does_not_settle_between_two_close_eigenvalues()
    {
        // Pairs with correlation r have the eigenvalue 1 - r. Each pair in turn is the smallest, by 2e-4.
        const int Pairs = 40;
        for (int smallest = 0; smallest < Pairs; smallest++)
        {
            double Correlation(int pair) =>
                pair == smallest ? 0.6002 : pair == (smallest + 1) % Pairs ? 0.6 : 0.01 * pair;
            Matrix<double> matrix = Matrix<double>.Build.Dense(
                2 * Pairs, 2 * Pairs, (i, j) => i == j ? 1 : i / 2 == j / 2 ? Correlation(i / 2) : 0);
            Close.To(0.3998, Lanczos.SmallestEigenvalue(Dense.Sparse(matrix), 0.02, _team.Scratch), 2e-5, scale: 1);
        }
    }

    [Fact]
    public void Lanczos_resolves_the_crowded_end_of_a_long_chain()
    {
        const int Order = 600;
        Matrix<double> chain =
            Matrix<double>.Build.Dense(Order, Order, (i, j) => i == j ? 1 : Math.Abs(i - j) == 1 ? 0.5 : 0);
        Close.To(
            1 - Math.Cos(Math.PI / (Order + 1)),
            Lanczos.SmallestEigenvalue(Dense.Sparse(chain), 0.02, _team.Scratch),
            1e-10,
            scale: 1);
    }

    private SymmetricMatrix Lower(Matrix<double> matrix) => SymmetricMatrix.Of(
        Dense.Strided(matrix.MapIndexed((i, j, x) => i < j ? double.NaN : x, Zeros.Include)), 1, _team.Scratch);
}
