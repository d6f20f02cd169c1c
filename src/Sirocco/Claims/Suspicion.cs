using Sirocco.Analysis;
using Sirocco.Models;
using Sirocco.Statistics;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>
/// A quick guess at how badly a conclusion fails at a point, from -1 to 1 and positive where it seems to. It only
/// steers a search, and decides nothing. Simulations use the same random numbers at every point, so that it is smooth.
/// </summary>
internal sealed class Suspicion(Model start, Conclusion conclusion, double horizon, long seed, CancellationToken cancellation)
{
    private const int Paths = 16;
    private const int Steps = 2000;

    // The rates at which each state reacts to itself, by its drift and by its noise.
    private readonly Lazy<ImmutableArray<Expr>> reactions = new(() =>
    [
        .. start.Dynamics.States.Zip(start.Dynamics.Drift, (state, drift) => Call.Of(Function.Abs, drift.WithoutDelays().Derivative(state.Symbol))
            + Sum.Of(state.Noise.Select(noise => Power.Of(noise.WithoutDelays().Derivative(state.Symbol), 2.0)))),
    ]);

    /// <summary>True when a guess is only yes or no, by the signs of terms at a boundary, so that there is no slope to climb.</summary>
    public bool IsFlat => conclusion is { Kind: ConclusionKind.Always, Condition: { } condition } && AlwaysTest.KeptPositive(condition.Value, start) is not null;

    /// <summary>True when each guess takes a simulation or a probe of every boundary, so that fewer points can be tried.</summary>
    public bool IsCostly => conclusion switch
    {
        { Kind: ConclusionKind.Always or ConclusionKind.InMean } => true,
        { Kind: ConclusionKind.Bound, Condition.Comparison: { } sides } when SimulatedIn(sides, new Experiment(start, horizon, seed, cancellation)).Any() => true,
        _ => !ModelAnalysis.Of(start).InvasionWith(new InvasionSettings { MaySimulate = false }).Exists,
    };

    /// <summary>True when the invasion rate is a formula or an eigenvalue, and not the result of an iteration.</summary>
    public bool IsQuick => ModelAnalysis.Of(start).InvasionWith(new InvasionSettings { MaySimulate = false }).Value?.Method
        is InvasionMethod.ClosedForm or InvasionMethod.Moments or InvasionMethod.Eigenvalue;

    /// <exception cref="ComputationException">No guess can be made here.</exception>
    public double At(Model model) => conclusion.Kind switch
    {
        ConclusionKind.Extinct => Squashed(RateOf(model)),
        ConclusionKind.Persistent or ConclusionKind.Stationary or ConclusionKind.Permanent => Squashed(-RateOf(model)),
        ConclusionKind.Converges => OfConvergence(model),
        ConclusionKind.Always => OfAlways(model, conclusion.Condition!.Value.WithInitialValues(model)),
        ConclusionKind.InMean => MeanTest.Follow(Brief(model), conclusion.Condition!.Comparison!, Paths, 0, out _)
            .Max(at => Failing(at.Gap.Estimate, Math.Abs(at.Left.Value) + Math.Abs(at.Right.Value))),
        _ => OfBound(model, conclusion.Condition!.Comparison!),
    };

    private static IEnumerable<Query> SimulatedIn(Comparison sides, Experiment experiment) =>
        BoundTest.QueriesIn(sides).Where(query => query.Kind != QueryKind.InvasionRate && !BoundTest.IsGrowthOfInfection(query, experiment));

    // Rounding and the step's bias must not count as a failure.
    private static double Failing(Estimate gap, double size) =>
        double.IsInfinity(gap.Value) ? -Math.Sign(gap.Value) : Math.Clamp((-gap.Value - (Experiment.ErrorsToSupport * gap.Se)) / (size + double.Epsilon), -1, 1) - 1e-4;

    // A rate is judged by what it does over a part of the horizon.
    private double Squashed(double rate) => double.IsInfinity(rate) ? Math.Sign(rate) : rate * horizon / (20 + Math.Abs(rate * horizon));

