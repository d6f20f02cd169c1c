using Sirocco.Kernels.Vectors;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>New values for some states.</summary>
/// <param name="Name">"the jump J" and the like.</param>
/// <param name="Draft">
/// Writes each value, and the size of its terms, to the rows of <paramref name="Assignments"/>.
/// </param>
internal sealed record InstantChange(
    string Name, VectorKernel Draft, ImmutableArray<(int State, Row Value, Row TermSize)> Assignments)
{
    /// <summary>
    /// Measures again the gaps that the change moves. Any other could change its sign by the rounding of time.
    /// </summary>
    public required PartialKernel MeasureGaps { get; init; }
}

/// <summary>A jump or a switch.</summary>
/// <param name="Regime">The regime to which a switch leads.</param>
internal sealed record Arrival(InstantChange Change, ArrivalClock Clock, ImmutableArray<Mark> Marks, int? Regime);

/// <summary>The rows and kernels for what happens at an instant: jumps, regime switches and events.</summary>
internal sealed class InstantProgram
{
    private readonly StateRows layout;
    private readonly Dynamics dynamics;

    public InstantProgram(StateRows layout, Dynamics dynamics)
    {
        this.layout = layout;
        this.dynamics = dynamics;
        Conditions = new Levels(EventSchedule.Conditions(dynamics));
        Levels = [.. Conditions.All.Select(level => new LevelRows(layout, level))];
        Arrivals = [.. dynamics.Switches.Select(Switch), .. dynamics.Jumps.Select(Jump)];
        EventChanges = [.. dynamics.Events.Select(each => Change(each.Name, each.Assignments))];
        MeasureGaps = GapsOf(Levels);
    }

    public ImmutableArray<ModelEvent> Events => dynamics.Events;

    public ImmutableArray<InstantChange> EventChanges { get; }

    public ImmutableArray<Arrival> Arrivals { get; }

    public Levels Conditions { get; }

    public ImmutableArray<LevelRows> Levels { get; }

    public PartialKernel MeasureGaps { get; }

    private PartialKernel GapsOf(IEnumerable<LevelRows> levels) =>
        new(layout.Code, [.. levels.Select(level => new Store(level.Gap, level.GapIn(layout.Now)))]);

    private Arrival Switch(RegimeSwitch change) => new(
        Change($"the switch {dynamics.Regimes[change.From]} -> {dynamics.Regimes[change.To]}", []),
        new ArrivalClock(layout, change.Rate, change.From),
        [],
        change.To);

    private Arrival Jump(JumpProcess jump) => new(
        Change($"the jump {jump.Name}", jump.Assignments(dynamics)),
        new ArrivalClock(layout, jump.Rate, null),
        jump.Marks,
        null);

    private InstantChange Change(string name, ImmutableArray<Assignment> assignments)
    {
        List<Symbol> changed = assignments.IsEmpty
            ? [Symbol.Regime]
            : [.. assignments.Select(each => dynamics.States[each.State].Symbol)];
        var drafts = layout.NewRows(2 * assignments.Length);
        return new InstantChange(
            name,
            layout.Code.Compile(
                drafts.Zip(EventSchedule.Values(assignments), (row, value) => new Store(row, layout.Now[value]))),
            [.. assignments.Select((each, i) => (each.State, drafts[2 * i], drafts[(2 * i) + 1]))])
        {
            MeasureGaps = GapsOf(Levels.Where(level => changed.Exists(level.Level.Gap.Contains))),
        };
    }
}
