using FactorCov.Kernels;

namespace FactorCov.Native;

/// <summary>The calls that take no handle, or handles of several kinds.</summary>
internal static class LibraryCalls
{
    [Export("fc_close")]
    public static void Close(Handle<object> handle)
    {
        switch (Handles.Close(handle))
        {
            case FactorModel { Slot: ModelSlot lease }: lease.Leave(); break;
            case FactorModel model: Fitter.Recycle(model.UncheckedState); break;
            case RollingEstimator rolling: rolling.Dispose(); break;
        }
    }

    [Export("fc_save")]
    public static void Save(object handle, string path) => AtomicFile.Write(path, WriterOf(handle));

    [Export("fc_save_bytes")]
    public static void SaveBytes(object handle, ListOut<byte> bytes)
    {
        using MemoryStream file = new();
        WriterOf(handle)(file);
        if (bytes.Take(file.Length, out Span<byte> room))
        {
            file.GetBuffer().AsSpan(0, room.Length).CopyTo(room);
        }
    }

    [Export("fc_strings")]
    public static void Strings(object handle, StringList list, ListOut<byte> text) => Text.Write(
        (handle, list) switch
        {
            (FactorModel model, StringList.Assets) => model.Assets,
            (FactorModel model, StringList.Factors) => model.Factors,
            (FactorModel model, StringList.Warnings) => [.. model.Warnings.Select(each => $"{each}")],
            (FactorModel model, StringList.WarningKinds) => [.. model.Warnings.Select(each => $"{each.Kind}")],
            (FactorModel model, StringList.WarningSubjects) =>
                [.. model.Warnings.Select(each => each.Asset ?? each.Factor ?? "")],
            (RollingEstimator rolling, StringList.Assets) => rolling.Assets,
            (RollingEstimator rolling, StringList.Factors) => rolling.Factors,
            (OpenExposures exposures, StringList.ExposureNames) => exposures.Value.Names,
            _ => throw Handles.WrongKind(handle, "anything with that list"),
        },
        text);

    [Export("fc_declare")]
    public static void Declare(object handle, string asset, AssetState state)
    {
        Action<string, AssetStatus?> declare = handle switch
        {
            FactorModel model => model.Declare,
            RollingEstimator rolling => rolling.Declare,
            OpenBook book => book.Declare,
            _ => throw Handles.WrongKind(handle, "a model, a rolling estimator or a book"),
        };
        declare(asset, state == AssetState.Guess ? null : (AssetStatus)state);
    }

    [Export("fc_library_describe")]
    public static void Describe(SizedOut<CLibraryInfo> info) => info.Write(new()
    {
        VectorBits = KernelSet.HardwareBits,
        OpenHandles = Handles.Count,
        HeapBytes = GC.GetTotalMemory(forceFullCollection: false),
        AllocatedBytes = GC.GetTotalAllocatedBytes(precise: true),
        Collections = GC.CollectionCount(0),
        PausedNanoseconds = GC.GetTotalPauseDuration().Ticks * TimeSpan.NanosecondsPerTick,
    });

    [Export("fc_collect")]
    public static void Collect()
    {
        Fitter.DropSpares();

        // An array on large pages is freed by the collection after its finaliser.
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    private static Action<Stream> WriterOf(object handle) => handle switch
    {
        FactorModel model => model.Save,
        RollingEstimator rolling => rolling.Save,
        OpenBook open => open.Book.Save,
        _ => throw Handles.WrongKind(handle, "a model, a rolling estimator or a book"),
    };
}
