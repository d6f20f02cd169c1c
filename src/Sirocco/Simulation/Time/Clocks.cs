using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation;

/// <summary>
/// Writes out the states that are functions of time alone: those that move at a constant speed, perhaps zero, and that
/// only timed events set.
/// </summary>
internal static class Clocks
{
    // Firings of two repeated events that are this close, as a share of a period, fall on one instant.
    private const double SameInstant = 1e-9;

    // The age of a setting that has not happened yet.
    private const double Never = 1e300;

    /// <summary>The states that may be clocks, by their own equations and whatever the parameters.</summary>
    public static List<int> Candidates(Dynamics dynamics)
    {
        var delayed = dynamics.Expressions.Nodes().OfType<Past>().Select(past => past.State).ToHashSet();
        return [.. Enumerable.Range(0, dynamics.States.Length).Where(IsCandidate)];

        bool IsCandidate(int i) =>
            dynamics.States[i] is { IsInfected: false } state && dynamics.Drift[i].IsFixed
            && state.Noise.All(term => term.IsZero) && dynamics.Jumps.All(jump => jump.Sizes[i].IsZero)
            && !dynamics.Flows.Any(flow => flow.Changes.Any(change => change.State == i))
            && (!dynamics.Drift[i].IsZero || dynamics.Events.Any(each => Sets(each, i)))
            && !delayed.Contains(state.Symbol) && dynamics.Expressions.Any(expr => expr.Contains(state.Symbol));
    }

    /// <summary>The same equations with formulas in place of the clocks, which then stand still.</summary>
    public static Dynamics WrittenOut(Dynamics dynamics, Model model)
    {
        var clocks = Candidates(dynamics);
        clocks.RemoveAll(i => dynamics.States[i].IsCompartment && model.Evaluate(dynamics.Drift[i]) < 0);
        List<ModelEvent> events;
        do
        {
            events = [.. dynamics.Events.Select(each => AsTimed(each, dynamics, clocks, model) ?? each)];
        }
        while (clocks.RemoveAll(clock => !IsScheduled(clock, dynamics, clocks, events)) > 0);

        if (clocks.Count == 0 && !events.Except(dynamics.Events).Any())
        {
            return dynamics;
        }

        var formulas = Formulas(dynamics, clocks, [.. events.OfType<TimedEvent>()], model);
        var remaining = events
            .Select(each => each with { Assignments = each.Assignments.RemoveAll(set => clocks.Contains(set.State)) })
            .Where(each => !each.Assignments.IsEmpty);
        var states = dynamics.States.Select((state, i) => clocks.Contains(i) ? state with { OwnDrift = 0 } : state);
        return dynamics.With(states: states, events: remaining).Map(Traversal.Rewriter(formulas.GetValueOrDefault));
    }

    private static Expr InitialValue(Symbol clock, Model model) =>
        model.FormulaOf(clock.Name) is { IsFixed: true } formula ? formula : model.ValueOf(clock);

    private static bool Sets(ModelEvent happening, int state) => happening.Assignments.Any(each => each.State == state);

    // 'when t > 30' happens once, and 'when clock > 365: clock = 0' every year.
    private static TimedEvent? AsTimed(ModelEvent happening, Dynamics dynamics, List<int> clocks, Model model)
    {
        if (happening is not TriggeredEvent { Condition: Call { IsCondition: true, Operands.Length: 2 } test }
            || test.Function is Function.And or Function.Or)
        {
            return null;
        }

        var gap = test.Operands[1] - test.Operands[0];
        var clock = clocks.FirstOrDefault(i => gap.Contains(dynamics.States[i].Symbol), -1);
        var hand = clock < 0 ? Symbol.Time : dynamics.States[clock].Symbol;
        var speed = clock < 0 ? Expr.One : dynamics.Drift[clock];
        if (gap.Nodes().Any(node => node is Call && !node.IsFixed)
            || gap.Derivative(hand) is not { IsFixed: true } slope || !gap.Substitute(hand, 0).IsFixed
            || dynamics.Events.Any(other => other != happening && Sets(other, clock)))
        {
            return null;
        }

        var first = Wait(clock < 0 ? Expr.Zero : InitialValue(hand, model));
        var reset = happening.Assignments.FirstOrDefault(each => each.State == clock).Value;
        var period = reset is null ? null : Wait(reset);
        var turnsTrue = test.Function == Function.Equal || model.Evaluate(slope * speed) > 0;
        return turnsTrue && IsAhead(first) && (period is null || IsAhead(period))
            ? new TimedEvent(happening.Label, happening.Assignments, first, period)
            : null;

        Expr Wait(Expr from) => -gap.Substitute(hand, from) / (slope * speed);

        bool IsAhead(Expr wait) => wait.IsFixed && model.Evaluate(wait) is > 0 and < double.PositiveInfinity;
    }

