namespace Sirocco.Generator;

/// <summary>Births and deaths of hosts, and vaccination at birth.</summary>
internal static class DemographyRecipe
{
    public static void Add(Draft draft)
    {
        var traits = draft.Traits;
        if (traits.Demography == Demography.Fatal || (traits.IsRegulated && draft.Chance.Happens(0.5)))
        {
            AddDeathsFromDisease(draft);
        }

        if (!traits.HasBirths)
        {
            return;
        }

        draft.Model.HasBirths = true;
        var death = draft.Model.RateOf("mu", draft.Life);
        var coverage = draft.Ratio("coverage", 0.3, 0.95);
        foreach (var group in draft.Model.Groups)
        {
            var births = traits.Demography switch
            {
                Demography.Balanced => death * group.Size,
                Demography.Logistic => AddCrowding(draft, group, death),
                _ => new Parameter("Lambda" + group.Suffix, group.Share * death.Value, Dimension.Rate.TimesPeople(1)),
            };
            if (traits.Vaccination == Vaccination.AtBirth)
            {
                draft.Flow(null, group.Vaccinated, coverage * births);
                births = (1 - coverage) * births;
            }

            draft.Flow(null, group.Susceptible, births);
            foreach (var compartment in group.Compartments)
            {
                draft.Flow(compartment, null, death * compartment);
            }
        }
    }

    private static void AddDeathsFromDisease(Draft draft)
    {
        draft.Model.IsFatal = true;
        var rate = draft.Model.RateOf("alpha", Draft.Rounded(draft.Period * draft.Draw(1, 20)));
        foreach (var infectious in draft.Model.Infectious)
        {
            draft.Flow(infectious, null, rate * infectious);
        }
    }

    /// <returns>The births that balance the deaths from crowding at the carrying capacity.</returns>
    private static Formula AddCrowding(Draft draft, HostGroup group, Parameter death)
    {
        var growth = draft.Model.RateOf("r", Draft.Rounded(draft.Life * draft.Draw(0.3, 1)));
        var capacity = new Parameter("K", 1, Dimension.Count);
        foreach (var compartment in group.Compartments)
        {
            draft.Flow(compartment, null, growth * compartment * group.Size / capacity);
        }

        var onlySusceptibleBreed = group.Vaccinated is null && draft.Chance.Happens(0.4);
        return (death + growth) * (onlySusceptibleBreed ? group.Susceptible : group.Size);
    }
}
