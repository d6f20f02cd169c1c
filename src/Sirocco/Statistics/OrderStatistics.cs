using System.Runtime.CompilerServices;

namespace Sirocco.Statistics;

/// <summary>Finds the values of given ranks, several times faster than sorting.</summary>
internal static class OrderStatistics
{
    /// <summary>Reorders finite values so that each of the ascending <paramref name="ranks"/> holds what it would after a sort.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Place(Span<double> values, ReadOnlySpan<int> ranks, int firstRank = 0)
    {
        while (values.Length > 1 && !ranks.IsEmpty)
        {
            var (a, b, c) = (values[values.Length / 4], values[values.Length / 2], values[3 * values.Length / 4]);
            var pivot = Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
            var below = MoveToFront(values, pivot);
            var done = below > 0 ? below : MoveToFront(values, Math.BitIncrement(pivot));
            var ranksDone = ranks.BinarySearch(firstRank + done) is var at && at < 0 ? ~at : at;
            if (below > 0)
            {
                Place(values[..below], ranks[..ranksDone], firstRank);
            }

            values = values[done..];
            ranks = ranks[ranksDone..];
            firstRank += done;
        }
    }

    // Lomuto's partition without a branch, which random data would mispredict half the time.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int MoveToFront(Span<double> values, double bound)
    {
        var front = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            values[i] = values[front];
            values[front] = value;
            front += Unsafe.BitCast<bool, byte>(value < bound);
        }

        return front;
    }
}
