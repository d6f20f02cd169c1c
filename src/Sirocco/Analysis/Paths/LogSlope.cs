using Sirocco.Statistics;

namespace Sirocco.Analysis;

/// <summary>The slope of a logarithm, from paths that are each followed for a time of their own.</summary>
internal sealed class LogSlope(int paths)
{
    private readonly double[] changes = new double[paths];
    private readonly double[] spans = new double[paths];

    /// <summary>Null while nothing has been followed.</summary>
    public Estimate? Estimate => spans.Sum() > 0 ? Moments.Of(Values()).MeanEstimate : null;

    public void Add(int path, double from, double to, double span)
    {
        changes[path] += Math.Log(to) - Math.Log(from);
        spans[path] += span;
    }

    public void Forget(int path)
    {
        changes[path] = 0;
        spans[path] = 0;
    }

    /// <summary>
    /// The ratio of the totals is unbiased although paths stop early. These values, one for each path, have that mean
    /// and its standard error.
    /// </summary>
    public double[] Values()
    {
        var slope = changes.Sum() / spans.Sum();
        var span = spans.Average();
        return [.. changes.Select((change, path) => slope + ((change - (slope * spans[path])) / span))];
    }
}
