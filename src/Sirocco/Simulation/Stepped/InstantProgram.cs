using Sirocco.Kernels.Vectors;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>A kernel that changes the lanes marked in <see cref="InstantProgram.Chosen"/>.</summary>
/// <param name="Name">"the jump J" and the like.</param>
/// <param name="Compartments">Those that it assigns, and so might make negative.</param>
internal sealed record InstantChange(string Name, VectorKernel Apply, ImmutableArray<int> Compartments);

/// <summary>A jump or a switch. Its clock starts at an exponential number and runs down at its rate.</summary>
/// <param name="Regime">The only regime in which it can happen.</param>
internal sealed record Arrival(InstantChange Change, Expr Rate, Row Clock, ImmutableArray<Mark> Marks, int? Regime);

/// <param name="Test">Sets <paramref name="Due"/> to -1 where the condition has turned true since the last test.</param>
internal sealed record Trigger(InstantChange Change, VectorKernel Test, Row Due);

/// <summary>The kernels for what happens at an instant: jumps, regime switches and events.</summary>
internal sealed class InstantProgram
{
    private readonly StateRows layout;
    private readonly Dynamics dynamics;
    private readonly Func<ImmutableArray<Value>, IEnumerable<Store>> totals;

    /// <param name="totals">The conserved totals' targets for given states.</param>
    public InstantProgram(StateRows layout, Dynamics dynamics, Func<ImmutableArray<Value>, IEnumerable<Store>> totals)
    {
        (this.layout, this.dynamics, this.totals) = (layout, dynamics, totals);
        Chosen = layout.Code.NewRow();
        Arrivals = [.. dynamics.Switches.Select(Switch), .. dynamics.Jumps.Select(Jump)];
        Timed = [.. dynamics.Events.OfType<TimedEvent>().Select(timed => (timed, Change($"the event '{timed.Label}'", timed.Assignments)))];
        Triggers = [.. dynamics.Events.OfType<TriggeredEvent>().Select(Trigger)];
    }

    /// <summary>Negative in the lanes that a change applies to.</summary>
    public Row Chosen { get; }

    public ImmutableArray<Arrival> Arrivals { get; }

    public ImmutableArray<(TimedEvent Event, InstantChange Change)> Timed { get; }

    public ImmutableArray<Trigger> Triggers { get; }

    private VectorCode Code => layout.Code;

    private Value IsChosen => Code.Load(Chosen).LessThan(Code.Zero);

    /// <summary>Runs the clocks down over one step. A negative rate makes its clock NaN, which fails the path.</summary>
    public IEnumerable<Store> RunClocks(StepFrame frame, ImmutableArray<Value> next) => Arrivals.Select(arrival =>
    {
        var (start, end) = (frame.Start[arrival.Rate], frame.End(next)[arrival.Rate]);
        var rate = start.LessThan(Code.Zero).Select(Code.Number(double.NaN), start == end ? start : 0.5 * (start + end));
        var used = arrival.Regime is { } regime ? frame.Start.Mask(Call.Equal(Symbol.Regime, regime)) & (frame.Dt * rate) : frame.Dt * rate;
        return new Store(arrival.Clock, Code.Load(arrival.Clock) - used);
    });

    private Arrival Switch(RegimeSwitch change)
    {
        var apply = Code.Compile([new Store(layout.Regime, IsChosen.Select(Code.Number(change.To), Code.Load(layout.Regime)))]);
        var name = $"the switch {dynamics.Regimes[change.From]} -> {dynamics.Regimes[change.To]}";
        return new Arrival(new InstantChange(name, apply, []), change.Rate, Code.NewRow(), [], change.From);
    }

    private Arrival Jump(JumpProcess jump)
    {
        var assignments = jump.Sizes.Index().Where(size => !size.Item.IsZero).Select(size => new Assignment(size.Index, dynamics.States[size.Index].Symbol + size.Item));
        return new Arrival(Change($"the jump {jump.Name}", [.. assignments]), jump.Rate, Code.NewRow(), jump.Marks, null);
    }

    private Trigger Trigger(TriggeredEvent triggered)
    {
        var (due, held, holds) = (Code.NewRow(), Code.NewRow(), layout.Now.Mask(triggered.Condition));
        var test = Code.Compile([new Store(due, holds & ~Code.Load(held) & Code.Number(-1)), new Store(held, holds)]);
        return new Trigger(Change($"the event '{triggered.Label}'", triggered.Assignments), test, due);
    }

    private InstantChange Change(string name, ImmutableArray<Assignment> assignments)
    {
        var after = assignments.Aggregate(layout.Values, (states, assignment) => states.SetItem(assignment.State, layout.Now[assignment.Value]));
        var stores = assignments.Select(assignment => new Store(layout.States[assignment.State], after[assignment.State])).Concat(totals(after));
        return new InstantChange(
            name,
            Code.Compile(stores.Select(store => store with { Value = IsChosen.Select(store.Value, Code.Load(store.Row)) })),
            [.. assignments.Select(assignment => assignment.State).Where(state => dynamics.States[state].IsCompartment)]);
    }
}
