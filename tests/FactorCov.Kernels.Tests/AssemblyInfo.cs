// Some tests count the allocations or threads of the whole process, or watch a native library's global setting.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
