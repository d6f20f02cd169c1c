using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>A term of an infected compartment's drift that counts as new infections.</summary>
internal sealed record InfectionTerm(int State, Expr Term);

/// <summary>One way to split the infected compartments' drifts into new infections (F) and all other changes (-V).</summary>
internal sealed class InfectionSplit
{
    private readonly Dictionary<InfectedBlock, Subsystem> linear;

    public InfectionSplit(ModelStructure structure, IEnumerable<InfectionTerm> terms)
    {
        Counted = [.. terms];
        var byState = Counted.ToLookup(each => each.State, each => each.Term);
        linear = structure.Rare.Blocks.ToDictionary(block => block, block => new Subsystem(
            structure, block.States, Array.ConvertAll(block.States, state => block.OverRegimes(block.Alone(structure.Rare.Linear(Sum.Of(byState[state])))))));
    }

    public ImmutableArray<InfectionTerm> Counted { get; }

    /// <summary>
    /// The splits to try, in order. New infections are gains that no infected compartment loses. Those that need a
    /// contact come first; a gain in simple proportion to the infected (shedding, births) is added only if R0 cannot do without it.
    /// </summary>
    public static InfectionSplit[] Candidates(ModelStructure structure)
    {
        var infected = structure.Compartments.Infected;
        var terms = infected.SelectMany(state => Collected(structure, state)).ToList();
        var lost = terms.Where(each => each.Sign < 0).ToLookup(each => each.OfStates);
        var gains = terms.Where(each => each.Sign > 0 && !structure.Rare.Linear(each.Term).IsZero && !IsTransfer(each)).ToList();
        var contacts = gains.FindAll(each => !IsProportional(structure, each.OfStates));
        var proportional = infected.SelectMany(state => ProportionalGains(structure, state)).ToList();
        InfectionTerm[] byContact = [.. contacts.Select(each => new InfectionTerm(each.State, each.Term))];
        InfectionTerm[] withOwn = [.. byContact, .. proportional.Where(each => each.Term.Contains(structure.Symbols[each.State]))];
        return [.. new[] { byContact, withOwn, [.. byContact, .. proportional] }.DistinctBy(each => each.Length).Select(each => new InfectionSplit(structure, each))];

        bool IsTransfer(Collection gain) => lost[gain.OfStates].Any(loss =>
            loss.State != gain.State && structure.Rare.Linear(gain.OfStates).Contains(structure.Symbols[loss.State]));
    }

    /// <summary>The split that a user chose.</summary>
    /// <param name="choices">Each is <c>STATE: TERM</c>, or a term alone that goes to every infected compartment which gains it.</param>
    /// <exception cref="InputException">A choice names no infected compartment, or none gains the term.</exception>
    public static InfectionSplit Chosen(Model model, ModelStructure structure, IEnumerable<string> choices)
    {
        var (infected, zeros) = (structure.Compartments.Infected, structure.Zeros.ToDictionary(Expr (zero) => zero, _ => Expr.Zero));
        return new(structure, choices.SelectMany(choice =>
        {
            var parts = choice.Split(':', 2, StringSplitOptions.TrimEntries);
            var term = model.ParseExpression(parts[^1], "--new-infections").Substitute(zeros);
            var states = Array.FindAll(infected, state => parts.Length == 2 ? structure.Symbols[state].Name == parts[0] : Gains(structure.Dynamics.Drift[state], term));
            return states.Length > 0 ? states.Select(state => new InfectionTerm(state, term))
                : parts.Length == 2 ? throw new InputException($"'{parts[0]}' is not an infected compartment. Choose from: {structure.NamesOf(infected)}.")
                : throw new InputException($"No infected compartment gains the term {parts[0]}. Name the one that does, as in \"{structure.NamesOf(infected.Take(1))}: {parts[0]}\".");
        }));

        static bool Gains(Expr drift, Expr term) => !Sum.TermsOf(term.Expand()).Except(Sum.TermsOf(drift.Expand())).Any();
    }

