namespace FactorCov.Kernels;

/// <summary>How to find and recognise one native library.</summary>
/// <param name="Title">Its name in messages.</param>
/// <param name="Export">A function that only it exports.</param>
/// <param name="FileNames">What its file is called on this system, newest first.</param>
/// <param name="Create">Binds to the loaded library.</param>
internal sealed record NativeVendor(string Title, string Export, string[] FileNames, Func<nint, DenseBackend> Create);
