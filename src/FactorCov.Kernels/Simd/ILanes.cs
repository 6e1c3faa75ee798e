namespace FactorCov.Kernels;

/// <summary>
/// One vector register. Kernels are written once over this interface, and the compiler makes a copy for each width.
/// The lanes are doubles unless a member says otherwise.
/// </summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    /// <summary>The number of doubles.</summary>
    static abstract int Count { get; }

    /// <summary>Whether the machine has 32 such registers rather than 16.</summary>
    static abstract bool HasManyRegisters { get; }

    /// <summary>Whether the two integer multiply-adds run at the rate of the floating-point one.</summary>
    static abstract bool HasFastIntegers { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    static abstract TSelf Load(void* source);

    static abstract void Store(TSelf value, void* destination);

    static abstract TSelf Broadcast(double value);

    /// <summary>Fills every 32-bit lane.</summary>
    static abstract TSelf BroadcastWord(int value);

    /// <summary>left * right + sum, fused where the hardware can.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf sum);

    static abstract double Sum(TSelf value);

    /// <summary>One bit for each lane, set where left &gt;= right.</summary>
    static abstract uint AtLeast(TSelf left, TSelf right);

    /// <summary>Adds to each 32-bit lane of the sum the two products of its signed 16-bit halves.</summary>
    static abstract TSelf MultiplyAddShorts(TSelf left, TSelf right, TSelf sum);

    /// <summary>
    /// Adds to each unsigned 16-bit lane of the sum the two products of its bytes, which must be below 128.
    /// A lane that would overflow stays at its largest value.
    /// </summary>
    static abstract TSelf MultiplyAddBytes(TSelf left, TSelf right, TSelf sum);

    /// <summary>
    /// One bit for each 32-bit lane, set where (|x| + margin)^2 &gt;= slope * y in single precision. Here x is the
    /// lane of <paramref name="integers"/>, and y the sum of the two 16-bit halves of that of
    /// <paramref name="halves"/>.
    /// </summary>
    static abstract uint SquareAtLeast(TSelf integers, float margin, TSelf halves, float slope);
}
