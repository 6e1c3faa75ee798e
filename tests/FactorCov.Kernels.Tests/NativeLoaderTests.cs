using System.Runtime.InteropServices;
using System.Text;

namespace FactorCov.Kernels.Tests;

/// <summary>Finding native libraries, and refusing those that would harm the host.</summary>
public sealed class NativeLoaderTests : IDisposable
{
    private const string Compiler = "/usr/bin/gcc";
    private const string OpenMpBuild = "/usr/lib/x86_64-linux-gnu/openblas-openmp/libopenblas.so.0";

    // A stand-in for mkl_rt. It counts the calls that would have made the real one load its layers, or pin one.
    private const string Dispatcher = """
        int calls, pins;
        int MKL_Set_Threading_Layer(int layer) { pins++; return layer; }
        int MKL_Set_Interface_Layer(int layer) { pins++; return layer; }
        int MKL_Set_Num_Threads_Local(int threads) { calls++; return 0; }
        void MKL_Get_Version_String(char *text, int length) { calls++; }
        double ddot_(INTEGER *n, double *x, INTEGER *dx, double *y, INTEGER *dy) { calls++; return *n > 0; }
        void dpotrf_() { } void dtrsm_() { } void dgemm_() { }
        """;

    private static readonly string[] Layers =
        ["core", "def", "intel_lp64", "intel_thread", "sequential", "tbb_thread"];

    private readonly TemporaryFolder _folder = new();

    private delegate int GetInteger();

    private delegate void SetInteger(int value);

    public void Dispose()
    {
        SetThreadingLayer("");
        _folder.Dispose();
    }

    [LinuxFact(Compiler)]
    public void MKL_is_not_called_while_it_lacks_a_part_and_no_layer_is_pinned()
    {
        string path = Install("int");
        string Refusal() => Assert.Throws<DllNotFoundException>(() => DenseBackend.Mkl(path)).Message;
        int Counter(string name) => Marshal.ReadInt32(NativeLibrary.GetExport(NativeLibrary.Load(path), name));

        // The runtime's copy of the environment is not the one that MKL reads.
        Environment.SetEnvironmentVariable("MKL_THREADING_LAYER", "SEQUENTIAL");
        Assert.Contains("libiomp5.so", Refusal());
        Assert.Null(NativeLoader.FindBest(MklBackend.Vendor with { FileNames = [path] }));
        Environment.SetEnvironmentVariable("MKL_THREADING_LAYER", null);
        SetThreadingLayer("sequential");
        foreach (string layer in (string[])["core", "def", "intel_lp64", "sequential"])
        {
            File.Move(Layer(layer), _folder.File("aside"));
            Assert.Contains($"for want of mkl_{layer}", Refusal());
            File.Move(_folder.File("aside"), Layer(layer));
        }

        Assert.Equal(0, Counter("calls"));
        Assert.Same(DenseBackend.Mkl(path), NativeLoader.FindBest(MklBackend.Vendor with { FileNames = [path] }));
        Assert.Equal(0, Counter("pins"));
    }

    [LinuxFact(Compiler)]
    public void MKL_is_used_with_a_runtime_beside_it()
    {
        string path = Install("int");
        File.Copy(path, _folder.File("libiomp5.so"));
        Assert.Equal("mkl", DenseBackend.Mkl(path).Name);
    }

    [LinuxFact(Compiler)]
    public void MKL_that_the_host_runs_under_TBB_is_used_only_by_name()
    {
        string path = Install("int");
        File.Copy(path, Layer("tbb_thread"), overwrite: true);
        NativeLibrary.Load(Layer("tbb_thread"));
        Assert.Null(NativeLoader.FindBest(MklBackend.Vendor with { FileNames = [path] }));
        Assert.Equal("mkl", DenseBackend.Mkl(path).Name);
    }

