using System.Globalization;
using FactorCov.Kernels;

namespace FactorCov.Native;

/// <summary>
/// Fits the caller's panels. One fitter is kept between fits, and so is the storage of the last model to be closed, so
/// that the next fit finds both warm: new memory would add a fifth to its time. A fit that finds none makes its own.
/// </summary>
internal sealed unsafe class Fitter : IDisposable
{
    private static Fitter? _spare;
    private static ModelState? _closed;

    private readonly FitWorkspace _workspace = new();
    private readonly Buffer<double> _returns = new(), _factors = new();

    [Export("fc_fit_options_init")]
    public static void Init(SizedOut<CFitOptions> options) =>
        options.Write(CFitOptions.Defaults with { Size = options.Size });

    [Export("fc_fit")]
    public static void Fit(in CPanel returns, CPanel* factors, CFitOptions* options, out FactorModel model)
    {
        FitOptions settings = CFitOptions.Read(options);
        Fitter fitter = Interlocked.Exchange(ref _spare, null) ?? new Fitter();
        try
        {
            WorkerTeam team = fitter._workspace.TeamOf(settings.Threads);
            Sample sample = Sample.Of(
                Read(returns, fitter._returns, team, nameof(returns)),
                factors is null ? null : Read(*factors, fitter._factors, team, nameof(factors)));
            model = fitter._workspace.Fit(sample, settings, new(StorageFor(sample.Returns.Columns)), default);
        }
        finally
        {
            Interlocked.Exchange(ref _spare, fitter)?.Dispose();
        }
    }

    /// <summary>Takes a model whose handle has been closed. Books do not read it, since they share a copy.</summary>
    public static void Recycle(ModelState model)
    {
        if (model.IsReusable)
        {
            Volatile.Write(ref _closed, model);
        }
    }

    public static void DropSpares()
    {
        Volatile.Write(ref _closed, null);
        Interlocked.Exchange(ref _spare, null)?.Dispose();
    }

    public void Dispose() => _workspace.Dispose();

    /// <summary>A small model never gets the storage of a large one, which it would hold for all its life.</summary>
    private static ModelState StorageFor(int assets)
    {
        if (Interlocked.Exchange(ref _closed, null) is not ModelState closed || closed.Assets.Count > 1.25 * assets)
        {
            return new ModelState { IsReusable = true };
        }

        closed.Statuses = new StatusBoard();
        return closed;
    }

    /// <summary>Columns are read where they lie, and rows are turned into the scratch.</summary>
    private static Panel Read(in CPanel panel, Buffer<double> scratch, WorkerTeam team, string name)
    {
        (int days, int series) = (Arguments.Length(panel.Days, name), Arguments.Length(panel.Series, name));
        if (days == 0 || series == 0)
        {
            throw new ArgumentException(days == 0 ? "There are no days." : "There are no series.", name);
        }

        Span<double> values = Arguments.Many(panel.Values, panel.Days * panel.Series, name);
        if (Arguments.Defined(panel.Layout, nameof(panel.Layout)) == Layout.RowMajor)
        {
            MatrixSpan turned = new(scratch.Resize(values.Length), days, series);
            Transposition.Run(new MatrixView(values, series, days), turned, team);
            values = turned.Data;
        }

        IEnumerable<string> names = panel.Names is null
            ? Enumerable.Range(0, series).Select(index => index.ToString(CultureInfo.InvariantCulture))
            : Text.Read(panel.Names, panel.Series, nameof(panel.Names));
        IEnumerable<DateTime>? dates = panel.Times is null ? null : new Span<long>(panel.Times, days).ToArray()
            .Select(time => Time.Read(time) ?? throw new ArgumentException("A day has no time.", name));

        // A buffer never moves, so the pointer stays good.
        fixed (double* first = values)
        {
            return new Panel(Borrowed.At(first, values.Length), names, dates);
        }
    }
}
