using Sirocco.Analysis;

namespace Sirocco.Tests.Analysis;

internal static class Near
{
    public static void Equal(double expected, double actual, double relative = 1e-8) =>
        Assert.True(Math.Abs(expected - actual) <= (relative * Math.Abs(expected)) + 1e-12, $"Expected {expected:R} but got {actual:R}.");

    /// <summary>Within four of its standard errors, which must be small enough to mean something.</summary>
    public static void Within(double expected, Estimate actual, double largestError)
    {
        Assert.InRange(actual.Se, double.Epsilon, largestError);
        Assert.True(Math.Abs(expected - actual.Value) <= 4 * actual.Se, $"Expected {expected:R} but got {actual}.");
    }

    public static FateFinding FateOf(Model model) => FateFinder.Find(ModelAnalysis.Of(model), new InvasionSettings());

    /// <summary>The invasion rate, which must have come from this exact method.</summary>
    public static double Exact(Model model, InvasionMethod method)
    {
        var invasion = ModelAnalysis.Of(model).Invasion.Required;
        Assert.Equal((method, 0), (invasion.Method, invasion.Rate.Se));
        return invasion.Rate.Value;
    }

    public static Estimate Simulated(Model model) => ModelAnalysis.Of(model).InvasionWith(new InvasionSettings { MustSimulate = true }).Required.Rate;
}
