namespace Sirocco.Generator;

/// <summary>The hosts' compartments, their initial values, and the course of an infection.</summary>
internal static class HostRecipe
{
    public static void Add(Draft draft)
    {
        var traits = draft.Traits;
        var cases = traits.Start == Start.ManyCases ? draft.Draw(0.02, 0.6) : draft.FewCases;
        var immune = traits.Start == Start.MostlyImmune ? draft.Draw(0.6, 0.95) : 0;
        var second = traits.Structure == Structure.TwoGroups ? draft.Draw(0.1, 0.5) : 0;
        draft.Model.Groups.Add(Group(draft, traits.HasTwoGroups ? "1" : "", 1 - second, cases, immune));
        if (traits.HasTwoGroups)
        {
            draft.Model.Groups.Add(Group(draft, "2", second, cases: 0, immune));
        }

        AddCourse(draft);
    }

    /// <param name="cases">The share of the group that starts infectious.</param>
    /// <param name="immune">The share of the group that starts recovered.</param>
    private static HostGroup Group(Draft draft, string suffix, double share, double cases, double immune)
    {
        var traits = draft.Traits;
        string[] strains = traits.Structure == Structure.TwoStrains ? ["a", "b"] : [suffix];

        // Those who can relapse still carry the infection.
        int? strainOfRecovered = traits.Structure == Structure.Relapse ? 0 : null;
        return new HostGroup(
            suffix,
            share,
            Host("S" + suffix, 1 - cases - immune),
            traits.HasLatency ? [.. strains.Select((name, strain) => Host("E" + name, 0, strain))] : [],
            [.. strains.Select((name, strain) => Host("I" + name, cases / strains.Length, strain))],
            traits.Immunity == Immunity.None ? null : Host("R" + suffix, immune, strainOfRecovered),
            traits.Vaccination == Vaccination.None ? null : Host("V" + suffix, 0));

        Variable Host(string name, double part, int? strain = null) =>
            draft.Model.Declare(name, Role.Host, share * part, strain);
    }

    private static void AddCourse(Draft draft)
    {
        var model = draft.Model;
        var latency = Draft.Rounded(draft.Period * draft.Draw(0.5, 2));
        foreach (var group in model.Groups)
        {
            foreach (var (latent, infectious) in group.Latent.Zip(group.Infectious))
            {
                draft.Flow(latent, infectious, model.RateOf("kappa", latency) * latent);
            }

            foreach (var infectious in group.Infectious)
            {
                draft.Flow(
                    infectious, group.Recovered ?? group.Susceptible, model.RateOf("gamma", draft.Period) * infectious);
            }

            if (group.Recovered is not { } recovered)
            {
                continue;
            }

            if (draft.Traits.Immunity == Immunity.Waning)
            {
                draft.Flow(recovered, group.Susceptible, model.RateOf("omega", draft.Immunity) * recovered);
            }

            if (draft.Traits.Structure == Structure.Relapse)
            {
                draft.Flow(recovered, group.Infectious[0], model.RateOf("relapse", draft.Immunity) * recovered);
            }
        }
    }
}
