namespace Sirocco.Generator;

/// <summary>
/// A model compiled for the reference. Each Brownian motion is made piecewise linear, which leaves an ordinary
/// equation whose solution tends to Stratonovich's (the Wong-Zakai theorem); Itô's needs a correction to the drift.
/// Unlike Euler's method, this gives the logarithm of a compartment with proportional noise its true drift.
/// </summary>
internal sealed class Dynamics
{
    /// <summary>The length of a linear piece of noise, as a share of the model's fastest time.</summary>
    private const double NoiseResolution = 0.2;

    /// <summary>Steps see a season often, even when the state hardly moves.</summary>
    private const double LongestStepInSeasons = 10;

    public Dynamics(Epidemic model)
    {
        Model = model;
        Velocity = Compiler.Compile(model, model.Variables.Select(VelocityOf));
        TimedEvents = [.. model.TimedEvents.Select(each => StateAfter(each.Effects))];
        TriggeredEvents = [.. model.TriggeredEvents.Select(each => StateAfter(each.Effects))];
        Conditions = Compiler.Compile(model, model.TriggeredEvents.Select(each => each.Condition));
        Jump = StateAfter([.. JumpEffects.Select(each => each with { Formula = each.Variable + each.Formula })]);
        Hosts = model.Variables.Where(each => each.Role == Role.Host).Indices();
        Compartments = model.Variables.Where(each => each.IsCompartment).Indices();
        Infectious = model.Infectious.Indices();
        Strains = [.. model.Infected.GroupBy(each => each.Strain).OrderBy(each => each.Key).Select(States.Indices)];
        Delayed = model.Flows.SelectMany(flow => flow.Rate.SelfAndDescendants()).OfType<Delayed>().FirstOrDefault();
        NoiseStep = model.Brownians.Count == 0 ? double.PositiveInfinity : NoiseResolution * model.Times.Fastest;
        LongestStep = new[]
        {
            model.Times.Infection,
            model.Times.Cycle is null ? double.PositiveInfinity : LongestStepInSeasons,
            Delayed is null ? double.PositiveInfinity : Delayed.Lag.Value / Compiler.DelayIntervals,
        }.Min();
    }

    public Epidemic Model { get; }

    public Evaluator Velocity { get; }

    /// <summary>Each gives the whole state after its event.</summary>
    public Evaluator[] TimedEvents { get; }

    public Evaluator[] TriggeredEvents { get; }

    public Evaluator Jump { get; }

    /// <summary>1 for each triggered event whose condition holds, and otherwise 0.</summary>
    public Evaluator Conditions { get; }

    public int[] Hosts { get; }

    public int[] Compartments { get; }

    public int[] Infectious { get; }

    /// <summary>The infected compartments of each strain.</summary>
    public int[][] Strains { get; }

    public Delayed? Delayed { get; }

    public double NoiseStep { get; }

    public double LongestStep { get; }

    private IReadOnlyList<Effect> JumpEffects => Model.Jumps?.Effects ?? [];

    private static Formula? On(Variable variable, IEnumerable<Effect> effects) =>
        effects.SingleOrDefault(effect => effect.Variable == variable)?.Formula;

    private Evaluator StateAfter(IReadOnlyList<Effect> effects) =>
        Compiler.Compile(Model, Model.Variables.Select(variable => On(variable, effects) ?? variable));

    private Formula VelocityOf(Variable variable)
    {
        var velocity = Model.Drift(variable);
        foreach (var (index, motion) in Model.Brownians.Index())
        {
            var coefficient = On(variable, motion.Effects) ?? 0;
            velocity += coefficient * new WhiteNoise(index);
            if (!Model.IsStratonovich)
            {
                velocity -= Formula.Sum(motion.Effects.Select(by => by.Formula * coefficient.Slope(by.Variable))) / 2;
            }
        }

        if (Model.Jumps is { IsCompensated: true } jumps && On(variable, jumps.Effects) is { } jump)
        {
            velocity -= jumps.Rate * jump.WithFactor(new JumpSize(), (jumps.Smallest + jumps.Largest) / 2);
        }

        return velocity;
    }
}
