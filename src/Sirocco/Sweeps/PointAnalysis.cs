using Sirocco.Analysis;

namespace Sirocco.Sweeps;

/// <summary>The measures that need no paths of the model itself.</summary>
internal static class PointAnalysis
{
    /// <summary>The share of <c>analyze</c>'s work that goes into an invasion rate that has to be simulated.</summary>
    private const double Effort = 0.05;

    private static readonly InvasionSettings ExactOnly = new() { MaySimulate = false };

    public static Reading Read(Measure measure, Model model, long seed, int threads, CancellationToken cancellation)
    {
        try
        {
            var estimate = measure is FormulaMeasure formula
                ? new Estimate(formula.Evaluate(model), 0)
                : ModelAnalysis.Of(model).InvasionWith(new InvasionSettings { Seed = seed, Threads = threads, Effort = Effort, Cancellation = cancellation }).Required.Rate;
            return double.IsNaN(estimate.Value) ? Reading.None("It is not a number at these values.") : new Reading(estimate);
        }
        catch (SiroccoException failure)
        {
            // A query names itself, and so will whoever shows the reason.
            return Reading.None(failure.Message.StartsWith(measure.Name + " has no value.", StringComparison.Ordinal) ? failure.InnerException?.Message ?? failure.Message : failure.Message);
        }
    }

    /// <summary>The invasion rate if it exists and can be had without simulation, and otherwise NaN.</summary>
    public static double ExactInvasion(Model model)
    {
        try
        {
            return ModelAnalysis.Of(model).InvasionWith(ExactOnly).Value?.Rate.Value ?? double.NaN;
        }
        catch (SiroccoException)
        {
            return double.NaN;
        }
    }
}
