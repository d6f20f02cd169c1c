using Sirocco.Statistics;

namespace Sirocco.Simulation;

/// <summary>Gathers the paths' outbreaks, in order.</summary>
/// <param name="earlySize">The most cases of an outbreak that dies out early.</param>
internal sealed class OutbreakTally(double earlySize)
{
    private readonly RunningSummary extinctionTime = new();
    private readonly RunningSummary finalSize = new();
    private readonly RunningSummary peak = new();
    private readonly RunningSummary peakTime = new();
    private long paths;
    private long extinct;
    private long early;

    public OutbreakSummary? Summary => paths == 0
        ? null
        : new OutbreakSummary(Share(extinct), Share(early), earlySize, extinctionTime.Summary, finalSize.Summary, peak.Summary, peakTime.Summary);

    private RunningSummary[] Parts => [extinctionTime, finalSize, peak, peakTime];

    public void Add(Outbreak outbreak)
    {
        var isExtinct = !double.IsNaN(outbreak.ExtinctionTime);
        (paths, extinct, early) = (paths + 1, extinct + (isExtinct ? 1 : 0), early + (isExtinct && outbreak.FinalSize <= earlySize ? 1 : 0));
        extinctionTime.Add(outbreak.ExtinctionTime);
        finalSize.Add(outbreak.FinalSize);
        peak.Add(outbreak.Peak);
        peakTime.Add(outbreak.PeakTime);
    }

    /// <summary>Adds the paths that follow these.</summary>
    public void Merge(OutbreakTally other) => Merge(other.paths, other.extinct, other.early, other.Parts);

    /// <summary>Adds the paths that follow these, as <see cref="Write"/> saved them.</summary>
    public void Merge(BinaryReader reader) =>
        Merge(reader.Read7BitEncodedInt64(), reader.Read7BitEncodedInt64(), reader.Read7BitEncodedInt64(), Array.ConvertAll(Parts, _ => RunningSummary.Read(reader)));

    public void Write(BinaryWriter writer)
    {
        Array.ForEach([paths, extinct, early], writer.Write7BitEncodedInt64);
        Array.ForEach(Parts, part => part.Write(writer));
    }

    private void Merge(long morePaths, long moreExtinct, long moreEarly, RunningSummary[] parts)
    {
        (paths, extinct, early) = (paths + morePaths, extinct + moreExtinct, early + moreEarly);
        foreach (var (part, more) in Parts.Zip(parts))
        {
            part.Merge(more);
        }
    }

    private Estimate Share(long count) => new((double)count / paths, Math.Sqrt((double)count * (paths - count) / paths) / paths);
}
