using Sirocco.Kernels.Vectors;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>
/// Applies a block's jumps, switches and events. An arrival takes effect at the end of the step in which its clock
/// runs out, and the overrun is carried into the next wait, so counts and the regimes' long-run shares have no step bias.
/// </summary>
internal sealed unsafe class InstantRunner(VectorEngine engine, RowBuffer rows, PathHealth health)
{
    private const int MostArrivalsInAStep = 10_000;
    private const int MostTriggerRounds = 100;
    private const double Rounding = 1e-13;

    private readonly InstantProgram program = engine.Instants;
    private readonly ArrivalRandom[,] random = new ArrivalRandom[engine.Instants.Arrivals.Length, Row.Lanes];
    private readonly EventClock[] clocks = new EventClock[engine.Instants.Timed.Length];
    private readonly double[] waitFactors = new double[engine.Instants.Arrivals.Length];
    private int count;
    private int lanes;

    public double NextEventTime => clocks.Length == 0 ? double.PositiveInfinity : clocks.Min(clock => clock.Next);

    public void Start(long seed, ReadOnlySpan<PathStart> paths, int lanesInUse, Stepping stepping)
    {
        (count, lanes) = (paths.Length, lanesInUse);
        for (var process = 0; process < program.Arrivals.Length; process++)
        {
            var clock = rows[program.Arrivals[process].Clock];
            clock.Fill(double.MaxValue);
            waitFactors[process] = stepping.HastensRareArrivals ? RareArrivals.WaitFactor(paths[0].Model, program.Arrivals[process].Rate, stepping.Horizon) : 1;
            for (var lane = 0; lane < count; lane++)
            {
                random[process, lane] = new ArrivalRandom(StreamKeys.Arrivals(seed, paths[lane].Path, process));
                clock[lane] = waitFactors[process] * random[process, lane].Next(MarkLaw.Exponential);
            }
        }

        for (var i = 0; i < clocks.Length; i++)
        {
            clocks[i] = EventClock.Start(program.Timed[i].Event, paths[0].Model, stepping.Horizon);
        }

        // A condition that holds from the start has not turned true.
        foreach (var trigger in program.Triggers)
        {
            trigger.Test.Run(rows, lanes);
        }
    }

    public void AfterStep(double time)
    {
        for (var process = 0; process < program.Arrivals.Length; process++)
        {
            var arrival = program.Arrivals[process];
            while (RowMath.AnyNegative(rows.Address(arrival.Clock.Index), lanes) && ChooseArrivals(process, time))
            {
                Apply(arrival.Change, time);
            }
        }

        FireTriggers(time);
    }

    /// <summary>Fires the timed events that are due by <paramref name="latest"/>, which is now to within rounding.</summary>
    public void FireTimed(double time, double latest)
    {
        for (var i = 0; i < clocks.Length; i++)
        {
            for (; clocks[i].Next <= latest; clocks[i] = clocks[i].Ticked())
            {
                rows[program.Chosen].Fill(-1);
                Apply(program.Timed[i].Change, time);
            }
        }

        FireTriggers(time);
    }

    private bool ChooseArrivals(int process, double time)
    {
        var arrival = program.Arrivals[process];
        Span<double> clock = rows[arrival.Clock], chosen = rows[program.Chosen], regime = rows[engine.Layout.Regime];
        chosen.Clear();
        var any = false;
        for (var lane = 0; lane < count; lane++)
        {
            if (clock[lane] < -MostArrivalsInAStep)
            {
                health.Fail(lane, time, $"{arrival.Change.Name} came more than {MostArrivalsInAStep} times in one step near t = {TextPrinter.Rounded(time)}");
            }
            else if (clock[lane] < 0 && (arrival.Regime is null || arrival.Regime == regime[lane]))
            {
                (any, chosen[lane]) = (true, -1);
                clock[lane] += waitFactors[process] * random[process, lane].Next(MarkLaw.Exponential);
                foreach (var mark in arrival.Marks)
                {
                    rows[engine.Layout.RowOf(mark)][lane] = random[process, lane].Next(mark.Law);
                }
            }
        }

        return any;
    }

    private void FireTriggers(double time)
    {
        for (var round = 0; ; round++)
        {
            // All are tested before any is applied, or one could undo the condition of another that is due with it.
            foreach (var trigger in program.Triggers)
            {
                trigger.Test.Run(rows, lanes, time);
                rows[trigger.Due][count..].Clear();
            }

            InstantChange? fired = null;
            foreach (var trigger in program.Triggers)
            {
                if (RowMath.AnyNegative(rows.Address(trigger.Due.Index), lanes))
                {
                    rows[trigger.Due].CopyTo(rows[program.Chosen]);
                    Apply(fired = trigger.Change, time);
                }
            }

            if (fired is null)
            {
                return;
            }

            if (round == MostTriggerRounds)
            {
                throw new ComputationException($"Events keep setting each other off at t = {TextPrinter.Rounded(time)}: {fired.Name} fired {MostTriggerRounds} times at that instant.");
            }
        }
    }

    private void Apply(InstantChange change, double time)
    {
        change.Apply.Run(rows, lanes, time);
        foreach (var state in change.Compartments)
        {
            var row = engine.Layout.States[state];
            if (RowMath.AnyNegative(rows.Address(row.Index), lanes))
            {
                RefuseNegative(change, state, time);
            }
        }
    }

    private void RefuseNegative(InstantChange change, int state, double time)
    {
        var values = rows[engine.Layout.States[state]];
        for (var lane = 0; lane < count; lane++)
        {
            // A path that the scheme itself took below zero is already counted, and is not the change's fault.
            if (values[lane] < 0 && !health.Flags(lane).HasFlag(PathFlags.Negative))
            {
                var scale = engine.Layout.States.Max(row => Math.Abs(rows[row][lane]));
                values[lane] = values[lane] >= -Rounding * scale ? 0 : throw new ComputationException(
                    $"At t = {TextPrinter.Rounded(time)}, {change.Name} would make {engine.StateNames[state]} negative ({TextPrinter.Rounded(values[lane])}). Limit what it takes, for example with max(0, ...).");
            }
        }
    }
}
