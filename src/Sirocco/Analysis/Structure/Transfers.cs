using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// What each state gains and loses, and from whom, read from the terms of the drift so that flows and equations give
/// the same answer. A term is known by its monomial: its product of states, on a constant history.
/// </summary>
internal sealed class Transfers
{
    // A loss covers a gain of the same size but for rounding.
    private const double Rounding = 1e-12;

    private readonly Func<Expr, int> sign;
    private readonly DriftTerm[][] terms;

    /// <param name="sign">The usual sign of a coefficient.</param>
    public Transfers(Dynamics dynamics, Func<Expr, int> sign)
    {
        this.sign = sign;
        terms = [.. dynamics.Drift.Select(TermsOf)];

        // Recovery after a fixed time would cancel infection on a constant history, so delayed terms are kept apart.
        var bySign = Array.ConvertAll(terms, each => each
            .GroupBy(term => (term.Monomial, term.IsDelayed), term => term.Coefficient)
            .ToLookup(like => sign(Sum.Of(like)), like => like.Key.Monomial));
        Gains = Array.ConvertAll(bySign, each => each[1].Distinct().ToArray());
        Losses = Array.ConvertAll(bySign, each => each[-1].Distinct().ToArray());
        Donors = FindDonors(dynamics);
    }

    /// <summary>For each state, the monomials by which it grows.</summary>
    public Expr[][] Gains { get; }

    /// <summary>For each state, the monomials by which it shrinks.</summary>
    public Expr[][] Losses { get; }

    /// <summary>For each state, the compartments that lose a term which it gains.</summary>
    public HashSet<int>[] Donors { get; }

    /// <summary>
    /// True when all that a state gains is lost by some others, so that it holds none of their members.
    /// </summary>
    public bool TakesFrom(int state, IEnumerable<int> others)
    {
        var balances = others.Append(state).SelectMany(i => terms[i])
            .ToLookup(term => (term.Monomial, term.IsDelayed), term => term.Coefficient);
        return terms[state].All(term => sign(Sum.Of(balances[(term.Monomial, term.IsDelayed)])) <= 0);
    }

    private static DriftTerm[] TermsOf(Expr drift)
    {
        var isDelayed = Sum.TermsOf(drift.Expand()).ToLookup(term => term.Uses(Dependence.Past));
        return
        [
            .. from part in isDelayed
               from term in Sum.TermsOf(Sum.Of(part).WithoutDelays().Expand())
               let split = Terms.SplitByStates(term)
               select new DriftTerm(term, split.OfStates, split.Coefficient, part.Key),
        ];
    }

    private HashSet<int>[] FindDonors(Dynamics dynamics)
    {
        var lost = terms.SelectMany((each, state) => each.Select(term => (State: state, Term: term)))
            .Where(loss => loss.Term.Number < 0 && dynamics.States[loss.State].IsCompartment)
            .Where(loss => Losses[loss.State].Contains(loss.Term.Monomial))
            .ToLookup(loss => (loss.Term.Unscaled, loss.Term.IsDelayed));
        return [.. terms.Select((each, state) => DonorsOf(each, state).ToHashSet())];

        IEnumerable<int> DonorsOf(DriftTerm[] own, int state) =>
            from gain in own
            where gain.Number > 0 && Gains[state].Contains(gain.Monomial)
            from loss in lost[(gain.Unscaled, gain.IsDelayed)]
            where -loss.Term.Number >= gain.Number * (1 - Rounding)
            select loss.State;
    }

    private sealed record DriftTerm(Expr Whole, Expr Monomial, Expr Coefficient, bool IsDelayed)
    {
        public double Number => Product.CoefficientOf(Whole);

        public Expr Unscaled => Product.SplitCoefficient(Whole).Unscaled;
    }
}
