using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sirocco.Statistics;

/// <summary>
/// The 5%, 50% and 95% quantiles of a stream of independent values, in fixed memory. The first values are kept, and
/// give exact quantiles. If more follow, their order statistics within six standard errors of each quantile become the
/// edges of a histogram. Its counts do not depend on the order of arrival, its bins suit any scale or shape, and values
/// equal to an edge are counted apart, so that an atom (zero, a whole number) comes out exactly.
/// </summary>
internal sealed unsafe class QuantileSketch(int capacity)
{
    /// <summary>How many values to keep before <see cref="Freeze"/>.</summary>
    public const int ExactUpTo = 1024;

    private const int EdgesPerQuantile = 85;
    private const int Fan = 16;
    private const int Slots = Fan * Fan;
    private const double WindowInErrors = 6;

    private static readonly ImmutableArray<double> Levels = [0.05, 0.5, 0.95];

    private double[] kept = GC.AllocateUninitializedArray<double>(capacity);
    private int keptCount;
    private double[] edges = [];

    // Entry 2i counts the values between edges i - 1 and i, and entry 2i + 1 those equal to edge i.
    private int[] counts = [];

    /// <summary>Empty until <see cref="Freeze"/>.</summary>
    public ReadOnlySpan<double> Edges => edges;

    /// <summary>Adds the finite ones among the first values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keep(ReadOnlySpan<double> values)
    {
        var free = kept.AsSpan(keptCount);
        var added = 0;
        foreach (var value in values)
        {
            if (double.IsFinite(value))
            {
                free[added++] = value;
            }
        }

        keptCount += added;
    }

    /// <summary>Turns the kept values into the histogram, after which <see cref="Count"/> takes any number more.</summary>
    public void Freeze()
    {
        var values = kept.AsSpan(0, keptCount);
        var ranks = keptCount == 0 ? [] : EdgeRanks(keptCount);
        OrderStatistics.Place(values, ranks);
        (edges, counts) = (new double[Slots], new int[2 * Slots]);
        Array.Fill(edges, double.PositiveInfinity);
        for (var i = 0; i < ranks.Length; i++)
        {
            edges[i] = values[ranks[i]];
        }

        Count(values);
        kept = [];
    }

    /// <summary>Starts to bring the histogram into the cache. A run has too many to stay there, and a search would wait at every level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prefetch()
    {
        const int CacheLine = 64;
        fixed (void* edge = edges, count = counts)
        {
            for (var offset = 0; Sse.IsSupported && offset < edges.Length * sizeof(double); offset += CacheLine)
            {
                Sse.Prefetch1((byte*)edge + offset);
                Sse.Prefetch1((byte*)count + offset);
            }
        }
    }

    /// <summary>Adds the finite ones among further values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Count(ReadOnlySpan<double> values)
    {
        // Two vector comparisons find a bin without a branch: with the last edge of each group, and then within one group.
        var lasts = stackalloc double[Fan];
        fixed (double* edge = edges)
        {
            for (var group = 0; group < Fan; group++)
            {
                lasts[group] = edge[(Fan * group) + Fan - 1];
            }

            foreach (var value in values)
            {
                if (double.IsFinite(value))
                {
                    var slot = Fan * CountBelow(lasts, value);
                    slot += CountBelow(edge + slot, value);
                    counts[(2 * slot) + Unsafe.BitCast<bool, byte>(edge[slot] == value)]++;
                }
            }
        }
    }

    /// <summary>Saves what was counted since <see cref="ClearCounts"/>, for a sketch that was frozen on the same values.</summary>
    public void WriteCounts(BinaryWriter writer) => Array.ForEach(counts, writer.Write7BitEncodedInt);

    public void ClearCounts() => Array.Clear(counts);

    public void AddCounts(BinaryReader reader)
    {
        for (var i = 0; i < counts.Length; i++)
        {
            counts[i] += reader.Read7BitEncodedInt();
        }
    }

    /// <param name="moments">Of the same values.</param>
    public Summary Summarise(Moments moments)
    {
        var n = moments.Count;
        if (n > 0 && counts.Length == 0)
        {
            Span<int> ranks = stackalloc int[2 * Levels.Length];
            var distinct = 0;
            for (var i = 0; i < ranks.Length; i++)
            {
                ranks[distinct] = (int)Math.Min((long)(Levels[i / 2] * (n - 1)) + (i % 2), n - 1);
                distinct += distinct == 0 || ranks[distinct] > ranks[distinct - 1] ? 1 : 0;
            }

            OrderStatistics.Place(kept.AsSpan(0, keptCount), ranks[..distinct]);
        }

        return Summarise(moments, rank => AtRank(rank, moments));
    }

    /// <param name="atRank">The value of each rank, counted from 0.</param>
    public static Summary Summarise(Moments moments, Func<long, double> atRank)
    {
        var n = moments.Count;
        return n == 0
            ? new Summary(0, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN)
            : new Summary(n, moments.Mean, moments.Sd, moments.Min, Quantile(Levels[0]), Quantile(Levels[1]), Quantile(Levels[2]), moments.Max);

        // Linear between order statistics, as in R and NumPy.
        double Quantile(double level)
        {
            var rank = (long)(level * (n - 1));
            var (low, high) = (atRank(rank), atRank(Math.Min(rank + 1, n - 1)));
            return low + ((high - low) * ((level * (n - 1)) - rank));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBelow(double* group, double value) =>
        BitOperations.PopCount(Vector512.LessThan(Vector512.Load(group), Vector512.Create(value)).ExtractMostSignificantBits())
        + BitOperations.PopCount(Vector512.LessThan(Vector512.Load(group + (Fan / 2)), Vector512.Create(value)).ExtractMostSignificantBits());

    private static int[] EdgeRanks(int n)
    {
        var ranks = new List<int>(Slots);
        foreach (var level in Levels)
        {
            var halfWidth = WindowInErrors * Math.Sqrt(n * level * (1 - level));
            for (var i = 0; i < EdgesPerQuantile; i++)
            {
                var rank = (int)Math.Clamp((level * n) + (halfWidth * ((2.0 * i / (EdgesPerQuantile - 1)) - 1)), 0, n - 1);
                if (ranks.Count == 0 || rank > ranks[^1])
                {
                    ranks.Add(rank);
                }
            }
        }

        return [.. ranks];
    }

    private double AtRank(long rank, Moments moments)
    {
        if (counts.Length == 0)
        {
            return kept[rank];
        }

        var bin = 0;
        for (; rank >= counts[bin]; bin++)
        {
            rank -= counts[bin];
        }

        var high = Math.Min(edges[bin / 2], moments.Max);
        var low = bin % 2 == 1 ? high : bin == 0 ? moments.Min : edges[(bin / 2) - 1];
        var share = (rank + 1.0) / (counts[bin] + 1.0);

        // A dying compartment spreads over many decades, evenly in its logarithm.
        return low > 0 && high > 2 * low ? Math.Exp(double.Lerp(Math.Log(low), Math.Log(high), share)) : low + ((high - low) * share);
    }
}
