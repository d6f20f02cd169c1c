using Sirocco.Simulation.Ode;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Counts;

/// <summary>
/// Gillespie's process, one transition at a time. The wait for a transition is drawn afresh only at the path's own
/// stops (events, windows, steps of the background), so that reading the path at other times changes nothing.
/// </summary>
internal class ExactPath : ScalarPath
{
    public const long MostTransitions = 100_000_000;

    private const int PairsPerFill = 256;
    private const int MostRejectionsPerWindow = 16;

    private readonly Func<Model, CountValues> bind;
    private readonly EventSchedule schedule;
    private readonly double[] pairs = new double[2 * PairsPerFill];
    private readonly double[] invariants;
    private readonly bool hasWindows;
    private NoiseKick? kick;
    private int used, rejections;
    private long spent;
    private double windowEnd, observed;
    private bool ratesAreStale;

    public ExactPath(CountSystem system, Stepping stepping, Func<Model, CountValues> bind, double allowedWaste = 1)
    {
        (Compiled, Stepping, this.bind) = (system, stepping, bind);
        Population = new Population(system);
        Envelope = new Envelope(system, Population.Point, allowedWaste);
        Table = new RateTable(system.Graph, Population.Point, Envelope.Ceilings);
        schedule = new EventSchedule(system.Dynamics.Events);
        invariants = new double[system.Loop?.Invariants.OutputCount ?? 0];
        hasWindows = system.Background is not null || system.Forcings.Count > 0;
    }

    /// <summary>The transitions so far, with the proposals that were turned down.</summary>
    public long Transitions => spent + (used / 2);

    public override PathFlags Flags =>
        (Table.WasHeld || Population.Background?.WasHeld == true ? PathFlags.Boundary : PathFlags.None) | (Population.Background?.Solver.Flags ?? PathFlags.None);

    public override PathFailure? Failure => Population.Background?.Solver.Failure;

    public override Outbreak? Outbreak => Compiled.HasOutbreak ? Population.Tally.Outbreak : null;

    public override ScalarCourse? Course => Population.Course;

    protected CountSystem Compiled { get; }

    protected Stepping Stepping { get; }

    protected Population Population { get; }

    protected Envelope Envelope { get; }

    protected RateTable Table { get; }

    protected double Now => Population.Tally.Time;

    protected virtual string FasterMethod => "tau";

    private double NextStop => Population.Background is { } background ? Math.Min(schedule.Next, background.NextKick) : schedule.Next;

    public override void Start(long seed, PathStart start)
    {
        Population.Start(bind(start.Model), Stepping, new RandomStream(seed, start.Path));
        Population.Random.FillPairs(pairs);
        Envelope.Start(Population.Background, Stepping.Horizon);
        (Table.Values, Table.WasHeld, used, spent, observed) = (Population.Values, false, 0, 0, 0);
        schedule.Start(start.Model.ValueOf, Stepping.Horizon);
        FireEvents();
    }

    public override void AdvanceTo(double time, CancellationToken cancellation)
    {
        observed = time;
        var slack = EventSchedule.Slack(time);
        while (Failure is null && (Now < time - slack || NextStop <= time + slack) && (windowEnd > Now || OpenWindow(time + slack)))
        {
            cancellation.ThrowIfCancellationRequested();
            if (Transitions > MostTransitions)
            {
                throw new ComputationException(
                    $"A path passed the limit of 100 million transitions at t = {TextPrinter.Rounded(Now)}. Use the {FasterMethod} method, or a shorter time, or look for a population that grows without bound.");
            }

            var stop = Math.Min(windowEnd, NextStop);
            var isStop = stop <= time + slack;
            if (Run(isStop ? stop : time))
            {
                if (!isStop)
                {
                    break;
                }

                StopAt(stop);
            }
        }

        if (Compiled.Course is not null && Failure is null)
        {
            Population.Follow(time);
        }
    }

    public override void Observe(Span<double> outputs)
    {
        Population.MoveTo(Math.Max(observed, Now));
        Compiled.Outputs.Evaluate(Population.Point, Population.Values.Outputs, outputs);
    }

