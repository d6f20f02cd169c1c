using System.Xml.Linq;
using Sirocco.Symbolic;

namespace Sirocco.Sbml;

/// <summary>Turns reactions into flows. A kinetic law is already a total rate, in amount per time.</summary>
internal sealed class SbmlReactions(SbmlDocument document, SbmlScope scope, SbmlValues values)
{
    private readonly List<Quantity> reactions = [];
    private readonly Dictionary<XElement, Quantity> namedCounts = [];

    /// <summary>Declares the ids that formulas can use: reactions stand for their rates, and species references for their stoichiometries.</summary>
    public void Declare()
    {
        var mentioned = document.Model.Descendants()
            .Select(each => each.Name.LocalName == "ci" ? each.Value.Trim() : SbmlDocument.Text(each, "variable") ?? SbmlDocument.Text(each, "symbol"))
            .ToHashSet();
        foreach (var reaction in document.Items(document.Model, "listOfReactions", "reaction"))
        {
            reactions.Add(scope.Declare(reaction));
            foreach (var reference in References(reaction, "listOfReactants").Concat(References(reaction, "listOfProducts")))
            {
                if (SbmlDocument.Text(reference, "id") is { } id && mentioned.Contains(id))
                {
                    (namedCounts[reference] = scope.Declare(reference)).Initial = values.Given(reference, "stoichiometry");
                }
            }
        }
    }

    public void ReadRates()
    {
        foreach (var reaction in reactions)
        {
            var law = document.Child(reaction.Element, "kineticLaw");
            var locals = new Dictionary<string, Quantity>();
            foreach (var parameter in document.Items(law, "listOfParameters", "parameter").Concat(document.Items(law, "listOfLocalParameters", "localParameter")))
            {
                (locals[SbmlDocument.Text(parameter, "id") ?? ""] = scope.DeclareLocal(parameter, reaction.Element)).Initial = values.Given(parameter, "value");
            }

            reaction.Rule = law is null
                ? document.Refuse(reaction.Element, $"The {SbmlDocument.Describe(reaction.Element)} has no kinetic law, so it cannot be simulated.", Expr.One)
                : scope.MathWith(locals).MathOf(law);
            if (document.Flag(reaction.Element, "fast"))
            {
                document.Refuse(reaction.Element, $"The {SbmlDocument.Describe(reaction.Element)} is marked fast, which is not supported.");
            }
        }
    }

    public void Write(EpiText text)
    {
        foreach (var reaction in reactions)
        {
            var (from, to) = (Side(reaction.Element, "listOfReactants"), Side(reaction.Element, "listOfProducts"));
            var caption = EpiText.Caption(reaction.Element);
            if (from.Count + to.Count == 0)
            {
                text.Add(Section.Flows, "", $"{caption} changes no species.");
            }
            else if (!from.Values.Concat(to.Values).All(count => count is Constant { Value: > 0 and <= 1e6 and var number } && double.IsInteger(number)))
            {
                WriteAsTerms(text, reaction, from, to);
            }
            else if (document.Flag(reaction.Element, "reversible", otherwise: true) && Directions(reaction.Rule!, from, to) is var (forward, backward))
            {
                text.Add(Section.Flows, Flow(from, to, forward), $"{caption}, forward");
                text.Add(Section.Flows, Flow(to, from, backward), $"{caption}, backward");
            }
            else
            {
                text.Add(Section.Flows, Flow(from, to, reaction.Rule!), caption);
            }
        }
    }

    private static string Flow(OrderedDictionary<Expr, Expr> from, OrderedDictionary<Expr, Expr> to, Expr rate)
    {
        return $"{Terms(from)} -> {Terms(to)}".Trim() + $" : {rate}";

        static string Terms(OrderedDictionary<Expr, Expr> side) => string.Join(" + ", side.Select(term => term.Value.IsOne ? $"{term.Key}" : $"{term.Value} {term.Key}"));
    }

    // Only mass action, kf*A - kr*B, says beyond doubt how often each direction happens.
    private static (Expr Forward, Expr Backward)? Directions(Expr rate, OrderedDictionary<Expr, Expr> from, OrderedDictionary<Expr, Expr> to) =>
        from.Count > 0 && to.Count > 0 && !from.Keys.Any(to.ContainsKey)
        && rate.Expand() is Sum { Operands.Length: 2 } sum && TextPrinter.ReadingOrder(sum) is [var forward, var backward]
        && Product.CoefficientOf(forward) > 0 && Product.CoefficientOf(backward) < 0
        && from.Keys.All(species => IsFactor(species, forward) && !backward.Contains(species))
        && to.Keys.All(species => IsFactor(species, backward) && !forward.Contains(species))
            ? (forward, -backward)
            : null;

    private static bool IsFactor(Expr species, Expr term) => Product.FactorsOf(term).Any(factor => Power.Split(factor) is (var radix, Constant { Value: > 0 }) && radix == species);

    private void WriteAsTerms(EpiText text, Quantity reaction, OrderedDictionary<Expr, Expr> from, OrderedDictionary<Expr, Expr> to)
    {
        document.Notes.Add($"The {SbmlDocument.Describe(reaction.Element)} does not move a fixed whole number of each species, so it is written as terms of equations, not as a flow.");
        foreach (var species in from.Keys.Union(to.Keys))
        {
            var change = to.GetValueOrDefault(species, 0) - from.GetValueOrDefault(species, 0);
            text.Add(Section.Equations, $"d{species} += ({change * reaction.Use()}) dt");
        }
    }

    /// <summary>The species that one side changes, and by how much. Boundary species are read but never changed.</summary>
    private OrderedDictionary<Expr, Expr> Side(XElement reaction, string list)
    {
        var side = new OrderedDictionary<Expr, Expr>();
        foreach (var reference in References(reaction, list))
        {
            var count = Stoichiometry(reference);
            if (scope.Find(reference, "species") is not { } species || document.Flag(species.Element, "boundaryCondition") || count.IsZero)
            {
                continue;
            }

            if (!species.IsSpecies || species.Rule is not null || species.RateRule is not null || document.Flag(species.Element, "constant"))
            {
                document.Refuse(reference, $"The {SbmlDocument.Describe(reaction)} changes {SbmlDocument.Describe(species.Element)}, which is constant, set by a rule, or not a species. Mark it as a boundary species.");
            }

            side[species.Symbol] = side.GetValueOrDefault(species.Symbol, 0) + (count * Conversion(species.Element));
        }

        return side;
    }

    private Expr Stoichiometry(XElement reference) =>
        namedCounts.TryGetValue(reference, out var named) ? named.Use()
        : document.Child(reference, "stoichiometryMath") is { } formula ? scope.Math.MathOf(formula)
        : values.Given(reference, "stoichiometry") ?? 1;

    private Expr Conversion(XElement species) =>
        new[] { species, document.Model }.FirstOrDefault(owner => owner.Attribute("conversionFactor") is not null) is { } found && scope.Find(found, "conversionFactor") is { } factor
            ? factor.Use()
            : 1;

    private List<XElement> References(XElement reaction, string list) => document.Items(reaction, list, "speciesReference");
}
