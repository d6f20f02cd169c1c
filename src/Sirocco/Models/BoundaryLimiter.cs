using Sirocco.Symbolic;

namespace Sirocco.Models;

/// <summary>Stops a flow whose rate does not vanish with its source, such as <c>S -&gt; V : 100</c>, from moving more than there is.</summary>
internal static class BoundaryLimiter
{
    /// <summary>Caps each such rate at what would empty the source within <paramref name="timescale"/>.</summary>
    /// <returns>The capped model, and for each cap the condition that it is holding back a flow that would go on at zero.</returns>
    public static (Dynamics Limited, ImmutableArray<Expr> IsHeld) Apply(Dynamics dynamics, Expr timescale)
    {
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
}
