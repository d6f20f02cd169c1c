using System.Runtime.InteropServices;

namespace Sirocco.Statistics;

/// <summary>
/// A <see cref="Summary"/> of values in fixed memory, which can be merged with another. Values that agree in their
/// leading bits share a bin, and as few bits are dropped as keep the bins within their limit. So the quantiles are
/// exact for few distinct values, and do not depend on the order of adding or merging; the moments' last bits do.
/// </summary>
internal sealed class RunningSummary
{
    private const int MostBins = 4096;

    private Dictionary<long, Bin> bins = [];
    private int droppedBits;
    private Moments moments;

    public Summary Summary
    {
        get
        {
            var sorted = bins.Values.OrderBy(bin => bin.Min).ToList();
            return QuantileSketch.Summarise(moments, rank =>
            {
                var at = 0;
                for (; rank >= sorted[at].Count; at++)
                {
                    rank -= sorted[at].Count;
                }

                var (count, min, max) = sorted[at];
                return min + ((max - min) * rank / Math.Max(1, count - 1));
            });
        }
    }

    public static RunningSummary Read(BinaryReader reader)
    {
        var summary = new RunningSummary { moments = reader.ReadMoments(), droppedBits = reader.ReadByte() };
        for (var left = reader.Read7BitEncodedInt(); left > 0; left--)
        {
            var (count, min) = (reader.Read7BitEncodedInt64(), reader.ReadDouble());
            summary.Add(new Bin(count, min, count == 1 ? min : reader.ReadDouble()));
        }

        return summary;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(moments);
        writer.Write((byte)droppedBits);
        writer.Write7BitEncodedInt(bins.Count);
        foreach (var (count, min, max) in bins.Values.OrderBy(bin => bin.Min))
        {
            writer.Write7BitEncodedInt64(count);
            writer.Write(min);
            if (count > 1)
            {
                writer.Write(max);
            }
        }
    }

    /// <summary>Adds a value, unless it is not finite.</summary>
    public void Add(double value)
    {
        if (double.IsFinite(value))
        {
            moments = moments.Merge(new Moments(1, value, 0, value, value));
            Add(new Bin(1, value, value));
        }
    }

    public void Merge(RunningSummary other)
    {
        moments = moments.Merge(other.moments);
        if (other.droppedBits > droppedBits)
        {
            Coarsen(other.droppedBits);
        }

        foreach (var bin in other.bins.Values)
        {
            Add(bin);
        }
    }

    private void Add(Bin bin)
    {
        Place(bin);
        while (bins.Count > MostBins)
        {
            Coarsen(droppedBits + 1);
        }
    }

    private void Place(Bin bin)
    {
        ref var held = ref CollectionsMarshal.GetValueRefOrAddDefault(bins, BitConverter.DoubleToInt64Bits(bin.Min) >> droppedBits, out var exists);
        held = exists ? new Bin(held.Count + bin.Count, Math.Min(held.Min, bin.Min), Math.Max(held.Max, bin.Max)) : bin;
    }

    private void Coarsen(int bits)
    {
        var finer = bins.Values;
        (bins, droppedBits) = (new Dictionary<long, Bin>(finer.Count), bits);
        foreach (var bin in finer)
        {
            Place(bin);
        }
    }

    private readonly record struct Bin(long Count, double Min, double Max);
}
