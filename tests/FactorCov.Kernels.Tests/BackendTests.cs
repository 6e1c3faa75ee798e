using System.Runtime.InteropServices;

namespace FactorCov.Kernels.Tests;

public sealed class BackendTests : IDisposable
{
    private readonly WorkerTeam _team = Dense.DirtyTeam(2);
    private readonly Random _random = new(5);

    private delegate int GetInteger();

    private delegate int SetInteger(int value);

    public void Dispose() => _team.Dispose();

    [Theory]
    [BackendData("managed"), BackendData("mathnet"), BackendData("openblas"), BackendData("mkl")]
    public void Blocked_Cholesky_equals_the_plain_one(string backend)
    {
        foreach (int order in new[] { 1, 2, 95, 96, 97, 230 })
        {
            Matrix<double> matrix = Draw.Definite(order, _random);
            MatrixSpan factor = Dense.Strided(matrix.MapIndexed((i, j, x) => i < j ? double.NaN : x));
            Assert.True(DenseCholesky.Factor(factor, Backends.Named(backend), _team).IsProven);
            Close.To(Plain.Cholesky(matrix), Dense.FromStrided(factor).LowerTriangle(), 1e-12);
        }
    }

    [Theory]
    [BackendData("managed"), BackendData("mathnet"), BackendData("openblas"), BackendData("mkl")]
    public void A_failure_names_its_pivot(string backend)
    {
        foreach ((int pivot, double value) in new[] { (0, 0), (40, -1), (96, -1), (149, double.NaN) })
        {
            Matrix<double> matrix = Draw.Definite(150, _random);
            matrix[pivot, pivot] = value;
            Assert.Equal(
                pivot, DenseCholesky.Factor(Dense.Strided(matrix), Backends.Named(backend), _team).FailedPivot);
        }
    }

    [Theory]
    [BackendData("managed"), BackendData("openblas"), BackendData("mkl")]
    public void A_warm_factorisation_allocates_nothing(string name)
    {
        Matrix matrix = new(), factor = new();
        matrix.Assign(Dense.Strided(Draw.Definite(200, _random)));
        DenseBackend backend = Backends.Named(name);
        Assert.Equal(0, Allocations.OnAllThreads(() =>
        {
            factor.Assign(matrix.View);
            DenseCholesky.Factor(factor.Span, backend, _team);
        }));
    }

    [BackendFact("openblas")]
    public void The_thread_count_of_OpenBLAS_is_left_as_it_was_found()
    {
        nint library =
            NativeLibrary.Load(OpenBlasBackend.Vendor.FileNames.First(name => NativeLibrary.TryLoad(name, out _)));
        GetInteger get = Export<GetInteger>(library, "openblas_get_num_threads");
        SetInteger set = Export<SetInteger>(library, "openblas_set_num_threads");
        int original = get();
        set(3);
        DenseCholesky.Factor(Dense.Strided(Draw.Definite(300, _random)), DenseBackend.OpenBlas(), _team);
        int after = get();
        set(original);
        Assert.Equal(3, after);
    }

    [BackendFact("mkl")]
    public void The_thread_count_of_MKL_is_left_as_it_was_found()
    {
        string path = Backends.MklPath ?? MklBackend.Vendor.FileNames.First(name => NativeLibrary.TryLoad(name, out _));
        SetInteger setLocal = Export<SetInteger>(NativeLibrary.Load(path), "MKL_Set_Num_Threads_Local");
        int original = setLocal(3);
        DenseCholesky.Factor(Dense.Strided(Draw.Definite(300, _random)), DenseBackend.Load(path), _team);
        Assert.Equal(3, setLocal(original));
        Assert.Contains("Math Kernel Library", DenseBackend.Load(path).ToString());
        Assert.Contains(
            "its exports are not those of OpenBLAS",
            Assert.Throws<DllNotFoundException>(() => DenseBackend.OpenBlas(path)).Message);
    }

    [BackendFact("openblas")]
    public void Auto_takes_a_native_library_where_there_is_one() =>
        Assert.NotSame(DenseBackend.Managed, DenseBackend.Auto);

    [Fact]
    public void A_library_that_cannot_load_is_an_error_that_says_what_was_tried()
    {
        using TemporaryFolder folder = new();
        File.WriteAllText(folder.File("text.so"), "not a library");
        foreach (string path in new[] { folder.File("absent.so"), folder.File("text.so") })
        {
            string message = Assert.Throws<DllNotFoundException>(() => DenseBackend.Mkl(path)).Message;
            Assert.Contains("Could not load MKL", message);
            Assert.Contains(path, message);
        }
    }

    private static T Export<T>(nint library, string name) =>
        Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(library, name));
}
