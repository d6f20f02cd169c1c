using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Ode;

/// <summary>A path to which events happen.</summary>
internal interface IEventTarget
{
    /// <summary>Whether the condition of a <c>when</c> event holds now. Such events are numbered in the order declared.</summary>
    bool Holds(int trigger);

    /// <summary>Whether it held for just an instant on the way here, as <c>I == 30</c> does.</summary>
    bool Passed(int trigger);

    /// <param name="firstValue">How many assignments the events declared before this one have.</param>
    void Apply(ModelEvent happening, int firstValue);
}

/// <summary>Knows which of a model's events are due on one path.</summary>
internal sealed class EventSchedule(ImmutableArray<ModelEvent> events)
{
    private const int LongestCascade = 1000;
    private const double RoundingOfValues = 1e-9;

    private readonly EventClock[] clocks = new EventClock[events.Length];
    private readonly bool[] held = new bool[events.Length];
    private readonly bool[] isDue = new bool[events.Length];

    /// <summary>The time of the next timed event, or infinity.</summary>
    public double Next { get; private set; }

    public static Expr[] Conditions(Dynamics dynamics) => [.. dynamics.Events.OfType<TriggeredEvent>().Select(each => each.Condition)];

    public static Expr[] Values(Dynamics dynamics) => [.. dynamics.Events.SelectMany(each => each.Assignments.Select(assignment => assignment.Value))];

    /// <summary>How far apart two times may be and still be one instant, as 3*0.1 and 0.3 are.</summary>
    public static double Slack(double time) => 2e-15 * Math.Abs(time);

    /// <summary>A state's new value, without the rounding error that can leave an emptied compartment just below zero.</summary>
    /// <param name="cause">"The event at 5" and the like.</param>
    public static double Checked(string cause, StateVariable state, double before, double after, double time)
    {
        var isNegative = state.IsCompartment && after < 0;
        if (double.IsFinite(after) && !(isNegative && after < -RoundingOfValues * before))
        {
            return isNegative ? 0 : after;
        }

        throw new ComputationException(isNegative
            ? $"{cause} would make {state.Name} negative ({TextPrinter.Rounded(after)}) at t = {TextPrinter.Rounded(time)}. Take no more than there is, with min() or max()."
            : $"{cause} gives {state.Name} no finite value at t = {TextPrinter.Rounded(time)}.");
    }

    /// <summary>Rewinds to time 0, where a condition that already holds does not fire.</summary>
    public void Start(Model model, double horizon)
    {
        for (var i = 0; i < events.Length; i++)
        {
            (clocks[i], held[i]) = (events[i] is TimedEvent timed ? EventClock.Start(timed, model, horizon) : new EventClock(double.PositiveInfinity, 0, 0), true);
        }

        FindNext();
    }

    /// <summary>Applies the events that are due at this instant, and those that they set off.</summary>
    public void Fire(double time, IEventTarget target)
    {
        for (var round = 0; MarkDue(time, target); round++)
        {
            for (int i = 0, firstValue = 0; i < events.Length; firstValue += events[i++].Assignments.Length)
            {
                if (isDue[i] && round == LongestCascade)
                {
                    throw new ComputationException($"The event '{events[i].Label}' and others set each other off without end at t = {TextPrinter.Rounded(time)}.");
                }

                if (isDue[i])
                {
                    target.Apply(events[i], firstValue);
                }
            }

            FindNext();
        }
    }

    private bool MarkDue(double time, IEventTarget target)
    {
        var any = false;
        for (int i = 0, trigger = 0; i < events.Length; i++)
        {
            if (events[i] is TriggeredEvent)
            {
                var holds = target.Holds(trigger);
                (isDue[i], held[i]) = (!held[i] && (holds || target.Passed(trigger)), holds);
                trigger++;
            }
            else
            {
                isDue[i] = clocks[i].Next <= time + Slack(time);
                clocks[i] = isDue[i] ? clocks[i].Ticked() : clocks[i];
            }

            any |= isDue[i];
        }

        return any;
    }

    private void FindNext()
    {
        Next = double.PositiveInfinity;
        for (var i = 0; i < events.Length; i++)
        {
            Next = Math.Min(Next, clocks[i].Next);
        }
    }
}
