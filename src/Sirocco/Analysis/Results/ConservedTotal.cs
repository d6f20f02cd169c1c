using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>A sum of states that the noise-free equations keep constant.</summary>
/// <param name="IsKeptByNoise">True when noise, jumps and events keep it too.</param>
internal sealed record ConservedTotal(Expr Sum, double Value, bool IsKeptByNoise)
{
    /// <summary>Those that hold term by term, and then those that hold only at these parameter values.</summary>
    public static ImmutableArray<ConservedTotal> AllOf(ModelAnalysis analysis)
    {
        var structure = analysis.Structure;
        var initial = structure.Symbols
            .Select(symbol => ModelStructure.NeedsAnalysis(analysis.Model, symbol) ? double.NaN : analysis.Leaf(symbol))
            .ToList();
        return [.. structure.Totals.Concat(AtTheseValues(analysis)).Where(HasCompartment).Select(WithWeights)];

        bool HasCompartment(double[] weights) =>
            structure.Dynamics.States.Where((state, i) => state.IsCompartment && weights[i] != 0).Any();

        ConservedTotal WithWeights(double[] weights) => new(
            ConservedTotals.Total(structure.Symbols, weights),
            weights.Select((weight, i) => weight == 0 ? 0 : weight * initial[i]).Sum(),
            IsKept(structure, weights));
    }

    // The invariants with whole weights that are not among the totals which hold term by term.
    private static IEnumerable<double[]> AtTheseValues(ModelAnalysis analysis)
    {
        var structure = analysis.Structure;
        if (structure.Whole.Value is not { Delays.Length: 0 } || Outcome.Of(analysis.WholeField).Value is not { } field)
        {
            return [];
        }

        var counters = structure.Compartments.Counters;
        var covered = structure.Totals.Count(weights => counters.All(counter => weights[counter] == 0));
        if (field.Invariants.Count <= covered)
        {
            return [];
        }

        return field.Invariants
            .Where(invariant => Array.TrueForAll(invariant.Weights, double.IsInteger))
            .Select(WeightsOfAllStates)
            .Where(weights => !structure.Totals.Exists(known => known.SequenceEqual(weights)));

        double[] WeightsOfAllStates(Invariant invariant)
        {
            var weights = new double[structure.Symbols.Length];
            foreach (var (position, state) in field.States.Index())
            {
                weights[state] = invariant.Weights[position];
            }

            return weights;
        }
    }

    private static bool IsKept(ModelStructure structure, double[] weights)
    {
        // The first of all changes is the drift.
        var byNoiseAndJumps = ConservedTotals.AllChanges(structure.Dynamics).Skip(1);
        var byEvents = structure.Dynamics.Events.Select(each => ChangesBy(each, structure.Symbols));
        return byNoiseAndJumps.Concat(byEvents).All(change => ConservedTotals.Total(change, weights).Expand().IsZero);
    }

    private static ImmutableArray<Expr> ChangesBy(ModelEvent modelEvent, ImmutableArray<Symbol> states) =>
    [
        .. states.Select((before, i) =>
        {
            var after = modelEvent.Assignments.FirstOrDefault(change => change.State == i).Value ?? before;
            return after - before;
        }),
    ];
}
