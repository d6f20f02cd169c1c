using Sirocco.Models;
using Sirocco.Simulation;
using Sirocco.Statistics;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>Lengthens the run until the law has settled, and shortens the step until its bias is below the sampling error.</summary>
/// <param name="progress">Given the share that is done of the present attempt.</param>
internal sealed class StationarySearch(Model model, RunSettings settings, Action<double>? progress, CancellationToken cancellation)
{
    private const double MostSamples = 1e8;
    private const int MostDoublings = 6;
    private const int MostHalvings = 4;

    // Sirocco lengthens or refines a run by itself up to this many steps of a state, a few seconds' work.
    private const double MostWork = 3e9;

    public StationaryLaw Run()
    {
        var (plan, warnings) = FirstPlan();
        var fate = ExactFate(plan);
        var attempt = Attempt(plan, fate);
        for (var i = 0; i < MostDoublings && settings.Time is null && attempt.NeedsLonger && CanDouble(attempt.Plan); i++)
        {
            attempt = Attempt(attempt.Plan with { Horizon = 2 * attempt.Plan.Horizon }, fate);
        }

        var states = Estimate(attempt);
        for (var i = 0; i < MostHalvings && settings.Dt is null && states.Any(StationaryWords.IsBiased) && CanDouble(attempt.Plan); i++)
        {
            attempt = Attempt(attempt.Plan with { Dt = attempt.Plan.Dt / 2 }, fate);
            states = Estimate(attempt);
        }

        var words = new StationaryWords(attempt.Plan, attempt.Samples, states);
        var noGaussian = Engines.CountsIndividuals(plan.Method) ? "It covers the model's own noise, not that of whole individuals."
            : words.HasDiedOut ? "It would describe an endemic state."
            : null;
        if (noGaussian is null)
        {
            (states, noGaussian) = WithGaussian(states);
        }

        var burnIn = attempt.Plan.Horizon * attempt.BurnIn / SamplingPlan.Windows;
        return new StationaryLaw(attempt.Plan, burnIn, states, words.Headline, [.. warnings, .. words.Warnings()]) { NoGaussian = noGaussian };
    }

    private (ImmutableArray<StationaryState> States, string? NoGaussian) WithGaussian(ImmutableArray<StationaryState> states) =>
        SmallNoise.Of(model) is var gaussian && gaussian.Exists
            ? ([.. states.Select((state, i) => double.IsFinite(gaussian.Value.Sd(i)) ? state with { Gaussian = (gaussian.Value.Mean[i], gaussian.Value.Sd(i)) } : state)], null)
            : (states, gaussian.Reason);

    private (SamplingPlan Plan, ImmutableArray<string> Warnings) FirstPlan()
    {
        if ((settings.Method ?? Engines.DefaultMethod(model)) == Method.Ode)
        {
            var counts = model.Dynamics.Flows.IsEmpty ? "" : " For the noise of whole individuals, add --method exact.";
            throw new InputException($"Without noise {model.Name} has no distribution to estimate: 'sirocco analyze' gives its equilibria.{counts}");
        }

        var held = (double)settings.Paths * model.StateNames.Count * SamplingPlan.Windows * SamplingPlan.TimesPerWindowFor(Math.Max(settings.Paths, 1));
        if (held > MostSamples)
        {
            throw new InputException($"{settings.Paths} paths would hold {TextPrinter.Rounded(held)} samples; the limit is {TextPrinter.Number(MostSamples)}. Use fewer --paths and a longer --time.");
        }

        var run = Simulator.Plan(model, settings with { Every = null }, cancellation);
        var isSeasonal = double.IsFinite(ForcingScale.ShortestSeason(model, run.Horizon)) || model.Dynamics.Events.Any(each => each is TimedEvent { Period: not null });
        return (new SamplingPlan(model, run.Method, run.Engine, run.Dt, run.Horizon, (int)run.Paths, run.Seed, run.Threads, isSeasonal), run.Warnings);
    }

    // A slow extinction looks like slow settling, and a rate near zero like extinction, so an exact rate has the last word.
    private Fate ExactFate(SamplingPlan plan)
    {
        if (!model.Dynamics.States.Any(state => state.IsInfected) || Engines.CountsIndividuals(plan.Method))
        {
            return Fate.Undecided;
        }

        var analysis = ModelAnalysis.Of(model);
        var verdict = Verdict.Of(analysis, analysis.InvasionWith(new InvasionSettings { MaySimulate = false, Cancellation = cancellation }));
        return verdict.IsBistable ? Fate.Undecided : verdict.Fate;
    }

    private bool CanDouble(SamplingPlan plan) =>
        2.0 * plan.Paths * model.StateNames.Count * (double.IsFinite(plan.Dt) ? plan.Horizon / plan.Dt : 1000 * plan.Horizon) <= MostWork;

