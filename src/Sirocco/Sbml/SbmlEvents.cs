using System.Xml.Linq;
using Sirocco.Symbolic;

namespace Sirocco.Sbml;

/// <summary>Turns undelayed events into <c>at</c> and <c>when</c> statements.</summary>
internal sealed class SbmlEvents(SbmlDocument document, SbmlScope scope, SbmlValues values)
{
    private readonly List<Happening> events = [];

    public void Read()
    {
        foreach (var element in document.Items(document.Model, "listOfEvents", "event"))
        {
            if (document.Child(element, "delay") is { } delay && !scope.Math.MathOf(delay).IsZero)
            {
                document.Refuse(delay, $"The delay of {SbmlDocument.Describe(element)} is not supported.");
            }

            var assignments = ReadAssignments(element);
            if (document.Child(element, "trigger") is not { } trigger)
            {
                document.Refuse(element, $"The {SbmlDocument.Describe(element)} has no trigger.");
                continue;
            }

            // Level 2 has none of these attributes, and behaves as if they were true.
            Add(new Happening(element, scope.Math.MathOf(trigger), assignments)
            {
                FiresAtStart = !document.Flag(trigger, "initialValue", otherwise: true),
                IsPersistent = document.Flag(trigger, "persistent", otherwise: true),
                UsesEarlierValues = document.Flag(element, "useValuesFromTriggerTime", otherwise: true),
            });
        }
    }

    public void Write(EpiText text)
    {
        foreach (var (index, happening) in events.Index())
        {
            var caption = EpiText.Caption(happening.Element);
            if (happening.Assignments.Count == 0)
            {
                text.Add(Section.Events, "", $"The event {caption} assigns nothing.");
            }
            else if (TimeOf(happening) is { } time)
            {
                text.Add(Section.Events, $"at {time}: {Assignments(happening, (_, value) => value)}", caption);
            }
            else
            {
                text.Add(Section.Events, $"when {Condition(happening.Trigger)}: {Assignments(happening, (_, value) => value)}", caption);
                if (happening.FiresAtStart)
                {
                    text.Add(Section.Events, $"at 0: {Assignments(happening, (target, value) => Call.If(happening.Trigger, value, target.Symbol))}", $"{caption ?? "The same"}, if its condition holds from the start");
                }
            }

            if (events.Take(index).FirstOrDefault(earlier => Interferes(earlier, happening)) is { } other)
            {
                document.Notes.Add(
                    $"If the {SbmlDocument.Describe(other.Element)} and the {SbmlDocument.Describe(happening.Element)} ever fire at one instant, both happen and the second sees what the first assigned, which differs from SBML's rule.");
            }
        }
    }

    private static string Assignments(Happening happening, Func<Quantity, Expr, Expr> valueOf) =>
        string.Join(", ", happening.Assignments.Select(each => $"{each.Key.Symbol} = {valueOf(each.Key, each.Value)}"));

    private string Condition(Expr trigger) => trigger is Call { Function: Function.Less or Function.LessOrEqual, Operands: [var low and not Call, var high and not Call] } call && !values.Varies(low)
        ? $"{high} {(call.Function == Function.Less ? ">" : ">=")} {low}"
        : trigger.ToString();

    private OrderedDictionary<Quantity, Expr> ReadAssignments(XElement element)
    {
        var assignments = new OrderedDictionary<Quantity, Expr>();
        foreach (var assignment in document.Items(element, "listOfEventAssignments", "eventAssignment"))
        {
            if (scope.Find(assignment, "variable") is { } target)
            {
                (target.IsSetByEvent, assignments[target]) = (true, target.FromMeaning(scope.Math.MathOf(assignment)));
            }
        }

        foreach (var target in assignments.Keys)
        {
            if (target.Rule is not null)
            {
                document.Refuse(element, $"The {SbmlDocument.Describe(element)} assigns to {SbmlDocument.Describe(target.Element)}, which an assignment rule sets.");
            }
            else if (target.IsConcentration && assignments.ContainsKey(target.Compartment!))
            {
                document.Refuse(element, $"The {SbmlDocument.Describe(element)} sets both the concentration of {SbmlDocument.Describe(target.Element)} and the size of its compartment, which is not supported.");
            }
        }

        return assignments;
    }

    // Events with one trigger all see the values from before any of them, as the assignments of one statement do.
    private void Add(Happening happening)
    {
        var twin = events.Find(each => each.Trigger == happening.Trigger && each.FiresAtStart == happening.FiresAtStart);
        if (twin is null || !happening.UsesEarlierValues || !happening.IsPersistent)
        {
            events.Add(happening);
            return;
        }

        foreach (var (target, value) in happening.Assignments)
        {
            twin.Assignments[target] = value;
        }
    }

    /// <summary>The one time at which a trigger such as <c>t >= 25</c> fires, or null.</summary>
    private Expr? TimeOf(Happening happening)
    {
        var (comparison, time) = happening.Trigger switch
        {
            Call { Function: Function.Less or Function.LessOrEqual or Function.Equal, Operands: [var x, var y] } call when y == Symbol.Time => (call.Function, x),
            Call { Function: Function.Equal, Operands: [var x, var y] } when x == Symbol.Time => (Function.Equal, y),
            _ => (Function.Equal, null),
        };
        return time is not null && !values.Varies(time) && values.NumberAtStart(time) is { } number && (number > 0 || (number == 0 && (happening.FiresAtStart || comparison == Function.Less)))
            ? time
            : null;
    }

    private bool Interferes(Happening first, Happening second)
    {
        if (TimeOf(first) is { } one && TimeOf(second) is { } other && values.NumberAtStart(one) != values.NumberAtStart(other))
        {
            return false;
        }

        Expr[] reads = [.. second.UsesEarlierValues ? second.Assignments.Values : Enumerable.Empty<Expr>(), second.IsPersistent ? 0 : second.Trigger];
        return reads.Any(formula => values.Reach(formula).Any(node => scope[node] is { } quantity && first.Assignments.ContainsKey(quantity)));
    }

    /// <param name="Assignments">New values, as amounts for species.</param>
    private sealed record Happening(XElement Element, Expr Trigger, OrderedDictionary<Quantity, Expr> Assignments)
    {
        /// <summary>True when the trigger counts as false before time 0.</summary>
        public bool FiresAtStart { get; init; }

        public bool IsPersistent { get; init; }

        public bool UsesEarlierValues { get; init; }
    }
}
