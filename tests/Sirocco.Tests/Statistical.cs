namespace Sirocco.Tests;

/// <summary>Assertions whose tolerance comes from a standard error.</summary>
internal static class Statistical
{
    /// <summary>Within four standard errors, plus an allowance for step bias.</summary>
    public static void Near(double expected, Estimate actual, double allowance = 0, string what = "") =>
        Assert.True(Math.Abs(actual.Value - expected) <= (4 * actual.Se) + allowance, $"{what} expected {expected}, got {actual.Value} ± {actual.Se}");

    public static void MeanNear(double expected, Summary actual, double allowance = 0) => Near(expected, new Estimate(actual.Mean, actual.Se), allowance, "mean");

    /// <summary>For a law that is close to normal.</summary>
    public static void VarianceNear(double expected, Summary actual, double allowance = 0) =>
        Near(expected, new Estimate(actual.Sd * actual.Sd, expected * Math.Sqrt(2.0 / actual.Count)), allowance, "variance");

    public static Estimate MeanOf(IEnumerable<double> values)
    {
        var all = values.ToList();
        var mean = all.Average();
        return new Estimate(mean, Math.Sqrt(all.Sum(value => (value - mean) * (value - mean)) / (all.Count - 1.0) / all.Count));
    }
}
