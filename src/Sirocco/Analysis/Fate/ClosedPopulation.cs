using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// A total of compartments that can only fall on average is a non-negative supermartingale, so it converges (Doob).
/// Whatever drains it or moves it at random then tends to zero, and so does whatever feeds that. No rate is needed.
/// </summary>
internal sealed class ClosedPopulation(ModelAnalysis analysis)
{
    private readonly ModelStructure late = analysis.Late.Structure;
    private readonly TermBounds bounds = new(analysis.Late);

    public Theorem? Find()
    {
        var roles = late.Compartments;
        var feeding = Graph.Reach(roles.Infected, i => roles.Transfers.Donors[i]);
        var everyone = Array.FindAll(roles.Active, i => late.Dynamics.States[i].IsCompartment);
        return OfPool(feeding) ?? (everyone.Length > feeding.Length ? OfPool(everyone) : null);
    }

    /// <summary>
    /// True when hosts are infected from outside in proportion to their number, and their total is constant. Were the
    /// infection to vanish, so would those hosts and all who feed them, which leaves nobody to make up the total.
    /// </summary>
    public bool KeepsImportedInfection()
    {
        var roles = late.Compartments;
        var pool = Graph.Reach(roles.Infected, i => roles.Transfers.Donors[i]);
        var total = Sum.Of(pool.Select(i => late.Symbols[i]));
        var changes = ConservedTotals.AllChanges(late.Dynamics).Select(change => Sum.Of(pool.Select(i => change[i])))
            .Concat(late.Dynamics.Events.Select(each => TermBounds.ChangeOf(total, each, late.Symbols)));
        var withoutInfected = Terms.Zeroing(late.SymbolsOf(roles.Infected));
        var sources = roles.Infected.Select(i => withoutInfected(late.Dynamics.Drift[i]))
            .Where(import => bounds.IsNeverPositive(-import)).SelectMany(LinearTerms).Select(term => term.State)
            .ToList();
        return sources.Count > 0 && changes.All(bounds.IsZero) && analysis.Model.Evaluate(total) > 0
            && !pool.Except(Graph.Reach([.. sources, .. roles.Infected], Feeders)).Any();
    }

    private Theorem? OfPool(int[] pool)
    {
        var total = Sum.Of(pool.Select(i => late.Symbols[i]));
        var change = Generator.Apply(late.Dynamics, total);
        var lasting = late.Dynamics.Events.Where(each => each is not TimedEvent { Period: null });
        if (!bounds.IsNeverPositive(change)
            || !lasting.All(each => bounds.IsNeverPositive(TermBounds.ChangeOf(total, each, late.Symbols))))
        {
            return null;
        }

        var drains = LinearTerms(-change);
        var shocks = late.Dynamics.Brownians.SelectMany((_, k) => Shocks(late.Dynamics.AlongNoise(total, k))).ToList();
        var theorem = EndsInfection(drains, FateRule.ClosedPopulation)
            ?? EndsInfection([.. drains, .. shocks], FateRule.WanderingPopulation);

        // A compartment that is held at zero gains members from nowhere.
        return theorem is not null && BoundaryLeaks.Find(analysis.Model).Any(IsInPool) ? null : theorem;

        bool IsInPool(BoundaryLeak leak) => pool.Contains(late.Dynamics.IndexOf(leak.State));
    }

    private Theorem? EndsInfection(List<(int State, double Rate)> leaks, FateRule rule)
    {
        var vanishing = Graph.Reach(leaks.Select(leak => leak.State), Feeders);
        return late.Compartments.Infected.All(vanishing.Contains)
            ? new Theorem(rule) { Leak = leaks.Min(leak => leak.Rate) }
            : null;
    }

    // A compartment that gains in proportion to another cannot vanish unless that one does, or its losses outlive it.
    private IEnumerable<int> Feeders(int state)
    {
        var drift = late.Dynamics.Drift[state];
        var remainder = Terms.Zeroing(late.SymbolsOf([state]))(drift);
        return bounds.IsNeverPositive(-remainder) ? LinearTerms(remainder).Select(gain => gain.State) : [];
    }

    // Terms of opposite signs could cancel where neither compartment is empty.
    private IEnumerable<(int State, double Rate)> Shocks(Expr noise)
    {
        var positive = bounds.IsNeverPositive(noise) ? -noise : noise;
        return bounds.IsNeverPositive(-positive)
            ? LinearTerms(positive).Select(each => (each.State, each.Rate * each.Rate))
            : [];
    }

    /// <summary>
    /// The states of which an expression has a multiple that is always positive, with its least factor.
    /// </summary>
    private List<(int State, double Rate)> LinearTerms(Expr expr) =>
    [
        .. from term in bounds.Terms(expr)
           where term is { Monomial: Symbol, Coefficient.Low: > 0 }
           select (late.Symbols.IndexOf((Symbol)term.Monomial), term.Coefficient.Low),
    ];
}