    private Sampled Attempt(SamplingPlan plan, Fate fate)
    {
        var samples = PathSamples.Take(plan, 1, progress, cancellation);
        if (samples.FirstFailure is { } failure)
        {
            throw new ComputationException($"{samples.Count(PathFlags.Failed)} of {plan.Paths} paths failed, so the rest do not show the long run. In the first, {failure.Reason}.");
        }

        var (states, initial) = (model.Dynamics.States, model.InitialState());
        var isOnlyInfected = states.Count(state => state.IsInfected) == 1;
        var settlings = states.Select((state, i) =>
            (state.IsInfected && fate == Fate.Extinct)
            || (state.IsCompartment && !(state.IsInfected && isOnlyInfected && fate == Fate.Persistent) && Settling.IsVanishing(samples.States[i], initial[i]))
                ? new Settling(LongRun.DiesOut, 0)
                : Settling.Of(samples.States[i])).ToList();
        var outcomes = Spread(settlings.ConvertAll(each => each.Outcome), LongRun.Drifting);
        var burnIn = settlings.Where((_, i) => outcomes[i] == LongRun.Settled).Select(each => each.BurnIn).DefaultIfEmpty(Settling.LongestBurnIn).Max();
        var hasDiedOut = states.Any(state => state.IsInfected) && states.Index().All(each => !each.Item.IsInfected || outcomes[each.Index] == LongRun.DiesOut);
        var isUnsettled = outcomes.Index().Any(each => each.Item is LongRun.Drifting or LongRun.Unmixed && Dependents(each.Index).Any());
        return new Sampled(plan, samples, outcomes, burnIn, NeedsLonger: isUnsettled && !hasDiedOut && !plan.IsSeasonal);
    }

    private ImmutableArray<StationaryState> Estimate(Sampled attempt)
    {
        var (plan, from) = (attempt.Plan, attempt.BurnIn * attempt.Plan.TimesPerWindow);
        var states = model.Dynamics.States
            .Select((state, i) => new StateEstimator(attempt.Samples.States[i], from).Estimate(state.Name, attempt.Outcomes[i], state.IsCompartment, plan.EarlierIndex)).ToList();
        var outcomes = Spread(states.ConvertAll(state => state.TailIndex < StateEstimator.HeavyTail ? LongRun.HeavyTailed : state.Outcome), LongRun.HeavyTailed);
        var biases = Engines.HasFixedStep(plan.Method) && outcomes.Contains(LongRun.Settled) ? StepBiases(plan, from) : null;
        return [.. states.Select((state, i) => outcomes[i] == LongRun.Settled
            ? state with { StepBias = biases?[i] }
            : state with { Outcome = outcomes[i], Mean = null, Sd = null })];
    }

    // Twice the change in the time averages when the step is halved on the same Brownian paths.
    private List<Estimate> StepBiases(SamplingPlan plan, int from)
    {
        var pilot = plan with { Paths = Math.Min(plan.Paths, 2 * PathBlock.Lanes) };
        var first = from * pilot.TimesPerWindow / plan.TimesPerWindow;
        var (coarse, fine) = (PathSamples.Take(pilot, 2, null, cancellation), PathSamples.Take(pilot with { Dt = plan.Dt / 2, GridDt = plan.Dt }, 1, null, cancellation));
        return [.. coarse.States.Zip(fine.States, (a, b) => Moments.Of([.. Averages(a).Zip(Averages(b), (x, y) => 2 * (x - y))]).MeanEstimate)];

        double[] Averages(StateSamples samples) => samples.Averages(first, samples.Times, value => value);
    }

    // A state can look sound while one that drives it is not.
    private List<LongRun> Spread(List<LongRun> outcomes, LongRun trouble)
    {
        var pending = new Stack<int>(outcomes.Index().Where(each => each.Item == trouble).Select(each => each.Index));
        while (pending.TryPop(out var source))
        {
            foreach (var driven in Dependents(source).Where(i => outcomes[i] == LongRun.Settled))
            {
                outcomes[driven] = trouble;
                pending.Push(driven);
            }
        }

        return outcomes;
    }

    private IEnumerable<int> Dependents(int source) =>
        model.Dynamics.States.Index()
            .Where(each => each.Item.Noise.Append(model.Dynamics.Drift[each.Index]).Any(term => term.WithoutDelays().Contains(model.Dynamics.States[source].Symbol)))
            .Select(each => each.Index);

    private sealed record Sampled(SamplingPlan Plan, PathSamples Samples, List<LongRun> Outcomes, int BurnIn, bool NeedsLonger);
}
