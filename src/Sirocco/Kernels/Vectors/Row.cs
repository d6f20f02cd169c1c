namespace Sirocco.Kernels.Vectors;

/// <summary>The place of one value for each lane of a block.</summary>
/// <param name="IsStreamed">True for the rows behind a kernel's second pointer, which moves from call to call.</param>
internal readonly record struct Row(int Index, bool IsStreamed = false)
{
    public const int Lanes = 64;

    /// <summary>Kernels work on this many lanes at a time at most, so the lanes in use are rounded up to a multiple of it.</summary>
    public const int Group = 16;
}

/// <summary>A value that a kernel writes. All of a kernel's reads see the rows as they were before any of its writes.</summary>
/// <param name="IsUpperHalf">For the second half of a widened vector, which lies one vector further on.</param>
internal readonly record struct Store(Row Row, Value Value, bool IsUpperHalf = false);
