using Sirocco.Simulation;
using Sirocco.Statistics;

namespace Sirocco.Analysis;

/// <summary>
/// Estimates the law once it has settled, and shortens the step until its bias is below the sampling error.
/// </summary>
/// <param name="progress">Given the share that is done of the present attempt.</param>
internal sealed class StationarySearch(
    Model model, RunSettings settings, Action<double>? progress, CancellationToken cancellation)
{
    private const int MostHalvings = 4;
    private const int PathsForBias = 2 * PathBlock.Lanes;

    /// <summary>Lets a slow model trade paths for length; for when the user has not chosen their number.</summary>
    public bool MayUseFewerPaths { get; init; }

    public StationaryLaw Run()
    {
        var method = settings.Method ?? Engines.DefaultMethod(model);
        if (method == Method.Ode)
        {
            var counts = model.Dynamics.Flows.IsEmpty ? "" : " For the noise of whole individuals, add --method exact.";
            throw new InputException(
                $"Without noise {model.Name} has no distribution to estimate: 'sirocco analyze' gives its "
                + $"equilibria.{counts}");
        }

        RunLimits.CheckSettings(settings, Simulator.HorizonOf(model, settings));
        RunLimits.CheckValues(model);
        var outlook = OutlookFor(method);
        var sampler = new LawSampler(outlook, settings, MayUseFewerPaths, progress, cancellation);
        var law = sampler.Run();
        var states = Estimate(law, sampler, outlook);
        for (var i = 0; i < MostHalvings && settings.Dt is null && states.Any(state => state.IsBiased); i++)
        {
            // Fewer paths would only hide the bias in a larger error.
            if (sampler.Affordable(law.Plan with { Dt = law.Plan.Dt / 2 }) is not { } finer
                || finer.Paths < law.Plan.Paths)
            {
                break;
            }

            law = sampler.Attempt(finer);
            states = Estimate(law, sampler, outlook);
        }

        var gaussian = Engines.CountsIndividuals(method) || outlook.Fate?.Fate == Fate.Extinct
            ? null
            : SmallNoise.Of(model);
        return new StationaryLaw(
            law, outlook, WithGaussian(states, gaussian?.Value), sampler.Warnings)
        { Gaussian = gaussian };
    }

    private static ImmutableArray<StationaryState> WithGaussian(
        ImmutableArray<StationaryState> states, SmallNoise? gaussian) =>
    [
        .. states.Select((state, i) => gaussian is not null && double.IsFinite(gaussian.Sd(i))
            ? state with { Gaussian = (gaussian.Mean[i], gaussian.Sd(i)) }
            : state),
    ];

    // The fate is that of the equations, which whole individuals do not share.
    private Outlook OutlookFor(Method method)
    {
        var analysis = ModelAnalysis.Of(model);
        var own =
            new InvasionSettings { Seed = settings.Seed, Threads = settings.Threads, Cancellation = cancellation };
        var invasion = analysis.InvasionWith(own);
        var fate = analysis.NamesInfected && !Engines.CountsIndividuals(method)
            ? FateFinder.Find(analysis, invasion, own)
            : null;
        return new Outlook(model, fate, fate?.Scales ?? TimeScales.Of(analysis, invasion.Value, cancellation));
    }

    private ImmutableArray<StationaryState> Estimate(SampledLaw law, LawSampler sampler, Outlook outlook)
    {
        var plan = law.Plan;
        var from = law.BurnIn * plan.TimesPerWindow;
        var states = model.Dynamics.States.Select((state, i) => new StateEstimator(law.Samples.States[i], from)
            .Estimate(state.Name, law.Outcomes[i], state.IsCompartment, plan.EarlierIndex)).ToList();

        // The estimate of a tail's power is rough, so moment equations overrule it.
        var isHeavy =
            states.Select((state, i) => state.TailIndex < StateEstimator.HeavyTail && !outlook.HasVariance(i));
        var withTails = states.Zip(isHeavy, (state, heavy) => heavy ? LongRun.HeavyTailed : state.Outcome);
        var outcomes = sampler.Spread([.. withTails], LongRun.HeavyTailed);
        var biases = Engines.HasFixedStep(plan.Method) && outcomes.Contains(LongRun.Settled)
            ? StepBiases(plan, from)
            : null;
        return
        [
            .. states.Select((state, i) => outcomes[i] == LongRun.Settled
                ? state with { StepBias = biases?[i] }
                : state with { Outcome = outcomes[i], Mean = null, Sd = null }),
        ];
    }

    // Twice the change in the time averages when the step is halved on the same Brownian paths.
    private List<Estimate> StepBiases(SamplingPlan plan, int from)
    {
        var pilot =
            plan with { Paths = Math.Min(plan.Paths, Math.Clamp(plan.Paths / 8, PathsForBias / 8, PathsForBias)) };
        var first = from * pilot.TimesPerWindow / plan.TimesPerWindow;
        var coarse = PathSamples.Take(pilot, 2, null, cancellation);
        var fine = PathSamples.Take(pilot with { Dt = plan.Dt / 2, GridDt = plan.Dt }, 1, null, cancellation);
        return [.. coarse.States.Zip(fine.States, Bias)];

        Estimate Bias(StateSamples atStep, StateSamples atHalf) =>
            Moments.Of([.. Averages(atStep).Zip(Averages(atHalf), (x, y) => 2 * (x - y))]).MeanEstimate;

        double[] Averages(StateSamples samples) => samples.Averages(first, samples.Times, value => value);
    }
}
