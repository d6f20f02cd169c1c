namespace Sirocco.Generator;

/// <summary>Vaccination after birth, and the waning of its protection.</summary>
internal static class VaccinationRecipe
{
    public static void Add(Draft draft)
    {
        var model = draft.Model;
        if (draft.Traits.Vaccination == Vaccination.None)
        {
            return;
        }

        var wanes = draft.Chance.Happens(0.5);
        var protection = Draft.Rounded(draft.Period * draft.Draw(5, 100));
        if (wanes)
        {
            FlowInEachGroup(draft, model.RateOf("theta", protection), group => (group.Vaccinated!, group.Susceptible));
        }

        // Aimed at the rate at which protection is lost, so that some but not all hosts are protected.
        var turnover = wanes || !draft.Traits.HasBirths ? protection : draft.Life;
        switch (draft.Traits.Vaccination)
        {
            case Vaccination.Continuous:
                var rate = model.RateOf("nu", Draft.Rounded(turnover * draft.Draw(0.2, 3)));
                FlowInEachGroup(draft, rate, group => (group.Susceptible, group.Vaccinated!));
                break;
            case Vaccination.Pulses:
                AddPulses(draft, turnover);
                break;
            case Vaccination.Campaign:
                var doses = Doses(model, draft.Ratio("p", 0.3, 0.9));
                model.TimedEvents.Add(new TimedEvent(draft.Date("campaign"), Repeats: false, doses));
                model.RemembersOutbreaks |= !wanes && !draft.Traits.HasBirths;
                break;
        }
    }

    private static void AddPulses(Draft draft, double turnover)
    {
        int[] intervals = [4 * Draft.Week, Draft.Year / 5, Draft.Year, 4 * Draft.Year];
        var interval = intervals.MinBy(days => Math.Abs(Math.Log(2 * days / turnover)));
        var share = draft.Ratio("p", 0.1, 0.7);
        var model = draft.Model;
        model.Times = model.Times.WithProcess(interval / share.Value);
        model.TimedEvents.Add(new TimedEvent(draft.Cycle("interval", interval), Repeats: true, Doses(model, share)));
    }

    private static List<Effect> Doses(Epidemic model, Parameter share) =>
    [
        .. model.Groups.SelectMany(group => new Effect[]
        {
            new(group.Susceptible, (1 - share) * group.Susceptible),
            new(group.Vaccinated!, group.Vaccinated! + share * group.Susceptible),
        }),
    ];

    private static void FlowInEachGroup(Draft draft, Parameter rate, Func<HostGroup, (Variable, Variable)> ends)
    {
        foreach (var (from, to) in draft.Model.Groups.Select(ends))
        {
            draft.Flow(from, to, rate * from);
        }
    }
}
