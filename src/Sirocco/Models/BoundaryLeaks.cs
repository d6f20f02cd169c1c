using Sirocco.Symbolic;

namespace Sirocco.Models;

/// <summary>A term that can take a compartment below zero.</summary>
/// <param name="Term">"the flow S -&gt; V", "the noise term sigma dW" and the like.</param>
internal sealed record BoundaryLeak(string State, string Term)
{
    public string Message => $"{char.ToUpperInvariant(Term[0])}{Term[1..]} does not vanish at {State} = 0, so the model itself can take {State} below zero.";
}

/// <summary>
/// Finds where a model does not keep its compartments non-negative. Signs depend on the parameters, so each boundary
/// is probed at fixed points where the compartments add up to no more than they do at the start; a leak that only
/// opens beyond them is missed here, and counted in simulation.
/// </summary>
internal static class BoundaryLeaks
{
    private const int Probes = 12;
    private const double Rounding = 1e-12;
    private const int MostShown = 4;
    private const int LongestTerm = 80;

    public static ImmutableArray<BoundaryLeak> Find(Model model)
    {
        var dynamics = model.Dynamics;
        var probes = Enumerable.Range(0, Probes).Select(probe => ProbePoints.At(model, probe)).ToList();
        var leaks = ImmutableArray.CreateBuilder<BoundaryLeak>();
        foreach (var (i, state) in dynamics.States.Index().Where(each => each.Item.IsCompartment))
        {
            var boundary = probes.ConvertAll(probe => new Func<Expr, double>(leaf => leaf == state.Symbol ? 0 : probe(leaf)));
            if (WorstOutflow(dynamics, i, boundary) is { } outflow)
            {
                leaks.Add(new BoundaryLeak(state.Name, outflow));
            }

            leaks.AddRange(state.Noise.Index()
                .Where(noise => !noise.Item.IsZero && boundary.Any(point => Math.Abs(noise.Item.Evaluate(point)) > 0))
                .Select(noise => new BoundaryLeak(state.Name, $"the noise term {Bracketed(noise.Item)} d{dynamics.Brownians[noise.Index]}")));
            leaks.AddRange(dynamics.Jumps
                .Where(jump => boundary.Any(point => jump.Sizes[i].Evaluate(point) < 0 && jump.Rate.Evaluate(point) > 0))
                .Select(jump => new BoundaryLeak(state.Name, $"the jump {Bracketed(jump.Sizes[i])} d{jump.Name}")));
        }

        return leaks.ToImmutable();
    }

    /// <summary>The first few leaks' messages, and one that names the compartments of the rest.</summary>
    public static IEnumerable<string> Messages(this ImmutableArray<BoundaryLeak> leaks) => leaks.Length <= MostShown + 1
        ? leaks.Select(leak => leak.Message)
        : leaks.Take(MostShown).Select(leak => leak.Message)
            .Append($"{leaks.Length - MostShown} more terms do not vanish at zero, in {string.Join(", ", leaks.Skip(MostShown).Select(leak => leak.State).Distinct())}.");

    private static string Bracketed(Expr term) => term is Sum ? $"({Shortened(term)})" : Shortened(term);

    private static string Shortened(Expr term) => term.ToString() is var text && text.Length > LongestTerm && text.LastIndexOf(' ', LongestTerm) is > 0 and var cut
        ? text[..cut] + " ..."
        : text;

    private static string? WorstOutflow(Dynamics dynamics, int state, List<Func<Expr, double>> boundary)
    {
        var terms = Sum.TermsOf(dynamics.States[state].OwnDrift).Select(term => (Flow: (Flow?)null, Term: term))
            .Concat(dynamics.Flows.Where(flow => flow.From.Concat(flow.To).Any(term => term.State == state))
                .SelectMany(flow => flow.Changes.Where(change => change.State == state), (flow, change) => (Flow: (Flow?)flow, Term: change.Count * flow.Rate)))
            .Where(each => !LinearSplit.Of(each.Term, dynamics.States[state]).Rest.IsZero)
            .ToList();
        foreach (var point in boundary)
        {
            var values = terms.ConvertAll(each => each.Term.Evaluate(point));
            if (values.Sum() < -Rounding * values.Sum(Math.Abs))
            {
                var (flow, term) = terms[values.IndexOf(values.Min())];
                return flow is null ? $"the term {Shortened(term)}" : $"the flow {flow.Label}";
            }
        }

        return null;
    }
}
