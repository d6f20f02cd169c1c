namespace Sirocco.Generator;

/// <summary>The model that a seed makes, and how its file is written.</summary>
internal sealed record Specimen(long Seed, Traits Traits, Epidemic Model, Spelling Spelling)
{
    public static IReadOnlyList<double> UnitsOfTime { get; } = [1, Draft.Week, Draft.Year];

    public static IReadOnlyList<double> Populations { get; } = [1, 100, 1e4, 1e6, 8e7];

    public static Specimen Of(long seed)
    {
        var chance = new Chance(seed, Purpose.Model);
        var traits = Traits.Draw(chance);
        var units = new Units(chance.Happens(0.5) ? 1 : chance.OneOf(UnitsOfTime), chance.OneOf(Populations));
        var spelling = new Spelling(units, UsesEquations: chance.Happens(0.4));
        var draft = new Draft(traits, chance, units.Population);

        HostRecipe.Add(draft);
        CalendarRecipe.Add(draft);
        LockdownRecipe.Add(draft);
        NoiseRecipe.AddRandomRates(draft);
        InfectionRecipe.Add(draft);
        DemographyRecipe.Add(draft);
        VaccinationRecipe.Add(draft);
        NoiseRecipe.AddShocks(draft);
        return new Specimen(seed, traits, draft.Model, spelling);
    }
}
