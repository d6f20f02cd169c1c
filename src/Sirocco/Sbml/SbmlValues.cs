using System.Xml.Linq;
using Sirocco.Language;
using Sirocco.Symbolic;

namespace Sirocco.Sbml;

/// <summary>Compartments, species and parameters, with their initial assignments and rules.</summary>
internal sealed class SbmlValues(SbmlDocument document, SbmlScope scope)
{
    private readonly Dictionary<Quantity, Expr?> atStart = [];
    private readonly Dictionary<Quantity, Expr> numbers = [];
    private int depth;

    public void Declare()
    {
        foreach (var compartment in document.Items(document.Model, "listOfCompartments", "compartment"))
        {
            scope.Declare(compartment).Initial = Given(compartment, "size");
        }

        foreach (var parameter in document.Items(document.Model, "listOfParameters", "parameter"))
        {
            scope.Declare(parameter).Initial = Given(parameter, "value");
        }

        foreach (var element in document.Items(document.Model, "listOfSpecies", "species"))
        {
            var species = scope.Declare(element);
            species.Compartment = scope.Find(element, "compartment");
            species.IsConcentration = species.Compartment is { } place && !document.Flag(element, "hasOnlySubstanceUnits") && document.Number(place.Element, "spatialDimensions") != 0;
            species.Initial = Given(element, "initialAmount") ?? (Given(element, "initialConcentration") is { } concentration ? concentration * (species.Compartment?.Symbol ?? Expr.One) : null);
        }
    }

    public void ReadRules()
    {
        ForEach("listOfInitialAssignments", "initialAssignment", "symbol", (target, value) => target.Initial = target.FromMeaning(value));
        var ruled = new HashSet<Quantity>();
        ForEach("listOfRules", "assignmentRule", "variable", (target, value) => Once(target).Rule = target.FromMeaning(value));
        ForEach("listOfRules", "rateRule", "variable", (target, value) => Once(target).RateRule = value);

        Quantity Once(Quantity target) => ruled.Add(target) ? target : document.Refuse(target.Element, $"The {SbmlDocument.Describe(target.Element)} has two rules.", target);
    }

    /// <summary>A number from an attribute, or null.</summary>
    public Expr? Given(XElement element, string attribute) => document.Number(element, attribute) is { } value ? value : (Expr?)null;

    /// <summary>True when a formula's value can change along a path.</summary>
    public bool Varies(Expr formula) => Reach(formula).Any(node => node == Symbol.Time || scope[node] is { IsState: true });

    /// <summary>The symbols that a formula reads, directly or through assignment rules.</summary>
    public HashSet<Expr> Reach(Expr formula)
    {
        var (pending, reached) = (new Stack<Expr>([formula]), new HashSet<Expr>());
        while (pending.TryPop(out var next))
        {
            foreach (var symbol in next.Nodes().OfType<Symbol>().Where(reached.Add))
            {
                pending.Push(scope[symbol]?.Rule ?? 0);
            }
        }

        return reached;
    }

    /// <summary>The number that a formula has at time 0, unless it calls a function definition.</summary>
    public double? NumberAtStart(Expr formula) => NumbersIn(formula) is Constant constant ? constant.Value : null;

