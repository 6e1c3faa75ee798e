using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>A full book and a stream of orders in random assets, so that the caches are not flattered.</summary>
internal sealed class BookWork
{
    private const int Orders = 1 << 16;

    private readonly int[] _assets = new int[Orders];
    private readonly double[] _amounts = Setting.Normals(Orders);
    private int _next;

    public BookWork(FactorModel model)
    {
        int count = model.Assets.Count;
        Book = new Book(model);
        Book.Fill([.. Enumerable.Range(0, count)], Setting.Normals(count));
        RandomStream random = new(seed: 2);
        foreach (ref int asset in _assets.AsSpan())
        {
            asset = (int)(random.NextUniform() * count);
        }
    }

    public Book Book { get; }

    public double WhatIf()
    {
        int order = _next++ & (Orders - 1);
        return Book.VarianceAfter(_assets[order], _amounts[order]);
    }

    public void Fill()
    {
        int order = _next++ & (Orders - 1);
        Book.Fill(_assets[order], _amounts[order]);
    }
}
