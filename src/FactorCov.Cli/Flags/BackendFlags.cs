using FactorCov.Kernels;

namespace FactorCov.Cli;

/// <summary>What computes: the dense back end and the threads.</summary>
internal sealed class BackendFlags
{
    private readonly Option<Vendor?> _backend = Flag.Choice<Vendor>(
        "--backend", "The dense back end. auto (the default) takes MKL, else OpenBLAS, else managed.");

    private readonly Option<string?> _lapack = Flag.Text("--lapack", "PATH", "The MKL or OpenBLAS library file.");
    private readonly Option<int?> _threads = Flag.Integer("--threads", "N", "Threads to use. Default: all cores.");

    private enum Vendor
    {
        Auto,
        Mkl,
        Openblas,
        Managed,
    }

    public IEnumerable<Option> All => [_backend, _lapack, _threads];

    /// <summary>The default options, on the back end and threads that were asked for.</summary>
    public FitOptions Read(ParseResult arguments) => new()
    {
        Threads = arguments.GetValue(_threads) ?? Environment.ProcessorCount,
        Backend = (arguments.GetValue(_backend), arguments.GetValue(_lapack)) switch
        {
            (Vendor.Mkl, var path) => DenseBackend.Mkl(path),
            (Vendor.Openblas, var path) => DenseBackend.OpenBlas(path),
            (Vendor.Managed, null) => DenseBackend.Managed,
            (Vendor.Managed, _) => throw new ArgumentException("--backend managed loads no library. Drop --lapack."),
            (_, string path) => DenseBackend.Load(path),
            _ => null,
        },
    };
}
