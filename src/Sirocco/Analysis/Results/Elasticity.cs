using Sirocco.Models;
using Sirocco.Statistics;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// How R0 and the invasion rate respond to one parameter: the percentage change for a change of one percent. Each is
/// null where the quantity does not exist, or has no derivative.
/// </summary>
/// <param name="Slope">The plain derivative of the rate, which keeps its meaning where the rate is near zero or below it.</param>
internal sealed record Elasticity(string Parameter, double Value, double? R0, Estimate? Invasion, Estimate? Slope)
{
    private const double ExactNudge = 1e-4;
    private const double SimulatedNudge = 0.05;

    /// <summary>The parameters on which the equations or the initial values depend, directly or not.</summary>
    public static List<string> Influential(Model model)
    {
        var parameters = model.Definition.Parameters;
        var positions = parameters.Index().ToDictionary(Expr (each) => each.Item.Symbol, each => each.Index);
        var times = model.Dynamics.Events.OfType<TimedEvent>().SelectMany(each => (Expr[])[each.First, each.Period ?? 0]);
        return [.. Graph.Reach(In([.. model.Dynamics.Expressions, .. times, .. model.StateNames.Select(model.FormulaOf)]), i => In([model.FormulaOf(parameters[i].Name)])).Select(i => parameters[i].Name)];

        IEnumerable<int> In(IEnumerable<Expr> expressions) => expressions.Nodes().Where(positions.ContainsKey).Select(node => positions[node]);
    }

    /// <summary>By central differences; a simulated rate is differenced on the same noise.</summary>
    /// <param name="r0Of">R0 with the new-infection terms in force.</param>
    public static Elasticity Of(ModelAnalysis analysis, string parameter, Func<ModelAnalysis, double?> r0Of, Invasion? invasion, InvasionSettings settings)
    {
        settings.Cancellation.ThrowIfCancellationRequested();
        try
        {
            return ByDifferences(analysis, parameter, r0Of, invasion, settings);
        }
        catch (InputException)
        {
            // The nudge took an initial value below zero.
            return new(parameter, analysis.Model[parameter], null, null, null);
        }
    }

    private static Elasticity ByDifferences(ModelAnalysis analysis, string parameter, Func<ModelAnalysis, double?> r0Of, Invasion? invasion, InvasionSettings settings)
    {
        var (model, value) = (analysis.Model, analysis.Model[parameter]);
        var (below, above) = (new ModelAnalysis(model.With(parameter, value * (1 - ExactNudge))), new ModelAnalysis(model.With(parameter, value * (1 + ExactNudge))));
        var r0 = r0Of(analysis);
        var change = invasion is null ? null
            : invasion.Method == InvasionMethod.Simulation ? Simulated(analysis, parameter, invasion.Fastest.Block, settings)
            : PerLogarithm(Exact(below), invasion.Rate.Value, Exact(above), invasion.Method is InvasionMethod.Floquet or InvasionMethod.Quadrature ? 1e-6 : 1e-10) is { } exact ? new Estimate(exact, 0)
            : null;
        return new(
            parameter,
            value,
            r0 > 0 ? PerLogarithm(r0Of(below), r0.Value, r0Of(above), 1e-10) / r0 : null,
            invasion is { Sign: not 0, Rate: var (rate, error) } && change is var (top, se) ? new Estimate((top / rate) + 0.0, double.Hypot(se, top * error / rate) / Math.Abs(rate)) : null,
            change is var (rise, spread) ? new Estimate((rise / value) + 0.0, spread / Math.Abs(value)) : null);

        double? Exact(ModelAnalysis other) => other.InvasionWith(settings with { MaySimulate = false }).Value?.Rate.Value;
    }

    // Null at a kink or a jump, where the two sides disagree. Changes too small to resolve are zero.
    private static double? PerLogarithm(double? below, double here, double? above, double resolution)
    {
        var (left, right) = ((here - below) / ExactNudge, (above - here) / ExactNudge);
        return (left + right) / 2 is { } slope && double.IsFinite(slope) && Math.Abs(left!.Value - right!.Value) <= (0.1 * Math.Abs(slope)) + (1e-3 * Math.Abs(here)) + 1e-9
            ? Math.Abs(slope) <= resolution * Math.Abs(here) ? 0 : slope
            : null;
    }

    private static Estimate? Simulated(ModelAnalysis analysis, string parameter, InfectedBlock block, InvasionSettings settings)
    {
        try
        {
            var plan = SimulationPlan.For(new ModelAnalysis(analysis.Model, block.Structure), block, 0.1 * settings.Effort);
            var (below, above) = (Paths(1 - SimulatedNudge), Paths(1 + SimulatedNudge));
            var slope = Moments.Of([.. below.Zip(above, (low, high) => (high.First + high.Second - low.First - low.Second) / (4 * SimulatedNudge))]).MeanEstimate;

            // The wide difference and the coarse step each leave about a percent.
            return Math.Abs(slope.Value) * plan.Dt < 1e-12 ? new Estimate(0, 0) : slope with { Se = double.Hypot(slope.Se, 0.01 * slope.Value) };

            (double First, double Second)[] Paths(double times) =>
                SimulatedInvasion.Paths(new ModelAnalysis(analysis.Model.With(parameter, analysis.Model[parameter] * times), block.Structure), block, plan, settings, isFine: false);
        }
        catch (ComputationException)
        {
            return null;
        }
    }
}
