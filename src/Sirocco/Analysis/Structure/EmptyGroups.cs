using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// Finds groups of hosts that start empty and that nothing fills. Their infected classes are no part of a rare
/// infection, unlike those of a strain that is only absent at the start.
/// </summary>
internal static class EmptyGroups
{
    /// <param name="startEmpty">The compartments that are zero at the start and before it.</param>
    /// <returns>The equations without those groups; null if there are none.</returns>
    public static Dynamics? Remove(ModelStructure structure, List<int> startEmpty)
    {
        var roles = structure.Compartments;
        var hosts = startEmpty.Except(roles.Infected).ToList();
        List<int> infected;
        Func<Expr, Expr> emptied;
        do
        {
            infected = Unfillable(structure, hosts, [.. startEmpty.Intersect(roles.Infected)]);
            emptied = Emptying(structure, hosts, infected);
        }
        while (hosts.RemoveAll(host => roles.Changes(host).Any(change => !emptied(change).IsZero)) > 0);

        if (infected.Count == 0 || infected.Count == roles.Infected.Length
            || infected.SelectMany(roles.Changes).Any(change => !emptied(change).IsZero))
        {
            return null;
        }

        var dynamics = structure.Dynamics.Map(emptied);
        var states =
            dynamics.States.Select((state, i) => infected.Contains(i) ? state with { IsInfected = false } : state);
        return dynamics.With(states: states);
    }

    // Each has a source among the hosts, and gains nothing once those and the ones before it are empty.
    private static List<int> Unfillable(ModelStructure structure, List<int> hosts, List<int> candidates)
    {
        var roles = structure.Compartments;
        candidates.RemoveAll(i => !roles.Sources(i).Intersect(hosts).Any());
        List<int> found = [];
        while (true)
        {
            var emptied = Emptying(structure, hosts, found);
            var next = candidates.Except(found).Where(i => roles.Transfers.Gains[i].All(gain => emptied(gain).IsZero));
            var count = found.Count;
            found.AddRange([.. next]);
            if (found.Count == count)
            {
                return found;
            }
        }
    }

    // The infected go first, so that I/N is zero and not 0/0.
    private static Func<Expr, Expr> Emptying(ModelStructure structure, List<int> hosts, List<int> infected)
    {
        var withoutInfected = Terms.Zeroing(structure.SymbolsOf(infected));
        var withoutHosts = Terms.Zeroing(structure.SymbolsOf(hosts));
        return expr => withoutHosts(withoutInfected(expr));
    }
}
