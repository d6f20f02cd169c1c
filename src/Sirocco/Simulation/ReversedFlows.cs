using Sirocco.Kernels.Scalar;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation;

/// <summary>Finds the flows whose rates were negative where a finished run went, which no probe had reached.</summary>
internal sealed class ReversedFlows(RunPlan plan, EnsembleTotals totals)
{
    private const int MostShown = 4;

    private readonly Dictionary<Expr, (int Index, bool IsCompartment)> states = plan.Model.Dynamics.States.Index()
        .ToDictionary(each => (Expr)each.Item.Symbol, each => (each.Index, each.Item.IsCompartment));

    private readonly Dictionary<Expr, Interval> ranges = [];

    public IEnumerable<string> Warnings() => (
        from flow in plan.Model.Dynamics.Flows
        where !flow.Rate.Uses(Dependence.Past | Dependence.Integral) && Interval.Of(flow.Rate, RangeOf).Low < 0
        where !plan.Warnings.Any(warning => warning.StartsWith(NegativeRates.Subject(flow), StringComparison.Ordinal))
        select NegativeRates.Warning(flow, Points(flow))).OfType<string>().Take(MostShown);

    private Interval RangeOf(Expr leaf)
    {
        if (!states.TryGetValue(leaf, out var state))
        {
            return leaf == Symbol.Time ? new Interval(0, plan.Horizon) : ValueAt(leaf, 0, each => each.Mean);
        }

        if (!ranges.TryGetValue(leaf, out var range))
        {
            var series = totals.Series[state.Index].Where(each => each.Count > 0).ToList();
            var lowest = series.Min(each => each.Min);
            lowest = state.IsCompartment ? Math.Max(lowest, 0) : lowest;
            ranges[leaf] = range = Interval.Between(lowest, series.Max(each => each.Max));
        }

        return range;
    }

    // The mean path, and the extremes of each state that has a factor to itself, as X has in S*(1 - X/K).
    private IEnumerable<Func<Expr, double>> Points(Flow flow)
    {
        var alone = Product.FactorsOf(flow.Rate).Select(factor => factor.Nodes().Where(states.ContainsKey).ToList())
            .Where(used => used.Count == 1).Select(used => used[0]).Distinct().ToList();
        foreach (var time in Enumerable.Range(0, plan.Times.Length))
        {
            yield return leaf => ValueAt(leaf, time, each => each.Mean);
            foreach (var state in alone)
            {
                yield return leaf => ValueAt(leaf, time, each => leaf == state ? each.Min : each.Mean);
                yield return leaf => ValueAt(leaf, time, each => leaf == state ? each.Max : each.Mean);
            }
        }
    }

    // A compartment that a method took below zero has a warning of its own.
    private double ValueAt(Expr leaf, int time, Func<Summary, double> statistic) =>
        states.TryGetValue(leaf, out var state)
            ? Math.Max(statistic(totals.Series[state.Index][time]), state.IsCompartment ? 0 : double.NegativeInfinity)
        : leaf == Symbol.Time ? plan.Times[time]
        : leaf == Symbol.Regime ? 0
        : plan.Model.ValueOf(leaf);
}
