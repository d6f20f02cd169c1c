namespace Sirocco.Generator;

/// <summary>A path that has outlived its transients, and then run on for a few blocks of equal length.</summary>
internal sealed record LongPath(SamplePath Path, Stretch BurnIn, IReadOnlyList<Stretch> Blocks)
{
    private const int BlocksOfBurnIn = 3;
    private const int MeasuredBlocks = 4;
    private const double SlowestTimesInBlock = 2;
    private const double InfectionsInBlock = 1000;

    public bool IsComplete => !Path.GaveUp && !Path.HostsDiedOut;

    public double HighestPrevalence => Blocks.Append(BurnIn).Max(stretch => stretch.HighestPrevalence);

    public static LongPath Run(Dynamics dynamics, Origin origin, Chance chance)
    {
        var times = dynamics.Model.Times;
        var block = Math.Max(SlowestTimesInBlock * times.Slowest, InfectionsInBlock * times.Infection);
        if (times.Cycle is { } cycle)
        {
            block = cycle * Math.Ceiling(block / cycle);
        }

        var path = new SamplePath(dynamics, origin, chance);
        var burnIn = path.Advance(times.LastChange + BlocksOfBurnIn * block);
        return new(path, burnIn, [.. Enumerable.Range(0, MeasuredBlocks).Select(_ => path.Advance(block))]);
    }

    /// <summary>The mean of a measure over the later half of the blocks.</summary>
    public double Late(Func<Stretch, double> measure) => Blocks.Skip(MeasuredBlocks / 2).Average(measure);

    public double Early(Func<Stretch, double> measure) => Blocks.Take(MeasuredBlocks / 2).Average(measure);
}
