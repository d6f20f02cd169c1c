using Sirocco.Symbolic;

namespace Sirocco.Models;

/// <summary>Stops a flow whose rate does not vanish with its source, such as <c>S -&gt; V : 100</c>, from moving more than there is.</summary>
internal static class BoundaryLimiter
{
    /// <summary>Caps each such rate at what would empty the source within <paramref name="timescale"/>.</summary>
    /// <returns>The capped model, and for each cap the condition that it is holding back a flow that would go on at zero.</returns>
    public static (Dynamics Limited, ImmutableArray<Expr> IsHeld) Apply(Dynamics dynamics, Expr timescale)
    {
        dynamics = WithTransfersAsFlows(dynamics);
        var held = ImmutableArray.CreateBuilder<Expr>();
        var flows = dynamics.Flows.Select(Cap).ToList();
        return (flows.SequenceEqual(dynamics.Flows) ? dynamics : dynamics.With(flows: flows), held.ToImmutable());

        Flow Cap(Flow flow)
        {
            var rate = flow.Rate;
            foreach (var (index, count) in flow.Changes.Where(change => change.Count < 0))
            {
                var source = dynamics.States[index];
                if (source.IsCompartment && LinearSplit.Of(flow.Rate, source).Rest is { IsZero: false } rest)
                {
                    var most = source.Symbol / (-count * timescale);
                    rate = Call.Min(rate, most);
                    held.Add(Call.Less(most, rest.Substitute(source.Symbol, 0)));
                }
            }

            return rate == flow.Rate ? flow : flow with { Rate = rate };
        }
    }

    // S' = -100 with V' = 100 is the flow S -> V : 100. A delayed term is left alone: its equation keeps the books of
    // a window of the past, and ends within rounding of zero, on either side.
    private static Dynamics WithTransfersAsFlows(Dynamics dynamics)
    {
        var shared = dynamics.States
            .SelectMany((state, i) => Sum.TermsOf(state.OwnDrift).Select(term => (State: i, Split: Product.SplitCoefficient(term))))
            .GroupBy(term => term.Split.Unscaled, term => new FlowTerm(term.State, term.Split.Coefficient));
        var transfers = shared.Select(terms => Transfer(dynamics, terms.Key, [.. terms])).OfType<Flow>().ToList();
        if (transfers.Count == 0)
        {
            return dynamics;
        }

        var states = dynamics.States.Select((state, i) => state with
        {
            OwnDrift = Sum.Of(Sum.TermsOf(state.OwnDrift).Where(term => !transfers.Exists(flow =>
                flow.Rate == Product.SplitCoefficient(term).Unscaled && flow.Changes.Any(change => change.State == i)))),
        });
        return dynamics.With(states: states, flows: [.. dynamics.Flows, .. transfers]);
    }

    private static Flow? Transfer(Dynamics dynamics, Expr rate, FlowTerm[] terms)
    {
        // A bare number is the same transfer only where it is the same number.
        var losses = Array.FindAll(terms, term => term.Count < 0 && dynamics.States[term.State].IsCompartment);
        var gains = Array.FindAll(terms, term => term.Count > 0);
        if (rate.IsOne && losses.Length > 0 && Math.Abs(gains.Sum(term => term.Count) + losses.Sum(term => term.Count)) > 0)
        {
            gains = Array.FindAll(gains, gain => gain.Count == -losses[0].Count);
        }

        return losses is [var loss] && gains.Length > 0 && !rate.Uses(Dependence.Past | Dependence.Mark)
            && !LinearSplit.Of(rate, dynamics.States[loss.State]).Rest.IsZero
            ? new Flow(rate.ToString(), [loss with { Count = -loss.Count }], [.. gains], rate)
            : null;
    }
}
