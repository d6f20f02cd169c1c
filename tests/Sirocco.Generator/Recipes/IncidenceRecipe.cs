namespace Sirocco.Generator;

/// <summary>How new infections depend on the susceptible and on what infects them.</summary>
internal sealed class IncidenceRecipe(Draft draft)
{
    private readonly Parameter crowding = new("a", 1 / draft.Draw(0.5, 5) / draft.Prevalence, PerPerson);
    private readonly Parameter interference = new("b", draft.Draw(0.05, 0.5), PerPerson);
    private readonly Parameter halfEffect = new("h", draft.Draw(0.2, 2) * draft.Prevalence, Dimension.Count);
    private readonly Parameter caution = draft.Ratio("m", 0.2, 0.9);
    private readonly Parameter reinforcement = draft.Ratio("c", 2, 8);

    public static Parameter TransmissionRate(Draft draft)
    {
        var removal = 1 / draft.Period + (draft.Traits.HasBirths ? 1 / draft.Life : 0);
        var rate = draft.ReproductionNumber * removal;
        var (value, people) = draft.Traits.Incidence switch
        {
            Incidence.Frequency => (rate, 0),
            Incidence.Quadratic => (4 * rate / draft.Prevalence, -2),

            // Often below the threshold, where reinforcement gives a second stable state.
            Incidence.Reinforced => (rate / 3, -1),
            _ => (rate, -1),
        };
        return new Parameter("beta", Draft.Rounded(value), Dimension.Rate.TimesPeople(people));
    }

    /// <summary>The total rate of infection.</summary>
    /// <param name="source">What infects: a count or, for frequency-dependent incidence, a share.</param>
    public Formula Rate(Variable susceptible, Formula source)
    {
        var contacts = draft.Model.Transmission * draft.Contact * susceptible * source;
        var saturation = source / (halfEffect + source);
        return draft.Traits.Incidence switch
        {
            Incidence.Saturated => contacts / (1 + crowding * source),
            Incidence.BeddingtonDeAngelis => contacts / (1 + interference * susceptible + crowding * source),
            Incidence.Media => contacts * (1 - caution * saturation),
            Incidence.Quadratic => contacts * source / (1 + crowding * crowding * source * source),
            Incidence.Reinforced => contacts * (1 + reinforcement * saturation),
            _ => contacts,
        };
    }

    /// <summary>A count as a source of infection for <see cref="Rate"/>.</summary>
    public Formula Source(Formula count, HostGroup group)
    {
        if (draft.Traits.Incidence != Incidence.Frequency)
        {
            return count;
        }

        var share = count / group.Size;
        return group.Share > 0 ? share : new Choice(new Number(0).Below(group.Size), share, 0);
    }

    private static Dimension PerPerson => Dimension.None.TimesPeople(-1);
}