    [LinuxFact(Compiler)]
    public void MKL_with_64_bit_integers_is_refused()
    {
        SetThreadingLayer("SEQUENTIAL");
        Assert.Contains("ILP64", Assert.Throws<DllNotFoundException>(() => DenseBackend.Mkl(Install("long"))).Message);
    }

    [LinuxFact(Compiler)]
    public void A_library_is_found_beside_the_application_and_under_runtimes()
    {
        string built = Install("int"), name = $"lib{Guid.NewGuid():N}.so";
        NativeVendor vendor = MklBackend.Vendor with { FileNames = [name], Create = _ => DenseBackend.Managed };
        Assert.Null(NativeLoader.FindBest(vendor));
        string platform = RuntimeInformation.ProcessArchitecture == Architecture.X64 ? "linux-x64" : "linux-arm64";
        foreach (string folder in (string[])["", $"runtimes/{platform}/native"])
        {
            string copy = Path.Combine(Directory.CreateDirectory(AppContext.BaseDirectory + folder).FullName, name);
            File.Copy(built, copy);
            DenseBackend? found = NativeLoader.FindBest(vendor);
            File.Delete(copy);
            Assert.NotNull(found);
        }

        Assert.Contains("libmkl_rt.so.1", MklBackend.Vendor.FileNames);
        Assert.Contains("libopenblasp.so.0", OpenBlasBackend.Vendor.FileNames);
    }

    [LinuxFact(OpenMpBuild)]
    public void An_OpenMP_build_of_OpenBLAS_adds_no_threads_and_keeps_each_caller_s_count()
    {
        // The default is loaded first, or this build would answer to its name for the other tests.
        _ = DenseBackend.Auto;
        DenseBackend backend = DenseBackend.OpenBlas(OpenMpBuild);
        nint library = NativeLibrary.Load(OpenMpBuild);
        T Export<T>(string name) => Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(library, name));
        Matrix<double> matrix = Draw.Definite(400, new Random(1));
        using Barrier together = new(2);
        (int Count, int Added)[] outcomes = new (int, int)[2];
        Thread[] callers = [.. outcomes.Select((_, caller) => new Thread(() =>
        {
            Export<SetInteger>("omp_set_num_threads")(3 + caller);
            for (int round = 0; round < 10; round++)
            {
                MatrixSpan factor = Dense.Strided(matrix);
                together.SignalAndWait();
                backend.Cholesky(factor, Workspace.OfThisThread);
            }

            // A thread that OpenMP starts has the name of the one that started it, and lives as long.
            int namesakes =
                Directory.GetDirectories("/proc/self/task").Count(task => NameOf(task) == $"caller{caller}");
            outcomes[caller] = (Export<GetInteger>("omp_get_max_threads")(), namesakes - 1);
        }) { Name = $"caller{caller}" })];
        Array.ForEach(callers, caller => caller.Start());
        Array.ForEach(callers, caller => caller.Join());
        Assert.Equal([(3, 0), (4, 0)], outcomes);
    }

    private static string? NameOf(string task)
    {
        try
        {
            return File.ReadAllText($"{task}/comm").Trim();
        }
        catch (IOException)
        {
            // The thread has just ended.
            return null;
        }
    }

    private static void SetThreadingLayer(string value) => Assert.True(
        !OperatingSystem.IsLinux()
        || setenv([.. "MKL_THREADING_LAYER\0"u8], Encoding.ASCII.GetBytes(value + '\0'), 1) == 0);

    [DllImport("libc")]
    private static extern int setenv(byte[] name, byte[] value, int overwrite);

    private string Layer(string name) => _folder.File($"libmkl_{name}.so.2");

    private string Install(string integer)
    {
        File.WriteAllText(_folder.File("rt.c"), Dispatcher);
        Programs.Succeed(Compiler, "-shared", "-fPIC", $"-DINTEGER={integer}", "-o", Layer("rt"), _folder.File("rt.c"));
        Array.ForEach(Layers, layer => File.WriteAllText(Layer(layer), ""));
        return Layer("rt");
    }
}
