namespace Sirocco.Generator;

/// <summary>The dates still to come on one path: its breakpoints and timed events.</summary>
internal sealed class Agenda
{
    private readonly PriorityQueue<(double Period, Evaluator? Event), double> dates = new();

    /// <param name="after">The day on which the path starts. Dates up to it are past.</param>
    public Agenda(Dynamics dynamics, double after)
    {
        foreach (var breakpoint in dynamics.Model.Breakpoints)
        {
            dates.Enqueue((breakpoint.Period, null), breakpoint.First);
        }

        foreach (var (timed, effect) in dynamics.Model.TimedEvents.Zip(dynamics.TimedEvents))
        {
            dates.Enqueue((timed.Repeats ? timed.Time.Value : double.PositiveInfinity, effect), timed.Time.Value);
        }

        while (Next <= after)
        {
            Take();
        }
    }

    public double Next => dates.TryPeek(out _, out var date) ? date : double.PositiveInfinity;

    /// <summary>Passes the next date, and gives its event if it has one.</summary>
    public Evaluator? Take()
    {
        var date = Next;
        var entry = dates.Dequeue();
        dates.Enqueue(entry, date + entry.Period);
        return entry.Event;
    }
}
