using System.Runtime.CompilerServices;
using Sirocco.Models;
using Sirocco.Simulation;
using Sirocco.Simulation.Stepped;
using Sirocco.Statistics;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// Simulates a block's linear equations together with its drivers, and scales the block back to size 1 at short intervals,
/// so that nothing underflows. The Brownian part of its logarithm has mean zero, and is subtracted to cut the variance.
/// </summary>
internal static class SimulatedInvasion
{
    private const int StepsBetweenRescalings = 128;

    private static readonly Symbol Martingale = Symbol.State("noise in growth");
    private static readonly ConditionalWeakTable<InfectedBlock, Dynamics[]> Linear = [];

    public static bool IsRandom(InfectedBlock block) =>
        block.HasNoise || block.Jumps.Length > 0 || block.RandomDrivers.Length > 0 || block.Own.HasFlag(Dependence.Regime)
        || block.Events.Any(each => each.Assignments.Any(change => change.Value.Uses(Dependence.Regime)));

    /// <exception cref="ComputationException">The growth does not settle, or a path fails.</exception>
    public static BlockInvasion Find(ModelAnalysis analysis, InfectedBlock block, InvasionSettings settings)
    {
        block.Smoothness.RequireOfAll(analysis.Leaf, StartOf(analysis, block));
        RequireAnchoredDrivers(analysis, block);
        if ((block.Own | block.OfDrivers).HasFlag(Dependence.Regime) && block.Rare.Dynamics.Switches.All(each => each.Rate.IsFixed))
        {
            _ = block.Rare.Regimes.Required;
        }

        var plan = SimulationPlan.For(analysis, block, settings.Effort);
        var (rate, bias) = Measure(analysis, block, plan, settings);

        // Spend more where the sign is still open: on the step if its bias dominates, and otherwise on time.
        if (Math.Abs(rate.Value) <= 4 * rate.Se || bias > Math.Max(0.9 * rate.Se, 0.01 * Math.Abs(rate.Value)))
        {
            plan = bias > 0.7 * rate.Se ? plan with { Dt = plan.Dt / 4 } : plan with { Half = 4 * plan.Half, BurnIn = plan.BurnIn + plan.Half };
            rate = Measure(analysis, block, plan, settings).Rate;
        }

        return new BlockInvasion(block, rate, InvasionMethod.Simulation, null) { Plan = plan };
    }

    /// <summary>The growth rate of each path over each half of the plan. Equal settings give equal noise, whatever the parameters.</summary>
    /// <param name="isFine">True for half the plan's step.</param>
    public static (double First, double Second)[] Paths(ModelAnalysis analysis, InfectedBlock block, SimulationPlan plan, InvasionSettings settings, bool isFine)
    {
        var dynamics = Linear.GetOrAdd(block, _ => new Dynamics[2])[plan.IsPositive ? 1 : 0] ??= Equations(block, plan.IsPositive);
        var (start, size) = (StartOf(analysis, block), block.States.Length);
        var model = block.States.Concat(block.Drivers).Select((state, i) => (block.Structure.Symbols[state].Name, Value: i < size ? 1 : start[state]))
            .Aggregate(analysis.Model.WithDynamics(dynamics), (each, initial) => each.With(initial.Name, initial.Value));
        var engine = Engines.Compile(model, new EngineOptions(Method.Positive, [SquaredSize(block), Martingale]));
        var stepping = new Stepping(isFine ? plan.Dt / 2 : plan.Dt, plan.BurnIn + (2 * plan.Half)) { DrawsPerStep = isFine ? 1 : 2 };
        var rates = new List<(double, double)>();
        OrderedWork.Run(0, PathBlock.BlocksFor(plan.Paths), settings.Threads, () => (VectorBlock)engine.CreateBlock(stepping), Follow, (_, each) => rates.AddRange(each), settings.Cancellation);
        return [.. rates];

        (double, double)[] Follow(VectorBlock paths, long index)
        {
            paths.Start(settings.Seed, model, index, plan.Paths);
            var logarithms = new double[paths.Count];
            var marks = Enumerable.Range(0, 3).Select(half => GrowthUntil(paths, logarithms, size, plan.BurnIn + (half * plan.Half), plan.Dt, settings.Cancellation)).ToArray();
            return [.. logarithms.Select((_, lane) => ((marks[1][lane] - marks[0][lane]) / plan.Half, (marks[2][lane] - marks[1][lane]) / plan.Half))];
        }
    }

    private static (Estimate Rate, double Bias) Measure(ModelAnalysis analysis, InfectedBlock block, SimulationPlan plan, InvasionSettings settings)
    {
        var (fine, coarse) = (Paths(analysis, block, plan, settings, isFine: true), Paths(analysis, block, plan, settings, isFine: false));
        var rate = Moments.Of([.. fine.Select(each => (each.First + each.Second) / 2)]).MeanEstimate;
        RequireOneRate(fine, rate.Value);
        var bias = Math.Abs(rate.Value - coarse.Average(each => (each.First + each.Second) / 2));
        var trend = Moments.Of([.. fine.Select(each => each.Second - each.First)]).MeanEstimate;
        var unsettled = Math.Abs(trend.Value) > 3 * trend.Se ? Math.Abs(trend.Value) : 0;
        return unsettled > Math.Max(0.05 * Math.Abs(rate.Value), 1e-3 / plan.Dt)
            ? throw new ComputationException(
                $"The simulated growth rate of a rare infection did not settle: it moved by {TextPrinter.Rounded(trend.Value, 2)} between the halves of the run. The disease-free states may have no long-run law.")
            : (rate with { Se = double.Hypot(double.Hypot(rate.Se, bias), unsettled + (1e-12 / plan.Dt)) }, bias);
    }

