using BenchmarkDotNet.Attributes;

namespace FactorCov.Benchmarks;

/// <summary>Stops the threads of one case before the next is timed.</summary>
public abstract class Suite
{
    private readonly List<IDisposable> _owned = [];

    [GlobalCleanup]
    public void Cleanup()
    {
        _owned.ForEach(owned => owned.Dispose());
        _owned.Clear();
    }

    protected T Own<T>(T resource)
        where T : IDisposable
    {
        _owned.Add(resource);
        return resource;
    }
}