    // An event that happens once may read other clocks; a repeated one must set a constant.
    private static bool IsScheduled(int clock, Dynamics dynamics, List<int> clocks, List<ModelEvent> events)
    {
        var known = clocks.Select(Expr (i) => dynamics.States[i].Symbol).Append(Symbol.Time).ToHashSet();
        return events.All(each => each.Assignments.Where(set => set.State == clock).All(set => each switch
        {
            TimedEvent { Period: null } => set.Value.Nodes().All(IsKnown),
            TimedEvent => set.Value.IsFixed,
            _ => false,
        }));

        bool IsKnown(Expr node) => node.IsFixed || known.Contains(node) || node is not (Symbol or Past);
    }

    private static Dictionary<Expr, Expr> Formulas(
        Dynamics dynamics, List<int> clocks, List<TimedEvent> events, Model model)
    {
        var settings = clocks.ToDictionary(
            clock => clock,
            clock => (List<Setting>)[new Setting(
                Expr.Zero, null, InitialValue(dynamics.States[clock].Symbol, model), -1)]);
        foreach (var (order, happening) in events.Index().OrderBy(each => model.Evaluate(each.Item.First)))
        {
            // Right-hand sides see the values from before the event.
            var made = happening.Assignments.Where(set => clocks.Contains(set.State))
                .Select(set => (set.State, Value: ValueAt(set.Value, happening.First))).ToList();
            made.ForEach(
                set => settings[set.State].Add(new Setting(happening.First, happening.Period, set.Value, order)));
        }

        return clocks.ToDictionary(Expr (clock) => dynamics.States[clock].Symbol, FormulaOf);

        Expr FormulaOf(int clock) => Formula(settings[clock], dynamics.Drift[clock]);

        Expr ValueAt(Expr value, Expr time) => value.Rewrite(node => node switch
        {
            _ when node == Symbol.Time => time,
            Symbol { Dependence: Dependence.State } state => Before(dynamics.IndexOf(state.Name), time),
            _ => null,
        });

        Expr Before(int clock, Expr time) => settings[clock].Exists(setting => setting.Period is not null)
            ? FormulaOf(clock).Substitute(Symbol.Time, time)
            : settings[clock][^1].Value + (dynamics.Drift[clock] * (time - settings[clock][^1].First));
    }

    // The youngest setting holds.
    private static Expr Formula(List<Setting> inOrderOfTime, Expr speed)
    {
        var value = Expr.Zero;
        var age = Expr.Zero;
        var hasRepeats = inOrderOfTime.Exists(setting => setting.Period is not null);
        foreach (var setting in inOrderOfTime.Where(setting => setting.Period is null))
        {
            var since = Symbol.Time - setting.First;
            var own = setting.Value + (speed * since);
            value = setting.Order < 0 ? own : Until(setting, value, own);
            age = setting.Order < 0 || !hasRepeats ? since : Until(setting, age, since);
        }

        foreach (var setting in inOrderOfTime.Where(setting => setting.Period is not null).OrderBy(each => each.Order))
        {
            var period = setting.Period!;
            var since = Symbol.Time - setting.First;
            var phase = since - (period * Call.Of(Function.Floor, since / period));
            var own = Until(setting, Never, phase);
            value = Call.If(Call.Less(own, age + (SameInstant * period)), setting.Value + (speed * phase), value);
            age = Call.Min(age, own);
        }

        return value;

        static Expr Until(Setting setting, Expr before, Expr after) =>
            Call.If(Call.Less(Symbol.Time, setting.First), before, after);
    }

    /// <param name="Order">The event's place in the file; -1 for the initial value.</param>
    private sealed record Setting(Expr First, Expr? Period, Expr Value, int Order);
}
