namespace FactorCov.Data;

/// <summary>Reads another stream and refuses to go past a size, whatever size an archive declares.</summary>
internal sealed class LimitedStream(Stream inner, string name, long limit, IDisposable? owner = null) : Stream
{
    private long _position;

    /// <summary>Called with the number of bytes read, once there are no more.</summary>
    public Action<long>? AtEnd { get; init; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => _position;
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int read = inner.Read(buffer);
        _position += read;
        if (read == 0 && !buffer.IsEmpty)
        {
            AtEnd?.Invoke(_position);
        }

        return _position <= limit ? read : throw Limits.TooManyBytes(name, limit);
    }

    public override void Flush() => inner.Flush();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inner.Dispose();
            owner?.Dispose();
        }

        base.Dispose(disposing);
    }
}
