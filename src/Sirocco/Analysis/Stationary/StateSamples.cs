using Sirocco.Statistics;

namespace Sirocco.Analysis;

/// <summary>One state's values at every sampling time of every path.</summary>
internal sealed class StateSamples(int times, int paths)
{
    // Standard errors come from the scatter of at least this many averages.
    private const int FewestBatches = 32;

    private readonly double[] values = new double[(long)times * paths];

    public int Times => times;

    public int Paths => paths;

    public Span<double> At(int time) => values.AsSpan(time * paths, paths);

    /// <summary>All the paths' values from one time on.</summary>
    public ReadOnlySpan<double> From(int time) => values.AsSpan(time * paths);

    public double Median(int time) => Density.Quantile(Sorted(At(time)), 0.5);

    public static double[] Sorted(ReadOnlySpan<double> some)
    {
        var sorted = some.ToArray();
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>
    /// Time averages of a function, one for each path. Paths are independent, so their scatter gives a standard error
    /// that allows for any autocorrelation. When paths are few, each is cut into batches.
    /// </summary>
    public double[] Averages(int from, int to, Func<double, double> function)
    {
        var batches = Math.Min((FewestBatches + paths - 1) / paths, to - from);
        var averages = new double[batches * paths];
        for (var batch = 0; batch < batches; batch++)
        {
            var first = from + ((to - from) * batch / batches);
            var end = from + ((to - from) * (batch + 1) / batches);
            for (var time = first; time < end; time++)
            {
                var row = At(time);
                for (var path = 0; path < paths; path++)
                {
                    averages[(batch * paths) + path] += function(row[path]) / (end - first);
                }
            }
        }

        return averages;
    }
}
