namespace Sirocco.Generator;

/// <summary>What long paths of a plain simulation say of a model: its fate, invasion rate and means.</summary>
internal sealed class Reference
{
    private const int NoisyPaths = 4;

    /// <summary>The bias of a growth rate, as a share of it and of the recovery rate, from the steps alone.</summary>
    private const double RateBias = 2e-3;

    /// <summary>The same where Brownian motion has been made piecewise linear.</summary>
    private const double RateBiasWithBrownians = 0.015;

    /// <summary>The relative bias of a mean, from the trapezoid rule and the pieces of noise.</summary>
    private const double MeanBias = 0.03;

    /// <summary>The same with triggers, whose levels a smoothed path crosses later than a rough one.</summary>
    private const double MeanBiasWithTriggers = 0.2;

    private readonly Chance chance;
    private readonly Lazy<Measurement?> recovery;

    public Reference(Epidemic model, long seed)
    {
        chance = new Chance(seed, Purpose.Reference);
        Dynamics = new Dynamics(model);
        Paths = RunPaths(Origin.Of(model));
        recovery = new Lazy<Measurement?>(() => GrowthFrom(RareInfection()));
        Fate = FateRules.Decide(this);
    }

    public Dynamics Dynamics { get; }

    public Epidemic Model => Dynamics.Model;

    /// <summary>From the model's own start.</summary>
    public IReadOnlyList<LongPath> Paths { get; }

    public Fate Fate { get; }

    public bool IsSure => Fate is Fate.DiesOut or Fate.Persists;

    /// <summary>The growth rate of a rare infection, a day, in the population that the first path leaves.</summary>
    public Measurement? Recovery => recovery.Value;

    /// <summary>The growth rate of a rare infection, a day, or null without one disease-free population.</summary>
    public Measurement? Invasion => Model.RemembersOutbreaks || Model.HasImports ? null : Recovery;

    public Measurement? InvasionAt(double transmissionFactor) =>
        GrowthFrom(RareInfection() with { TransmissionFactor = transmissionFactor });

    public LongPath PathAt(double transmissionFactor) =>
        LongPath.Run(Dynamics, Origin.Of(Model) with { TransmissionFactor = transmissionFactor }, chance);

    /// <summary>One path from the start to the model's horizon, or null if it does not get there.</summary>
    public Stretch? UpToHorizon()
    {
        var path = new SamplePath(Dynamics, Origin.Of(Model), chance);
        var stretch = path.Advance(Model.Horizon);
        return path.Time >= Model.Horizon ? stretch : null;
    }

    /// <summary>The long-run time average of a sum of variables.</summary>
    public Measurement Mean(IEnumerable<Variable> variables)
    {
        var indices = variables.Indices();
        var mean = Measurement.Of(Paths, block => block.Means.Total(indices));
        var bias = Model.TriggeredEvents.Count > 0 ? MeanBiasWithTriggers : MeanBias;
        return mean.WithMoreBias(bias * Math.Abs(mean.Value));
    }

    private List<LongPath> RunPaths(Origin origin) =>
        [.. Enumerable.Range(0, Model.IsNoisy ? NoisyPaths : 1).Select(_ => LongPath.Run(Dynamics, origin, chance))];

    private Measurement? GrowthFrom(Origin origin)
    {
        var paths = RunPaths(origin);
        if (!paths.All(path => path.IsComplete))
        {
            return null;
        }

        var fastest = Enumerable.Range(0, Model.Strains)
            .Select(strain => Measurement.Of(paths, block => block.LogChanges[strain] / block.Days))
            .MaxBy(rate => rate.Value)!;
        var bias = Model.Brownians.Count > 0 ? RateBiasWithBrownians : RateBias;
        return fastest.WithMoreBias(bias * (Math.Abs(fastest.Value) + 1 / Model.Times.Infection));
    }

    /// <summary>Everyone who is or was infected is susceptible again, and a trace of infection is added.</summary>
    private Origin RareInfection()
    {
        var last = Paths[0].Path;
        var origin = Model.RemembersOutbreaks ? new Origin(last.Time, [.. last.State]) : Origin.Of(Model);
        var state = origin.State;
        foreach (var group in Model.Groups)
        {
            foreach (var former in group.Compartments.Where(each => each.Strain is not null || each == group.Recovered))
            {
                state[group.Susceptible.Index] += state[former.Index];
                state[former.Index] = 0;
            }
        }

        var unpeopled = Model.Groups.Where(group => group.Share == 0).SelectMany(group => group.Compartments);
        foreach (var infected in Model.Infected.Except(unpeopled))
        {
            state[infected.Index] = Magnifier.Rare;
        }

        return origin with { StaysRare = true };
    }
}
