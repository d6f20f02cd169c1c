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
        var totals = new List<double[]>(structure.Totals);
        if (structure.Whole.Value is { Delays.Length: 0 } whole && Outcome.Of(analysis.WholeField).Value is { } field)
        {
            var covered = totals.Count(weights => structure.Compartments.Counters.All(counter => weights[counter] == 0));
            totals.AddRange(field.Invariants.Count <= covered ? [] : field.Invariants.Where(each => Array.TrueForAll(each.Weights, double.IsInteger))
                .Select(each => structure.Symbols.Select((_, state) => Array.IndexOf(whole.States, state) is >= 0 and var i ? each.Weights[i] : 0).ToArray())
                .Where(weights => !totals.Exists(known => known.SequenceEqual(weights))).ToList());
        }

        var initial = structure.Symbols.Select(symbol => ModelStructure.NeedsAnalysis(analysis.Model, symbol) ? double.NaN : analysis.Leaf(symbol)).ToList();
        totals.RemoveAll(weights => !structure.Dynamics.States.Where((state, i) => state.IsCompartment && weights[i] != 0).Any());
        return [.. totals.Select(weights => new ConservedTotal(
            ConservedTotals.Total(structure.Symbols, weights), weights.Select((weight, i) => weight == 0 ? 0 : weight * initial[i]).Sum(), IsKept(structure, weights)))];
    }

    private static bool IsKept(ModelStructure structure, double[] weights) =>
        ConservedTotals.AllChanges(structure.Dynamics).Skip(1)
            .Concat(structure.Dynamics.Events.Select(each => structure.Symbols.Select((symbol, i) => (each.Assignments.FirstOrDefault(change => change.State == i).Value ?? symbol) - symbol).ToImmutableArray()))
            .All(change => ConservedTotals.Total(change, weights).Expand().IsZero);
}
