namespace Sirocco.Analysis;

/// <summary>
/// Where the members of one infected or recovered compartment are put to make a start without disease.
/// </summary>
/// <param name="Destinations">The classes to which the equations would take them.</param>
/// <param name="Origins">The classes from which they came; none if they are counted elsewhere too.</param>
internal sealed record Homecoming(int State, bool IsInfected, int[] Destinations, int[] Origins)
{
    /// <summary>One for each compartment that is empty without disease.</summary>
    public static Homecoming[] AllIn(ModelStructure structure)
    {
        var roles = structure.Compartments;
        List<int> ofPeople = [.. roles.Active];
        List<Homecoming> all = [];

        // Of two counters that gain the same outflow, the one that a flow fills holds the people.
        var filledByFlows = structure.Dynamics.Flows.SelectMany(flow => flow.To).Select(term => term.State);
        foreach (var state in roles.Infected.Concat(roles.Empty.OrderByDescending(filledByFlows.Contains)))
        {
            var isCopy = roles.Counters.Contains(state) && !HoldsPeople(state);
            if (!isCopy && !ofPeople.Contains(state))
            {
                ofPeople.Add(state);
            }

            var isInfected = roles.Infected.Contains(state);
            var destinations = roles.Destinations(state).Where(i => !isInfected || roles.Sources(state).Contains(i));
            all.Add(
                isCopy ? new(state, false, [], []) : new(state, isInfected, [.. destinations], roles.Origins(state)));
        }

        return [.. all];

        // A counter of cases counts people who are in other compartments too; one of the recovered does not.
        bool HoldsPeople(int counter)
        {
            var sources = roles.Sources(counter);
            var related = ofPeople.Where(i => roles.Sources(i).Intersect(sources).Any()).ToList();
            return roles.Transfers.TakesFrom(counter, related) || structure.Totals.Exists(weights =>
                weights[counter] != 0 && related.TrueForAll(i => weights[i] != 0));
        }
    }

    // The first cases were never in a class that only survivors enter and that is still empty.
    public int[] HomesFrom(double[] initial) =>
        Destinations.Length > 0 && (!IsInfected || SizeOf(Destinations, initial) > 0) ? Destinations : Origins;

    /// <summary>
    /// Empties the compartment into the classes that take its members, in proportion to their initial sizes.
    /// </summary>
    public void Apply(double[] point, double[] initial)
    {
        var homes = HomesFrom(initial);
        var total = SizeOf(homes, initial);
        foreach (var home in homes)
        {
            point[home] += initial[State] * (total > 0 ? initial[home] / total : 1.0 / homes.Length);
        }

        point[State] = 0;
    }

    private static double SizeOf(int[] states, double[] point)
    {
        var total = 0.0;
        foreach (var state in states)
        {
            total += point[state];
        }

        return total;
    }
}