    /// <summary>The <c>param</c>, <c>state</c> or <c>real</c>, and <c>let</c> statements.</summary>
    public void Write(EpiText text)
    {
        var quantities = scope.Quantities.FindAll(quantity => quantity.IsUsed || quantity.Element.Name.LocalName != "reaction");
        var needed = quantities.SelectMany(each => new[] { each.Initial, each.Rule }).OfType<Expr>().Nodes().ToHashSet();
        needed.UnionWith(quantities.Where(each => each.IsConcentration && (each.IsUsed || each.IsSetByEvent || each.RateRule is not null)).Select(each => each.Compartment!.Symbol));
        foreach (var quantity in quantities)
        {
            var name = quantity.Symbol.Name;
            if (quantity.Rule is { } rule)
            {
                text.Add(Section.Lets, $"let {name} = {rule}", quantity.Element);
            }
            else if (quantity.Initial is { } initial)
            {
                var keyword = !quantity.IsState ? "param" : quantity.IsSpecies && !(NumberAtStart(initial) < 0) ? "state" : "real";
                text.Add(quantity.IsState ? Section.States : Section.Parameters, $"{keyword} {name} = {AtStart(initial, keepsStates: quantity.IsState)}", quantity.Element);
            }
            else if (quantity.IsUsed || quantity.IsState || needed.Contains(quantity.Symbol))
            {
                document.Refuse(quantity.Element, $"The {SbmlDocument.Describe(quantity.Element)} has no {(quantity.Element.Name.LocalName == "compartment" ? "size" : "value")}. Give it one, or an initial assignment.");
            }

            if (quantity.RateRule is { } rate)
            {
                text.Add(Section.Equations, $"{name}' = {quantity.FromMeaning(rate) + Dilution(quantity)}");
            }

            if (quantity is { IsConcentration: true, Compartment: { } place } && (place.Rule ?? place.Initial) is { } size && (!size.IsOne || place.IsState))
            {
                text.Add(Section.Concentrations, $"let {scope.Fresh(name + "_concentration")} = {quantity.Meaning}");
            }
        }
    }

    private void ForEach(string list, string item, string attribute, Action<Quantity, Expr> assign)
    {
        foreach (var element in document.Items(document.Model, list, item))
        {
            if (scope.Find(element, attribute) is { } target)
            {
                assign(target, scope.Math.MathOf(element));
            }
        }
    }

    // A rate rule on a concentration leaves the amount to follow the compartment's size as well.
    private Expr Dilution(Quantity quantity)
    {
        if (quantity is not { IsConcentration: true, Compartment: { } place })
        {
            return 0;
        }

        if (place.IsSetByEvent || (place.Rule is { } rule && Varies(rule)))
        {
            document.Refuse(quantity.Element, $"A rate rule for the concentration of {SbmlDocument.Describe(quantity.Element)}, in a compartment whose size an event or an assignment rule changes, is not supported.");
        }

        return quantity.Meaning * (place.RateRule ?? 0);
    }

    /// <summary>A formula at time 0, with whatever can change replaced by its formula at time 0.</summary>
    private Expr AtStart(Expr formula, bool keepsStates) => formula.Rewrite(node =>
        node == Symbol.Time ? Expr.Zero
        : scope[node] is { } quantity && (quantity.Rule is not null || (quantity.IsState && !keepsStates)) ? StartOf(quantity)
        : null);

    private Expr StartOf(Quantity quantity)
    {
        if (atStart.TryGetValue(quantity, out var known))
        {
            return known ?? document.Refuse(quantity.Element, $"The value of {SbmlDocument.Describe(quantity.Element)} depends on itself.", Expr.One);
        }

        atStart[quantity] = null;
        return atStart[quantity] = Nested(quantity, formula => AtStart(formula, keepsStates: false));
    }

    private Expr NumbersIn(Expr formula) => formula.Rewrite(node =>
    {
        if (scope[node] is not { } quantity)
        {
            return node == Symbol.Time ? Expr.Zero : null;
        }

        return numbers.TryAdd(quantity, node) ? numbers[quantity] = Nested(quantity, NumbersIn) : numbers[quantity];
    });

    private Expr Nested(Quantity quantity, Func<Expr, Expr> rewrite)
    {
        var result = ++depth > Limits.Depth ? null : rewrite(quantity.Rule ?? quantity.Initial ?? Expr.One);
        depth--;
        return result is { Size: <= Limits.ExpressionSize }
            ? result
            : document.Refuse(quantity.Element, $"The value of {SbmlDocument.Describe(quantity.Element)}, written out, is past the limits on the size of a formula.", Expr.One);
    }
}
