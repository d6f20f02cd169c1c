using Sirocco.Statistics;

namespace Sirocco.Simulation;

/// <summary>Gathers the paths' outbreaks, in order.</summary>
/// <param name="population">Everyone in a compartment at the start.</param>
internal sealed class OutbreakTally(double population)
{
    // Minor outbreaks stay of order 1 and major ones are of order N; at the threshold both are of order N^(2/3) (Martin-Löf 1998).
    private readonly double earlySize = Math.Round(Math.Pow(population, 2.0 / 3));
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

    public void Add(Outbreak outbreak)
    {
        var isExtinct = !double.IsNaN(outbreak.ExtinctionTime);
        (paths, extinct, early) = (paths + 1, extinct + (isExtinct ? 1 : 0), early + (isExtinct && outbreak.FinalSize <= earlySize ? 1 : 0));
        extinctionTime.Add(outbreak.ExtinctionTime);
        finalSize.Add(outbreak.FinalSize);
        peak.Add(outbreak.Peak);
        peakTime.Add(outbreak.PeakTime);
    }

    private Estimate Share(long count) => new((double)count / paths, Math.Sqrt((double)count * (paths - count) / paths) / paths);
}
