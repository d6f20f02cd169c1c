namespace Sirocco.Generator;

/// <summary>A long-run value from the reference.</summary>
/// <param name="Bias">A bound on the error that more paths would not shrink.</param>
internal sealed record Measurement(double Value, double StandardError, double Bias)
{
    /// <summary>
    /// A survey makes thousands of comparisons, with standard errors from 16 blocks. Student's t with 15 degrees
    /// of freedom passes this in one of 40,000.
    /// </summary>
    public const double StandardErrors = 6;

    public double Margin => MarginWith(0);

    /// <summary>The mean over all blocks. A trend from the early to the late ones counts as bias.</summary>
    public static Measurement Of(IReadOnlyList<LongPath> paths, Func<Stretch, double> measure)
    {
        var blocks = paths.SelectMany(path => path.Blocks).Select(measure).ToList();
        var pathMeans = paths.Select(path => path.Blocks.Average(measure)).ToList();
        var trend = paths.Average(path => path.Late(measure) - path.Early(measure));

        // The blocks of one path are correlated if it keeps a level of its own.
        var error = Math.Max(ErrorOfMean(blocks), ErrorOfMean(pathMeans));
        return new Measurement(blocks.Average(), error, Math.Abs(trend));
    }

    public Measurement WithMoreBias(double bias) => this with { Bias = Bias + bias };

    public bool Admits(double value, double standardError) => Math.Abs(value - Value) <= MarginWith(standardError);

    public override string ToString() => FormattableString.Invariant($"{Value:g6} (within {Margin:g2})");

    private static double ErrorOfMean(List<double> values)
    {
        var mean = values.Average();
        var squares = values.Sum(value => (value - mean) * (value - mean));
        return values.Count < 2 ? 0 : Math.Sqrt(squares / (values.Count - 1) / values.Count);
    }

    private double MarginWith(double otherError) => StandardErrors * double.Hypot(StandardError, otherError) + Bias;
}
