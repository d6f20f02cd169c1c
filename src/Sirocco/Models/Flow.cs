using Sirocco.Symbolic;

namespace Sirocco.Models;

/// <summary>A number of individuals of one state, on one side of a flow.</summary>
/// <param name="State">An index into <see cref="Dynamics.States"/>.</param>
internal readonly record struct FlowTerm(int State, double Count);

/// <summary>A transition with a total rate. A state occurs at most once on each side.</summary>
/// <param name="Label">The two sides as written, for messages: <c>S -&gt; I</c>.</param>
internal sealed record Flow(string Label, ImmutableArray<FlowTerm> From, ImmutableArray<FlowTerm> To, Expr Rate)
{
    /// <summary>The net change of each state that one transition alters.</summary>
    public IEnumerable<FlowTerm> Changes =>
        From.Select(term => term with { Count = -term.Count }).Concat(To)
            .GroupBy(term => term.State, (state, terms) => new FlowTerm(state, terms.Sum(term => term.Count)))
            .Where(term => term.Count != 0);
}