    /// <summary>The linear part of a block's new infections.</summary>
    public Subsystem In(InfectedBlock block) => linear[block];

    // The drift's terms as written, with those that have the same states put together.
    private static IEnumerable<Collection> Collected(ModelStructure structure, int state) =>
        Pieces(structure, structure.Dynamics.Drift[state])
            .GroupBy(term => Terms.SplitByStates(term.WithoutDelays()).OfStates)
            .Select(like => new Collection(state, like.Key, Sum.Of(like), SignOf(structure, like.Key, like)));

    // The term -S*exp(-I) is a gain, since it rises with I.
    private static int SignOf(ModelStructure structure, Expr ofStates, IEnumerable<Expr> like) =>
        structure.UsualSign(Sum.Of(like.Select(term => Terms.SplitByStates(term.WithoutDelays()).Coefficient)))
        * (!structure.Rare.WithoutInfection(ofStates).IsZero && structure.UsualSign(structure.Rare.Linear(ofStates)) < 0 ? -1 : 1);

    // (beta*S - gamma)*I is two terms, but beta*(N - I)*I is one.
    private static IEnumerable<Expr> Pieces(ModelStructure structure, Expr drift) => Sum.TermsOf(drift).SelectMany(term =>
        Product.FactorsOf(term).FirstOrDefault(factor => factor is Sum && factor.Uses(Dependence.State | Dependence.Past) && ShouldOpen(structure, term, factor)) is { } bracket
            ? bracket.Operands.SelectMany(inner => Pieces(structure, term / bracket * inner))
            : [term]);

    private static bool ShouldOpen(ModelStructure structure, Expr term, Expr bracket)
    {
        var rest = Product.SplitCoefficient(term / bracket).Unscaled;
        var hasOwnRates = bracket.Operands.Any(inner => inner.Uses(Dependence.State) && inner.Uses(Dependence.Parameter));
        return bracket.Operands.All(inner => structure.Rare.WithoutInfection(rest * inner).IsZero) && (!rest.Uses(Dependence.State | Dependence.Past) || (IsProportional(structure, Terms.SplitByStates(rest).OfStates) && hasOwnRates
            && (rest is Symbol || bracket.Operands.Any(inner => inner.IsFixed && Product.CoefficientOf(inner) < 0))));
    }

    private static bool IsProportional(ModelStructure structure, Expr ofStates) =>
        Product.FactorsOf(ofStates).Where(factor => Terms.States([factor]).Any(symbol => structure.Dynamics.States[structure.Symbols.IndexOf(symbol)].IsCompartment)).ToList() is [Symbol or Past];

    private static IEnumerable<InfectionTerm> ProportionalGains(ModelStructure structure, int state)
    {
        var lostElsewhere = structure.Compartments.Infected.Where(other => other != state)
            .SelectMany(other => Sum.TermsOf(structure.Dynamics.Drift[other].WithoutDelays().Expand()).Where(term => term.Contains(structure.Symbols[other])))
            .Select(Product.SplitCoefficient).Where(term => term.Coefficient < 0).ToLookup(term => term.Unscaled, term => -term.Coefficient);
        return Pieces(structure, structure.Dynamics.Drift[state])
            .Where(term => Terms.SplitByStates(term.WithoutDelays()) is var (ofStates, coefficient) && IsProportional(structure, ofStates)
                && !structure.Rare.Linear(term).IsZero && structure.UsualSign(coefficient) > 0
                && !Sum.TermsOf(term.WithoutDelays().Expand()).Select(Product.SplitCoefficient).Any(gain => lostElsewhere[gain.Unscaled].Any(loss => loss >= gain.Coefficient)))
            .Select(term => new InfectionTerm(state, term));
    }

    private sealed record Collection(int State, Expr OfStates, Expr Term, int Sign);
}
