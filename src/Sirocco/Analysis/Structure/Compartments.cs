using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// The part that each state plays, read from the terms of the drift so that flows and equations give the same
/// answer. States are given by their indices.
/// </summary>
internal sealed class Compartments
{
    private readonly Dynamics dynamics;
    private readonly int[] all;

    // For each state, the products of states by which it grows and by which it shrinks.
    private readonly Expr[][] gains;
    private readonly Expr[][] losses;

    // For each state, those that lose a term which it gains.
    private readonly HashSet<int>[] donors;

    /// <param name="sign">The usual sign of a coefficient.</param>
    public Compartments(Dynamics dynamics, Func<Expr, int> sign)
    {
        this.dynamics = dynamics;
        all = [.. Enumerable.Range(0, dynamics.States.Length)];
        var terms = dynamics.Drift.Select(drift => Sum.TermsOf(drift.WithoutDelays().Expand())).ToArray();
        var bySign = Array.ConvertAll(terms, each => each.Select(Terms.SplitByStates)
            .GroupBy(term => term.OfStates, term => term.Coefficient).ToLookup(like => sign(Sum.Of(like)), like => like.Key));
        gains = Array.ConvertAll(bySign, each => each[1].ToArray());
        losses = Array.ConvertAll(bySign, each => each[-1].ToArray());
        donors = FindDonors(terms);

        var declared = Array.FindAll(all, i => dynamics.States[i].IsInfected);
        var empty = FindEmpty(declared);
        Infected = Graph.Reach(declared, i => Carriers(i, declared, empty));
        Undeclared = [.. Infected.Except(declared)];
        Empty = [.. empty.Except(Infected)];
        Active = FindActive();
        Counters = [.. all.Except(Active)];
    }

    /// <summary>Those declared infected, and <see cref="Undeclared"/>.</summary>
    public int[] Infected { get; }

    /// <summary>Compartments that only infection fills and that start infection by themselves, as a class that relapses does.</summary>
    public int[] Undeclared { get; }

    /// <summary>Uninfected compartments that only infection fills, such as the recovered.</summary>
    public int[] Empty { get; }

    /// <summary>States on which no rate depends, such as cumulative cases. They need not settle.</summary>
    public int[] Counters { get; }

    /// <summary>All but the counters, with the infected first.</summary>
    public int[] Active { get; }

    public bool HasOutflow(int state) => losses[state].Length > 0;

    /// <summary>The classes in which the members of an infected or empty compartment were before they were infected.</summary>
    public int[] Origins(int state)
    {
        var origins = Array.FindAll(Graph.Reach([state], i => IsFilledByInfection(i) ? donors[i] : []), i => !IsFilledByInfection(i));
        return Array.FindAll(origins, i => !donors[i].Any(IsFilledByInfection)) is { Length: > 0 } neverInfected ? neverInfected : origins;
    }

    private bool IsFilledByInfection(int state) => Infected.Contains(state) || Empty.Contains(state);

    private HashSet<Expr> Symbols(IEnumerable<int> states) => [.. states.Select(i => dynamics.States[i].Symbol)];

    private HashSet<int>[] FindDonors(ImmutableArray<Expr>[] terms)
    {
        var lost = terms.SelectMany((each, i) => each.Select(term => (State: i, Split: Product.SplitCoefficient(term))))
            .Where(term => term.Split.Coefficient < 0).ToLookup(term => term.Split.Unscaled);
        return Array.ConvertAll(all, i => terms[i].Select(Product.SplitCoefficient)
            .Where(gain => gain.Coefficient > 0 && gains[i].Contains(Terms.SplitByStates(gain.Unscaled).OfStates))
            .SelectMany(gain => lost[gain.Unscaled].Where(loss => -loss.Split.Coefficient >= gain.Coefficient * (1 - 1e-12)))
            .Where(loss => dynamics.States[loss.State].IsCompartment && losses[loss.State].Contains(Terms.SplitByStates(loss.Split.Unscaled).OfStates))
            .Select(loss => loss.State).ToHashSet());
    }

    private HashSet<int> FindEmpty(int[] infected)
    {
        var fedBy = Array.ConvertAll(gains, each => each.States().ToHashSet<Expr>());
        var reached = Graph.Reach(infected, i => all.Where(j => dynamics.States[j].IsCompartment && fedBy[j].Contains(dynamics.States[i].Symbol)));
        var (reachedSymbols, gained) = (Symbols(reached), reached.SelectMany(i => gains[i]).ToHashSet());
        var empty = reached.Except(infected).Where(i => !IsSusceptible(i)).ToHashSet();
        while (empty.Where(CanFill).ToList() is { Count: > 0 } filled)
        {
            empty.ExceptWith(filled);
        }

        return empty;

        bool IsSusceptible(int i) =>
            losses[i].Any(term => gained.Contains(term) && Terms.States([term]).Any(other => other != dynamics.States[i].Symbol && reachedSymbols.Contains(other)));

        bool CanFill(int i)
        {
            var withoutAll = Terms.Zeroing(Symbols([.. infected, .. empty]));
            var withoutOthers = Terms.Zeroing(Symbols([.. infected, .. empty.Where(j => j != i)]));
            return gains[i].Any(term => !withoutOthers(term).IsZero) || Changes(i).Any(change => !withoutAll(change).IsZero);
        }
    }

    private IEnumerable<Expr> Changes(int state) =>
    [
        dynamics.Drift[state],
        .. dynamics.States[state].Noise,
        .. dynamics.Jumps.Select(jump => jump.Rate * jump.Sizes[state]),
        .. dynamics.Events.SelectMany(each => each.Assignments).Where(each => each.State == state).Select(each => each.Value),
    ];

    // The empty compartments that fill this one even when none of the declared holds anyone.
    private IEnumerable<int> Carriers(int state, int[] declared, HashSet<int> empty)
    {
        var (withoutDeclared, withoutEmpty) = (Terms.Zeroing(Symbols(declared)), Terms.Zeroing(Symbols(empty)));
        var inflows = gains[state].Select(withoutDeclared).Where(term => !term.IsZero && withoutEmpty(term).IsZero).ToList();
        return inflows.States().Select(symbol => dynamics.IndexOf(symbol.Name)).Where(empty.Contains)
            .Where(i => inflows.Any(term => Terms.Zeroing(Symbols([i]))(term).IsZero || !Terms.Zeroing(Symbols(empty.Where(j => j != i)))(term).IsZero));
    }

    private int[] FindActive()
    {
        var used = Array.ConvertAll(all, i => Terms.States([dynamics.Drift[i]]).ToHashSet());
        var elsewhere = Terms.States([.. dynamics.States.SelectMany(state => state.Noise), .. dynamics.Switches.Select(each => each.Rate), .. dynamics.Jumps.Select(jump => jump.Rate)]).ToHashSet();
        List<int> active = [.. Infected, .. all.Except(Infected)];
        while (active.FindLastIndex(IsUnused) is >= 0 and var unused)
        {
            active.RemoveAt(unused);
        }

        return [.. active];

        bool IsUnused(int i) =>
            !Infected.Contains(i) && !active.Exists(j => used[j].Contains(dynamics.States[i].Symbol))
            && (!elsewhere.Contains(dynamics.States[i].Symbol) || !dynamics.Drift[i].IsZero);
    }
}
