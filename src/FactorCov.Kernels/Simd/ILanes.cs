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

    /// <summary>Whether the machine has instructions for the two integer multiply-adds.</summary>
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

    /// <summary>Turns vectors of 32-bit lanes into left operands of <see cref="MultiplyAddShorts"/>.</summary>
    static virtual void ArrangeShorts(Span<TSelf> vectors)
    {
    }

    /// <summary>
    /// Adds to each 32-bit lane of the sum the two products of its signed 16-bit halves. The left operand has been
    /// through <see cref="ArrangeShorts"/>, and the right one comes from <see cref="BroadcastWord"/>.
    /// </summary>
    static abstract TSelf MultiplyAddShorts(TSelf left, TSelf right, TSelf sum);

    /// <summary>
    /// Adds to the tally in each 32-bit lane the four products of its bytes, which must be below 128. On x86 a tally is
    /// two 16-bit sums that saturate, and on Arm one 32-bit sum that wraps. Either way it never exceeds the true sum.
    /// </summary>
    static abstract TSelf MultiplyAddBytes(TSelf left, TSelf right, TSelf sum);

    /// <summary>
    /// One bit for each 32-bit lane, set where (|x| + margin)^2 &gt;= slope * y in single precision. Here x is the
    /// lane of <paramref name="integers"/>, and y that of <paramref name="tallies"/>.
    /// </summary>
    static abstract uint SquareAtLeast(TSelf integers, float margin, TSelf tallies, float slope);
}
