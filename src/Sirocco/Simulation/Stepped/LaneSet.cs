using System.Numerics;
using Sirocco.Kernels.Vectors;

namespace Sirocco.Simulation.Stepped;

/// <summary>Walks over the lanes whose bits are set, in ascending order.</summary>
internal struct LaneSet(ulong bits)
{
    public int Current { get; private set; }

    public static ulong Only(int lane) => 1UL << lane;

    public static ulong First(int count) => count == Row.Lanes ? ulong.MaxValue : Only(count) - 1;

    /// <summary>How many lanes a kernel must run on to reach all of these.</summary>
    public static int Reach(ulong lanes) => Row.Lanes - BitOperations.LeadingZeroCount(lanes);

    public readonly LaneSet GetEnumerator() => this;

    public bool MoveNext()
    {
        Current = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return Current < Row.Lanes;
    }
}