    private double RateOf(Model model) =>
        ModelAnalysis.Of(model).InvasionWith(new InvasionSettings { Seed = seed, Threads = 1, Effort = 0.02, Cancellation = cancellation }).Required.Rate.Value;

    // A short run, at a step that the fastest reaction allows.
    private Experiment Brief(Model model, bool isLong = false)
    {
        var dt = 0.2 / reactions.Value.Select(rate => Margins.AtStart(rate, model)).Where(double.IsFinite).Append(1e-9).Max();
        var length = Math.Min(isLong ? 20 * horizon : horizon, Steps * dt);
        var experiment = new Experiment(model, length, seed, cancellation);
        return experiment.IsRandom ? new Experiment(model, length, seed, cancellation) { Dt = Math.Min(dt, length / (Steps / 4)) } : experiment;
    }

    private double OfConvergence(Model model)
    {
        var experiment = new Experiment(model, horizon, seed, cancellation);
        var targets = ConvergenceTest.TargetsOf(experiment).Targets;
        return targets.All(target => ConvergenceTest.Disturbance(model, target) is not null) ? 1
            : targets[0] == experiment.Analysis.DiseaseFree.Value ? Squashed(RateOf(model))
            : targets.Count > 1 ? 0.5
            : Squashed(targets[0].Roots.Required.Select(root => root.Real).DefaultIfEmpty(-1).Max());
    }

    private double OfAlways(Model model, Expr condition)
    {
        if (AlwaysTest.KeptPositive(condition, model) is { } state)
        {
            return BoundaryLeaks.Find(model).Any(leak => leak.State == state) ? 1 : -1;
        }

        var watch = AlwaysTest.Follow(Brief(model), condition, Paths, samples: 100);
        return Failing(new Estimate(watch.Least.Min(), 0), watch.Size);
    }

    private double OfBound(Model model, Comparison written)
    {
        var sides = written with { Left = written.Left.WithInitialValues(model), Right = written.Right.WithInitialValues(model) };
        var simulated = SimulatedIn(sides, new Experiment(model, horizon, seed, cancellation)).ToImmutableArray();
        var values = simulated.IsEmpty ? [[0]] : Measure(AtEquilibrium(model), simulated);
        var rate = new Lazy<double>(() => RateOf(model));
        var perPath = values[0].Select((_, path) => (Left: Side(sides.Left, path), Right: Side(sides.Right, path))).ToList();
        var gaps = perPath.Select(each => BoundTest.Gap(sides.Sign, each.Left, each.Right)).ToArray();
        return Failing(gaps is [var only] ? new Estimate(only, 0) : Moments.Of(gaps).MeanEstimate, perPath.Average(each => Math.Abs(each.Left) + Math.Abs(each.Right)));

        double Side(Expr side, int path) => side.Evaluate(leaf => leaf switch
        {
            Query query when simulated.IndexOf(query) is >= 0 and var i => values[i][path],
            Query { Kind: QueryKind.Growth } => Math.Min(rate.Value, 0),
            Query { Kind: QueryKind.InvasionRate } => rate.Value,
            _ => model.ValueOf(leaf),
        });
    }

    private double[][] Measure(Model model, ImmutableArray<Query> queries)
    {
        var experiment = Brief(model, isLong: true);
        var run = new LongRun(experiment, queries, Paths, halvings: 0);
        var early = run.Advance(experiment.Horizon / 3);
        return run.Advance(experiment.Horizon) ?? early ?? throw new ComputationException("The quantity has no growth rate here.");
    }

    // Starting where the noise-free model ends saves simulating the way there.
    private Model AtEquilibrium(Model model) =>
        ModelAnalysis.Of(model).Endemic(cancellation).Value?.LastOrDefault(each => each.IsStable == true) is { } rest
            ? rest.State.Aggregate(model, (moved, state) => moved.With(state.Key, state.Value))
            : model;
}
