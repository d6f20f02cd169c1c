namespace Sirocco;

/// <summary>One quantity across the paths that have a value for it. With no such path, every statistic is NaN.</summary>
/// <param name="Count">The number of values.</param>
/// <param name="Mean">Their mean.</param>
/// <param name="Sd">Their sample standard deviation; 0 for a single value.</param>
/// <param name="Min">The smallest.</param>
/// <param name="Q05">The 5% quantile.</param>
/// <param name="Median">The 50% quantile.</param>
/// <param name="Q95">The 95% quantile.</param>
/// <param name="Max">The largest.</param>
public readonly record struct Summary(long Count, double Mean, double Sd, double Min, double Q05, double Median, double Q95, double Max)
{
    /// <summary>The standard error of <see cref="Mean"/>.</summary>
    public double Se => Sd / Math.Sqrt(Count);
}
