using Sirocco.Models;
using Sirocco.Statistics;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// How R0 and the invasion rate respond to one parameter: the percentage change for a change of one percent. Each is
/// null where the quantity does not exist, or has no derivative.
/// </summary>
/// <param name="Slope">
/// The plain derivative of the rate, which keeps its meaning where the rate is near zero or below it.
/// </param>
internal sealed record Elasticity(string Parameter, double Value, double? R0, Estimate? Invasion, Estimate? Slope)
{
    // The shares by which a parameter is moved each way. A simulated rate needs more, to stand out from its noise.
    private const double ExactNudge = 1e-4;
    private const double SimulatedNudge = 0.05;

    // The least elasticity that differences can tell from zero: after algebra, and after numerical integration.
    private const double AlgebraicResolution = 1e-10;
    private const double IntegratedResolution = 1e-6;

    // The slopes on the two sides may differ by these shares: of their mean and of the quantity, for curvature, and of
    // the terms that make up the quantity, for rounding.
    private const double ShareOfSlope = 0.1;
    private const double ShareOfValue = 1e-3;
    private const double ShareOfTerms = 1e-9;

    /// <summary>The parameters on which the equations or the initial values depend, directly or not.</summary>
    public static List<string> Influential(Model model)
    {
        var parameters = model.Definition.Parameters;
        var positions = parameters.Index().ToDictionary(Expr (each) => each.Item.Symbol, each => each.Index);
        var times = model.Dynamics.Events.OfType<TimedEvent>()
            .SelectMany(each => (Expr[])[each.First, each.Period ?? 0]);
        var direct = In([.. model.Dynamics.Expressions, .. times, .. model.StateNames.Select(model.FormulaOf)]);
        var all = Graph.Reach(direct, i => In([model.FormulaOf(parameters[i].Name)]));
        return [.. all.Select(i => parameters[i].Name)];

        IEnumerable<int> In(IEnumerable<Expr> expressions) =>
            expressions.Nodes().Where(positions.ContainsKey).Select(node => positions[node]);
    }

    /// <summary>By central differences; a simulated rate is differenced on the same noise.</summary>
    /// <param name="r0Of">R0 with the new-infection terms in force.</param>
    public static Elasticity Of(
        ModelAnalysis analysis,
        string parameter,
        Func<ModelAnalysis, double?> r0Of,
        Invasion? invasion,
        InvasionSettings settings)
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

    private static Elasticity ByDifferences(
        ModelAnalysis analysis,
        string parameter,
        Func<ModelAnalysis, double?> r0Of,
        Invasion? invasion,
        InvasionSettings settings)
    {
        var value = analysis.Model[parameter];
        var below = new ModelAnalysis(analysis.Model.With(parameter, value * (1 - ExactNudge)));
        var above = new ModelAnalysis(analysis.Model.With(parameter, value * (1 + ExactNudge)));
        var ofR0 = r0Of(analysis) is > 0 and var r0
            ? PerLogarithm(r0Of(below), r0, r0Of(above), AlgebraicResolution, termSize: r0) / r0
            : null;
        var withoutRate = new Elasticity(parameter, value, ofR0, null, null);
        if (invasion is null)
        {
            return withoutRate;
        }

        var change = invasion.Method == InvasionMethod.Simulation
            ? Simulated(analysis, parameter, invasion.Fastest.Block, settings)
            : Exact(below, analysis, above, invasion, settings);
        if (change is not { } perLogarithm)
        {
            return withoutRate;
        }

        return withoutRate with
        {
            Invasion = invasion.Sign == 0 ? null : Ratio(perLogarithm, invasion.Rate),
            Slope = Ratio(perLogarithm, new Estimate(value, 0)),
        };
    }

    private static Estimate Ratio(Estimate top, Estimate bottom)
    {
        var se = double.Hypot(top.Se, top.Value * bottom.Se / bottom.Value) / Math.Abs(bottom.Value);

        // Adding zero turns -0 into 0.
        return new((top.Value / bottom.Value) + 0.0, se);
    }

    private static Estimate? Exact(
        ModelAnalysis below, ModelAnalysis here, ModelAnalysis above, Invasion invasion, InvasionSettings settings)
    {
        var isIntegrated = invasion.Method is InvasionMethod.Floquet or InvasionMethod.Quadrature;
        var resolution = isIntegrated ? IntegratedResolution : AlgebraicResolution;

        // At the threshold the rate is zero, and only its gains and losses tell how large its rounding error is.
        var point = invasion.Fastest.Rest?.Point ?? here.Start.WithoutDisease();
        var turnover = Turnover.Of(invasion.Fastest.Block, here.Leaf, point);
        var slope = PerLogarithm(RateOf(below), invasion.Rate.Value, RateOf(above), resolution, turnover);
        return slope is { } value ? new Estimate(value, 0) : null;

        double? RateOf(ModelAnalysis other) =>
            other.InvasionWith(settings with { MaySimulate = false }).Value?.Rate.Value;
    }

    // Null at a kink or a jump, where the two sides disagree. Changes too small to resolve are zero.
    private static double? PerLogarithm(double? below, double here, double? above, double resolution, double termSize)
    {
        if (below is null || above is null)
        {
            return null;
        }

        var left = (here - below.Value) / ExactNudge;
        var right = (above.Value - here) / ExactNudge;
        var slope = (left + right) / 2;
        var allowed = (ShareOfSlope * Math.Abs(slope)) + (ShareOfValue * Math.Abs(here)) + (ShareOfTerms * termSize);
        if (!double.IsFinite(slope) || Math.Abs(left - right) > allowed)
        {
            return null;
        }

        return Math.Abs(slope) <= resolution * Math.Abs(here) ? 0 : slope;
    }

    private static Estimate? Simulated(
        ModelAnalysis analysis, string parameter, InfectedBlock block, InvasionSettings settings)
    {
        // Differences on the same noise need far fewer steps than the rate itself.
        const double ShareOfEffort = 0.1;

        // The wide difference and the coarse step each leave about a percent.
        const double Bias = 0.01;

        // A change of the growth in one step that is below this is rounding error.
        const double Rounding = 1e-12;

        try
        {
            var unmoved = new ModelAnalysis(analysis.Model, block.Structure);
            var plan = SimulationPlan.For(unmoved, block, ShareOfEffort * settings.Effort);
            var below = Paths(plan, 1 - SimulatedNudge);
            var above = Paths(plan, 1 + SimulatedNudge);
            var slope = Moments.Of([.. below.Zip(above, SlopeOfPath)]).MeanEstimate;
            if (Math.Abs(slope.Value) * plan.Dt < Rounding)
            {
                return new Estimate(0, 0);
            }

            return slope with { Se = double.Hypot(slope.Se, Bias * slope.Value) };
        }
        catch (ComputationException)
        {
            return null;
        }

        (double First, double Second)[] Paths(SimulationPlan plan, double times)
        {
            var moved = analysis.Model.With(parameter, analysis.Model[parameter] * times);
            return RenormalisedPaths.Rates(
                new ModelAnalysis(moved, block.Structure), block, plan, settings, isFine: false);
        }

        // Each path has a rate for each of its two halves.
        static double SlopeOfPath((double First, double Second) low, (double First, double Second) high) =>
            (high.First + high.Second - low.First - low.Second) / (4 * SimulatedNudge);
    }
}
