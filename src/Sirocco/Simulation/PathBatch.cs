namespace Sirocco.Simulation;

/// <summary>The outputs of one block of consecutive paths at every output time. Its memory is used again for a later block.</summary>
internal sealed class PathBatch(int times, int outputs, int mostPaths)
{
    private readonly double[] values = new double[times * outputs * mostPaths];

    /// <summary>The number of the first path, counted from 0.</summary>
    public long FirstPath { get; set; }

    public int Count { get; set; }

    /// <summary>One value for each path; NaN for a path that has failed.</summary>
    public Span<double> At(int time, int output) => values.AsSpan(((time * outputs) + output) * mostPaths, Count);
}