    /// <summary>Makes transitions, though perhaps not all of those up to this time.</summary>
    /// <returns>True if none is left before it.</returns>
    protected virtual bool Run(double until)
    {
        if (Compiled.Loop is not { } loop)
        {
            return Propose(until, PairsPerFill);
        }

        loop.Invariants.Evaluate(Population.Point, Population.Values.Loop, invariants);
        var exit = loop.Run(Population.Point, invariants, Population.Conditions, ref Population.Tally, pairs, ref used, until);
        ratesAreStale = true;
        RefillIfUsedUp();
        if (exit == LoopExit.Triggered)
        {
            Population.MoveTo(Now);
            AfterChange(disturbs: false);
        }

        return exit == LoopExit.Reached || (exit == LoopExit.Unusual && Propose(until, 1));
    }

    /// <summary>Moves the clock over a stretch in which nothing happened, and drops the wait that said so.</summary>
    protected void SkipTo(double time)
    {
        if (Compiled.Course is not null)
        {
            Population.Follow(time);
        }

        Population.Tally.Time = time;
        Population.MoveTo(time);
        used += 2;
        RefillIfUsedUp();
    }

    protected void Spend(int transitions) => spent += transitions;

    protected void RefreshRates()
    {
        if (ratesAreStale)
        {
            Table.Refresh();
            ratesAreStale = false;
        }

        if (Table.Faulty >= 0)
        {
            Population.MoveTo(Now);
            throw Population.BadRate(Compiled.Channels[Table.Faulty]);
        }
    }

    /// <summary>Decides on a transition that was proposed now at the bound of its rate.</summary>
    protected bool Accepts(int index)
    {
        var channel = Compiled.Channels[index];
        if (channel.Forcing < 0)
        {
            return true;
        }

        var rate = Table.Steady[index] * Envelope.Forcing(channel.Forcing, Population.Values, Population.Point);
        return Population.Values.IsValid(rate, index, Population.Point)
            ? Population.Random.Uniform() * Table.Rates[index] < rate
            : throw Population.BadRate(channel);
    }

    /// <summary>Follows up transitions with the events that they set off.</summary>
    /// <returns>True if the window and the rates no longer hold.</returns>
    protected bool AfterChange(bool disturbs)
    {
        if (disturbs)
        {
            Population.NoteChange();
        }
        else if (Population.Conditions.Length == 0 || !Population.ConditionsChanged())
        {
            return false;
        }

        FireEvents();
        return true;
    }

    private bool Propose(double until, int most)
    {
        for (var count = 0; count < most; count++)
        {
            RefreshRates();
            var arrival = Now + (pairs[used] / Table.Total);
            if (!(arrival <= until))
            {
                return true;
            }

            var index = Table.Pick(pairs[used + 1]);
            SkipTo(arrival);
            if (!Accepts(index))
            {
                if (++rejections > MostRejectionsPerWindow)
                {
                    windowEnd = Now;
                    return false;
                }

                continue;
            }

            Population.Fire(Compiled.Channels[index]);
            if (AfterChange(Compiled.Disturbs[index]))
            {
                return false;
            }

            // A forcing that had no bound did no harm while its channels were idle.
            Table.RefreshAfter(index);
            if (Table.Faulty >= 0 && hasWindows)
            {
                windowEnd = Now;
                return false;
            }
        }

        return false;
    }

    private void StopAt(double time)
    {
        SkipTo(time);
        if (Population.Background is { } background && background.Solver.Time <= time)
        {
            background.Solver.Settle();
            if (background.NextKick <= time + EventSchedule.Slack(time))
            {
                (kick ??= new NoiseKick(Compiled, Population, schedule)).Apply(background);
            }
        }

        FireEvents();
    }

    private void FireEvents()
    {
        schedule.Fire(Now, Population);
        (ratesAreStale, windowEnd) = (true, hasWindows ? Now : double.PositiveInfinity);
    }

    private bool OpenWindow(double time)
    {
        var limit = Math.Min(NextStop, Now < Stepping.Horizon ? Stepping.Horizon : time);
        if (Population.Background?.Solver is { } solver)
        {
            if (solver.Time <= Now && !solver.TryStep(limit))
            {
                return false;
            }

            limit = solver.Time;
        }

        Table.Refresh();
        (windowEnd, rejections, ratesAreStale) = (Envelope.Open(Now, limit, Population.Values, Table.Steady), 0, true);
        return true;
    }

    private void RefillIfUsedUp()
    {
        if (used == pairs.Length)
        {
            Population.Random.FillPairs(pairs);
            (used, spent) = (0, spent + PairsPerFill);
        }
    }
}
