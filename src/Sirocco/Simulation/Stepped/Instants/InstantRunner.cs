using Sirocco.Kernels.Vectors;

namespace Sirocco.Simulation.Stepped;

/// <summary>Applies jumps, switches and events to chosen lanes of one set of rows.</summary>
internal sealed unsafe class InstantRunner(VectorEngine engine, RowBuffer rows) : IEventTarget
{
    // A state beyond this is blowing up, which is no fault of the change that meets it.
    private const double Huge = 1e100;

    private readonly InstantProgram program = engine.Instants;
    private readonly StateRows layout = engine.Layout;
    private readonly Signs[] signs = new Signs[engine.Instants.Levels.Length];
    private readonly Signs[] onTheWay = new Signs[engine.Instants.Levels.Length];
    private ulong watched;
    private double time;

    public EventSchedule Schedule { get; } = new(engine.Instants.Events);

    /// <summary>Fires the events that are due in these lanes.</summary>
    /// <param name="origin">The time from which the lanes' own are counted.</param>
    /// <param name="dueBy">Timed events up to this time count as due.</param>
    public void Fire(ulong lanes, double origin, double dueBy = double.NegativeInfinity)
    {
        if (lanes == 0 || program.Events.IsEmpty)
        {
            return;
        }

        watched = lanes;
        time = origin;
        ReadSigns();
        Schedule.Fire(origin, dueBy, this, lanes);
        ForgetCrossings(lanes);
    }

    /// <summary>
    /// Makes a jump, whose marks have been drawn, or a switch, and fires the events that it sets off.
    /// </summary>
    public void Arrive(Arrival arrival, ulong lanes, double origin)
    {
        time = origin;
        foreach (var lane in new LaneSet(arrival.Regime is null ? 0 : lanes))
        {
            rows[layout.Regime, lane] = arrival.Regime ?? 0;
        }

        Apply(arrival.Change, lanes);
        Fire(lanes, origin);
    }

    /// <summary>Takes up states that have changed at a stroke, which passes through no level.</summary>
    public void NoteChange(ulong lanes, double origin)
    {
        engine.AfterChange.Run(rows, lanes, origin);
        ForgetCrossings(lanes);
    }

    /// <summary>Whether an event would fire if one lane, as its last step found it, crossed a level.</summary>
    public bool WouldFire(int level, int lane)
    {
        var only = LaneSet.Only(lane);
        for (var i = 0; i < signs.Length; i++)
        {
            signs[i] = SignsOf(StateRows.Before(program.Levels[i].Gap), only);
            onTheWay[i] = signs[i];
        }

        onTheWay[level] = new Signs(0, only, 0);
        signs[level] = new Signs(signs[level].Above, 0, signs[level].Below);
        var due = 0UL;
        for (var trigger = 0; trigger < program.Conditions.Conditions; trigger++)
        {
            due |= ~Schedule.Held[trigger] & (Holds(trigger) | Passed(trigger));
        }

        return (due & only) != 0;
    }

    public ulong Holds(int trigger) => program.Conditions.Holds(trigger, signs);

    public ulong Passed(int trigger) => program.Conditions.Holds(trigger, onTheWay);

    public void Apply(int index, ulong paths)
    {
        Apply(program.EventChanges[index], paths);
        ReadSigns();
    }

    private void ForgetCrossings(ulong lanes)
    {
        foreach (var level in program.Levels)
        {
            var before = StateRows.Before(level.Gap);
            foreach (var lane in new LaneSet(lanes))
            {
                rows[before, lane] = rows[level.Gap, lane];
            }
        }
    }

    private void ReadSigns()
    {
        for (var i = 0; i < signs.Length; i++)
        {
            var now = signs[i] = SignsOf(program.Levels[i].Gap, watched);
            var before = SignsOf(StateRows.Before(program.Levels[i].Gap), watched);
            var crossed = (before.Below & now.Above) | (before.Above & now.Below);
            onTheWay[i] = new Signs(now.Below & ~crossed, now.At | crossed, now.Above & ~crossed);
        }
    }

    private Signs SignsOf(Row gap, ulong lanes)
    {
        var signsSoFar = default(Signs);
        foreach (var lane in new LaneSet(lanes))
        {
            var value = rows[gap, lane];
            var only = LaneSet.Only(lane);
            signsSoFar = new Signs(
                signsSoFar.Below | (value < 0 ? only : 0),
                signsSoFar.At | (value == 0 ? only : 0),
                signsSoFar.Above | (value > 0 ? only : 0));
        }

        return signsSoFar;
    }

    private void Apply(InstantChange change, ulong lanes)
    {
        if (!change.Assignments.IsEmpty)
        {
            change.Draft.Run(rows, LaneSet.Reach(lanes), time);
        }

        foreach (var (index, draft, termSize) in change.Assignments)
        {
            var state = engine.States[index];
            foreach (var lane in new LaneSet(lanes))
            {
                var value = rows[draft, lane];
                var isPlain = double.IsFinite(value) && (value >= 0 || !state.IsCompartment);
                rows[layout.States[index], lane] = isPlain || IsAlreadyInTrouble(lane)
                    ? value
                    : EventSchedule.Checked(
                        change.Name, state, value, rows[termSize, lane], time + rows[layout.Elapsed, lane]);
            }
        }

        change.MeasureGaps.Run(rows, lanes, time);
        NoteChange(lanes, time);
    }

    // A path that the scheme itself took below zero or out of range is counted as such.
    private bool IsAlreadyInTrouble(int lane) =>
        (!engine.Scheme.KeepsInvariants && rows[layout.Lowest, lane] < 0)
        || layout.States.Any(row => !(Math.Abs(rows[row, lane]) < Huge));
}
