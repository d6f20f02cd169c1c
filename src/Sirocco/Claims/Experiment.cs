using Sirocco.Analysis;
using Sirocco.Models;
using Sirocco.Simulation;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>
/// One set of values under test, with what its claims share: the analysis, the step and the fate of the disease.
/// It belongs to one thread.
/// </summary>
/// <param name="horizon">The shortest time over which anything is judged.</param>
internal sealed class Experiment(Model model, double horizon, long seed, CancellationToken cancellation)
{
    /// <summary>Standard errors needed to refute. It is high because a check looks many times, at many claims.</summary>
    public const double ErrorsToRefute = 5;

    public const double ErrorsToSupport = 3;

    // A run's length is bounded by its work, not by the clock, so that a verdict is the same on every machine.
    private const double OperationsPerPath = 2e7;
    private const double NoiseFreeHorizons = 512;
    private const double RelaxationTimes = 5;
    private const double Cycles = 4;

    private Method? method;
    private double? dt;

    public Model Model => model;

    public double Horizon => horizon;

    public ModelAnalysis Analysis => ModelAnalysis.Of(model);

    public Outcome<Invasion> Invasion => field ??= Analysis.InvasionWith(new InvasionSettings { Seed = seed, Threads = 1, Cancellation = cancellation });

    public Verdict Verdict => field ??= Verdict.Of(Analysis, Invasion, cancellation);

    public Fate Fate => field ??= FateFinder.Find(this);

    public Method Method => method ??= Engines.DefaultMethod(model);

    public bool IsRandom => Method != Method.Ode;

    public double Dt
    {
        get => dt ??= IsRandom ? StepPilot.Choose(model, Method, horizon, cancellation).Dt : double.PositiveInfinity;
        init => dt = value;
    }

    /// <summary>The longest time to which a test may run.</summary>
    public double LongestTime => IsRandom
        ? Math.Max(horizon, Dt * Math.Clamp(OperationsPerPath / (model.Dynamics.Expressions.Nodes().Count() + 1), 20_000, 400_000))
        : NoiseFreeHorizons * horizon;

    /// <summary>When the model changes for the last time: by an event that happens once, or by a step, a bend or a decay in its rates.</summary>
    public double LastChange => model.Dynamics.Events.OfType<TimedEvent>().Select(each => model.Evaluate(each.First))
        .Concat(model.Dynamics.Expressions.Nodes().OfType<Call>().Select(EndOfChange)).Where(double.IsFinite).Append(0).Max();

    /// <summary>The time before which a quantity that looks settled may still be on its way.</summary>
    public double SettlingTime
    {
        get
        {
            var stable = (Analysis.Endemic(cancellation).Value ?? []).Append(Analysis.DiseaseFree.Value).Where(each => each?.IsStable == true);
            var rates = stable.SelectMany(each => each!.Eigenvalues.Skip(each.NeutralDirections).Take(1)).Select(root => -root.Real);
            return (2 * LastChange) + Math.Max(Math.Max(horizon, LongestWait), RelaxationTimes / rates.Append(Math.Abs(Invasion.Value?.Rate.Value ?? 0)).Where(rate => rate > 0).Append(double.MaxValue).Min());
        }
    }

    /// <summary>The time after which all seasons and pulses repeat; null if there are none, or they never do.</summary>
    public double? Period => Seasons.Cycles(Analysis.Leaf) is [] ? null : Seasons.Period(Analysis.Leaf);

    private Seasons Seasons => field ??= new Seasons(model.Dynamics.Expressions, model.Dynamics.Events.OfType<TimedEvent>());

    // A model looks settled until its rarest jump or switch has had its turn, or its longest cycle several.
    private double LongestWait => model.Dynamics.Jumps.Select(each => each.Rate).Concat(model.Dynamics.Switches.Select(each => each.Rate))
        .Where(rate => rate.IsFixed).Select(rate => 1 / model.Evaluate(rate)).Where(double.IsFinite)
        .Append(Cycles * Seasons.Cycles(Analysis.Leaf).FirstOrDefault()).Max();

    /// <summary>The same values with the noise switched off, so that queries speak of that model too.</summary>
    public static Model WithoutNoise(Model model) => model.ParameterNames.Concat(model.StateNames).Aggregate(
        new Model(model.Definition with { Dynamics = model.Dynamics.WithoutNoise() }, Queries.Answer),
        (copy, name) => copy.FormulaOf(name) == model.FormulaOf(name) ? copy : copy.With(name, model.FormulaOf(name)));

    /// <summary>The ends of successive windows, each as long as all before it, one of which is the horizon.</summary>
    public IEnumerable<double> Stages(int beforeHorizon = 3)
    {
        var longest = LongestTime;
        for (var end = Math.ScaleB(horizon, -beforeHorizon); end <= longest; end *= 2)
        {
            yield return end;
        }
    }

    /// <summary>Starts paths, or the one noise-free solution.</summary>
    /// <param name="halvings">How often the step is halved. Each such rerun has random numbers of its own.</param>
    /// <param name="extended">The model's equations with further states.</param>
    public PathSet Start(ImmutableArray<Expr> outputs, int paths, int halvings = 0, Dynamics? extended = null)
    {
        RunLimits.CheckValues(model);
        var simulated = extended is null ? model : model.WithDynamics(extended);
        var engine = Engines.Compile(simulated, new EngineOptions(Method, outputs));
        var stepping = new Stepping(Math.ScaleB(Dt, -halvings), IsRandom ? LongestTime : horizon);
        return new PathSet(simulated, engine, stepping, IsRandom ? paths : 1, unchecked(seed + ((long)halvings << 48)), cancellation);
    }

    // NaN unless the call turns on a straight line in time.
    private double EndOfChange(Call call)
    {
        var (line, width) = call switch
        {
            { Function: Function.Less or Function.LessOrEqual or Function.Min or Function.Max, Operands: [var left, var right] } => (left - right, 0),
            { Function: Function.Exp or Function.Tanh, Operands: [var only] } => (only, RelaxationTimes),
            _ => (Expr.Zero, 0),
        };
        if (!line.Uses(Dependence.Time) || line.Uses(Dependence.Past | Dependence.Local) || line.Substitute(Symbol.Time, 0) is not { IsFixed: true } start
            || line.Derivative(Symbol.Time) is not { IsFixed: true } slope)
        {
            return double.NaN;
        }

        return (width / Math.Abs(model.Evaluate(slope))) - (model.Evaluate(start) / model.Evaluate(slope));
    }
}
