namespace FactorCov.Native;

internal enum Status
{
    Ok,
    BadArgument,
    BadHandle,
    TooSmall,
    BadState,
    NoFile,
    BadFile,
    IoError,
    HeldBack,
    Infeasible,
    Unbounded,
    NoMemory,
    CannotStart,
    InternalError,
}

/// <summary>A failure whose status no ordinary exception stands for.</summary>
internal sealed class StatusException(Status status, string message) : Exception(message)
{
    public Status Status => status;
}