    // Paths that forget their past grow independently in the two halves. Where they do not, their mean is the rate of none of them.
    private static void RequireOneRate((double First, double Second)[] paths, double rate)
    {
        double[] rates = [.. paths.Select(each => (each.First + each.Second) / 2).Order()];
        var (between, within) = (Moments.Of(rates).Sd, Moments.Of([.. paths.Select(each => (each.Second - each.First) / 2)]).Sd);
        if (between > 3 * within && between > 0.05 * Math.Abs(rate) + 1e-9)
        {
            throw new ComputationException(
                $"Paths keep growth rates of their own, from {TextPrinter.Rounded(rates[0], 2)} to {TextPrinter.Rounded(rates[^1], 2)}, so a rare infection has no single rate. "
                + "Chance may decide where the disease-free states settle, or they change too slowly to simulate.");
        }
    }

    private static double[] GrowthUntil(VectorBlock paths, double[] logarithms, int size, double end, double dt, CancellationToken cancellation)
    {
        int[] infected = [.. Enumerable.Range(0, size)];
        var interval = StepsBetweenRescalings * dt;
        while (paths.Time < end)
        {
            paths.AdvanceTo(Math.Min(end, interval * (Math.Floor((paths.Time / interval) + 1e-6) + 1)), cancellation);
            foreach (var (lane, square) in paths.Output(0).ToArray().Index())
            {
                if (!(square > 0 && double.IsFinite(square)))
                {
                    throw new ComputationException($"The invasion rate could not be simulated: with the infection kept rare, {paths.Failure(lane)?.Reason ?? "it was wiped out or blew up"}.");
                }

                logarithms[lane] += Math.Log(square) / 2;
                paths.Rescale(lane, infected, 1 / Math.Sqrt(square));
            }
        }

        return [.. logarithms.Zip(paths.Output(1).ToArray(), (logarithm, noise) => logarithm - noise)];
    }

    /// <summary>The drivers start at rest if they have a resting state, which shortens the burn-in.</summary>
    public static double[] StartOf(ModelAnalysis analysis, InfectedBlock block) =>
        block.Background.Value is { } background && analysis.RestOf(background).Value is { Attracts: true } rest && !Array.Exists(block.Events, each => each is not TimedEvent { Period: not null })
            ? rest.Point
            : analysis.Start.WithoutDiseaseKeepingTotals();

    // A total that only noise moves can wander so slowly that a run would take it for settled.
    private static void RequireAnchoredDrivers(ModelAnalysis analysis, InfectedBlock block)
    {
        var totals = block.Background.Value is { } background && block.Events.Length == 0 ? Invariant.Find(background, analysis.Leaf, analysis.Start.Scales) : [];
        var shocks = ConservedTotals.NoiseChanges(block.Rare.Dynamics).Select(change => block.Drivers.Select(i => change[i])).ToList();
        if (totals.Find(total => !block.Drivers.Where((_, i) => total.Weights[i] != 0).Any(block.HasJumps)
            && shocks.Exists(shock => !ConservedTotals.Total(shock, total.Weights).Expand().IsZero)) is { } loose)
        {
            throw new ComputationException(
                $"Without disease, noise moves {ConservedTotals.Total(block.Drivers.Select(i => block.Structure.Symbols[i]), loose.Weights)} and nothing restores it, "
                + "so there is no long-run disease-free state for an infection to invade.");
        }
    }

    private static Expr SquaredSize(InfectedBlock block) => Sum.Of(block.States.Select(i => Power.Of(block.Structure.Symbols[i], 2)));

    private static Dynamics Equations(InfectedBlock block, bool isPositive)
    {
        var (rare, symbols) = (block.Rare.Dynamics, block.Structure.Symbols);
        int[] kept = [.. block.States, .. block.Drivers];
        var usesRegimes = (block.Own | block.OfDrivers).HasFlag(Dependence.Regime);

        // Noise from past values has no bound relative to the present size, and would add variance.
        var subtracted = rare.Brownians.Select((_, k) =>
            Sum.Of(block.States.Select((state, i) => block.Noise[i][k].Uses(Dependence.Past) ? Expr.Zero : symbols[state] * block.Noise[i][k])) / SquaredSize(block));
        return rare.With(
            states:
            [
                .. block.States.Select((state, i) => new StateVariable(symbols[state], isPositive, 1, block.Drift[i], [.. block.Noise[i]])),
                .. block.Drivers.Select(state => rare.States[state] with { History = null }),
                new StateVariable(Martingale, false, 0, 0, [.. subtracted]),
            ],
            jumps: rare.Jumps.Select(jump => jump with { Sizes = [.. kept.Select(i => block.Alone(jump.Sizes[i])), Expr.Zero] }).Where(jump => jump.Sizes.Any(size => !size.IsZero)),
            switches: usesRegimes ? rare.Switches : [],
            events: block.Events.Select(each => each with { Assignments = [.. each.Assignments.Select(change => change with { State = Array.IndexOf(kept, change.State) })] }));
    }
}
