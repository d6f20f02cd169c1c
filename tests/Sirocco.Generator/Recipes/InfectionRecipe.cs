namespace Sirocco.Generator;

/// <summary>Who infects whom: directly, late, through vectors or water, across groups, or from abroad.</summary>
internal static class InfectionRecipe
{
    public static void Add(Draft draft)
    {
        var model = draft.Model;
        var incidence = new IncidenceRecipe(draft);
        var mixing = draft.Ratio("mixing", 0.05, 0.6);
        var fitness = draft.Ratio("fitness", 0.5, 1.6);
        var leak = draft.Chance.Happens(0.4) ? draft.Ratio("leak", 0.03, 0.5) : null;
        foreach (var group in model.Groups)
        {
            for (var strain = 0; strain < model.Strains; strain++)
            {
                var source = incidence.Source(Infectivity(draft, incidence, group, strain), group);
                foreach (var other in model.Groups.Where(other => other != group))
                {
                    source += mixing * incidence.Source(other.Infectious[strain], other);
                }

                Formula advantage = strain == 0 ? 1 : fitness;
                var entry = group.Entry(strain);
                draft.Flow(group.Susceptible, entry, advantage * incidence.Rate(group.Susceptible, source));
                if (leak is not null && group.Vaccinated is { } vaccinated)
                {
                    draft.Flow(vaccinated, entry, leak * advantage * incidence.Rate(vaccinated, source));
                }
            }
        }

        if (draft.Traits.HasImports)
        {
            var rate = new Parameter("imports", draft.Draw(1e-7, 1e-4) / draft.Period, Dimension.Rate);
            draft.Flow(model.Groups[0].Susceptible, model.Groups[0].Entry(0), rate * model.Groups[0].Susceptible);
            model.HasImports = true;
        }
    }

    private static Formula Infectivity(Draft draft, IncidenceRecipe incidence, HostGroup group, int strain)
    {
        var infectious = group.Infectious[strain];
        if (draft.Traits.Delay != Delay.None)
        {
            var lag = new Parameter("tau", Draft.Rounded(draft.Period * draft.Draw(0.4, 2)), Dimension.Duration);
            return new Delayed(infectious, lag, draft.Traits.Delay == Delay.Distributed);
        }

        return draft.Traits.Structure switch
        {
            Structure.HostVector => AddVectors(draft, incidence, group),
            Structure.Reservoir => AddReservoir(draft, infectious),
            _ => infectious,
        };
    }

    /// <returns>The infectious vectors.</returns>
    private static Variable AddVectors(Draft draft, IncidenceRecipe incidence, HostGroup hosts)
    {
        var perHost = draft.Draw(1, 10);
        var healthy = draft.Model.Declare("U", Role.Carrier, perHost);
        var infectious = draft.Model.Declare("Z", Role.Carrier, 0, strain: 0);
        var life = Draft.Rounded(draft.Period * draft.Draw(0.3, 2));
        var death = draft.Model.RateOf("delta", life);
        var uptake = new Parameter("uptake", Draft.Rounded(draft.Period / life / perHost), Dimension.None);
        draft.Flow(null, healthy, death * new Parameter("M", perHost, Dimension.Count));
        draft.Flow(healthy, infectious, uptake * incidence.Rate(healthy, incidence.Source(hosts.Infectious[0], hosts)));
        draft.Flow(healthy, null, death * healthy);
        draft.Flow(infectious, null, death * infectious);
        return infectious;
    }

    /// <returns>The pathogen in the environment, and perhaps the hosts that infect directly too.</returns>
    private static Formula AddReservoir(Draft draft, Variable infectious)
    {
        var pathogen = draft.Model.Declare("B", Role.Carrier, 0, strain: 0);
        var survival = Draft.Rounded(draft.Period * draft.Draw(0.5, 6));
        var shedding = new Parameter("xi", draft.Draw(0.5, 1) / survival, Dimension.Rate);
        draft.Flow(null, pathogen, shedding * infectious);
        draft.Flow(pathogen, null, draft.Model.RateOf("delta", survival) * pathogen);
        return pathogen + (draft.Chance.Happens(0.5) ? 0 : draft.Ratio("direct", 0.1, 0.6) * infectious);
    }
}
