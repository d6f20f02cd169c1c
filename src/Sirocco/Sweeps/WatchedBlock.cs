using Sirocco.Models;
using Sirocco.Simulation;

namespace Sirocco.Sweeps;

/// <summary>A block of paths with a watch for each measure, and the times at which they look. It belongs to one thread.</summary>
internal sealed class WatchedBlock(PathPlan plan, Dynamics dynamics, long seed)
{
    // In steps: well above what a block takes for no time at all, and too short to change a path noticeably.
    private const double Moment = 1e-4;

    public PathBlock Paths { get; } = plan.Engine.CreateBlock(new Stepping(plan.Dt, plan.Horizon));

    public PathWatch[] Watches { get; } = [.. plan.Measures.Select((measure, i) => new PathWatch(
        measure,
        dynamics.States.Length + i,
        plan.Method == Method.Ode && measure.Statistic is PathStatistic.Peak or PathStatistic.PeakTime ? new PeakFlanks(mayJump: !dynamics.Events.IsEmpty) : null))];

    /// <summary>Takes these paths from time 0 to the horizon.</summary>
    public void Follow(PathStart[] starts, CancellationToken cancellation)
    {
        if (starts is not [var first, ..])
        {
            return;
        }

        Paths.Start(seed, starts);
        var looks = Math.Max(1, (long)Math.Ceiling((plan.Horizon / plan.Every) - 1e-7));
        var moment = Moment * plan.Dt;
        using var pulses = PulseTimes(first.Model).GetEnumerator();
        var hasPulse = pulses.MoveNext();
        for (var look = 0L; look <= looks; look++)
        {
            var time = look == looks ? plan.Horizon : look * plan.Every;

            // A look at a pulse sees only what follows it. Alone, it would spread the pulse over the step before, and miss the peak that the pulse ends.
            for (; hasPulse && pulses.Current - moment < time; hasPulse = pulses.MoveNext())
            {
                LookBetween(pulses.Current - moment, time);
                LookBetween(pulses.Current, time);
            }

            Look(time, look == looks);
        }

        void LookBetween(double time, double next)
        {
            if (time > Paths.Time && time < next - (moment / 2))
            {
                Look(time, isLast: false);
            }
        }

        void Look(double time, bool isLast)
        {
            Paths.AdvanceTo(time, cancellation);
            foreach (var watch in Watches)
            {
                watch.Look(Paths, time, looks / 2 * plan.Every, isLast);
            }
        }
    }

    // The paths of a stepped block share their events' times. Other methods are looked at out of step with any pulse.
    private IEnumerable<double> PulseTimes(Model model)
    {
        var clocks = new PriorityQueue<EventClock, double>(
            from timed in plan.IsWatched && Engines.HasFixedStep(plan.Method) ? dynamics.Events.OfType<TimedEvent>() : []
            let clock = EventClock.Start(timed, model, plan.Horizon)
            select (clock, clock.Next));
        while (clocks.TryDequeue(out var clock, out var time))
        {
            yield return time;
            clocks.Enqueue(clock.Ticked(), clock.Ticked().Next);
        }
    }
}
