namespace Sirocco.Generator;

/// <summary>Contact that repeats with the week or the year.</summary>
internal static class CalendarRecipe
{
    private const int WorkingDays = 5;

    public static void Add(Draft draft) => draft.Contact *= draft.Traits.Calendar switch
    {
        Calendar.Seasons => Seasons(draft),
        Calendar.Weekends => Weekends(draft),
        Calendar.WeekendsAndSeasons => Weekends(draft) * Seasons(draft),
        Calendar.SchoolTerms => SchoolTerms(draft),
        Calendar.Clock => WeekendsByClock(draft),
        _ => 1,
    };

    private static Formula Seasons(Draft draft)
    {
        var angle = 2 * Math.PI * Formula.Time / draft.Cycle("year", Draft.Year);
        return 1 + draft.Ratio("amplitude", 0.05, 0.6) * new Application(Function.Cos, angle);
    }

    private static Choice Weekends(Draft draft)
    {
        var week = draft.Cycle("week", Draft.Week);
        return Holidays(draft, TimeInto("weekday", week), week, WorkingDays);
    }

    private static Choice SchoolTerms(Draft draft)
    {
        var year = draft.Cycle("year", Draft.Year);
        return Holidays(draft, TimeInto("date", year), year, Math.Round(draft.Draw(200, 320)));
    }

    private static Choice WeekendsByClock(Draft draft)
    {
        var week = draft.Cycle("week", Draft.Week);
        var clock = draft.Model.Declare("clock", Role.Clock, 0);
        draft.Flow(null, clock, 1);
        draft.Model.TimedEvents.Add(new TimedEvent(week, Repeats: true, [new Effect(clock, 0)]));
        return Holidays(draft, clock, week, WorkingDays);
    }

    private static Let TimeInto(string name, Parameter cycle) =>
        new(name, Formula.Time - cycle * new Application(Function.Floor, Formula.Time / cycle));

    /// <summary>Less contact from a given day of each cycle to its end.</summary>
    private static Choice Holidays(Draft draft, Formula timeIntoCycle, Parameter cycle, double firstDay)
    {
        draft.Model.Breakpoints.Add(new Breakpoint(firstDay, cycle.Value));
        draft.Model.Breakpoints.Add(new Breakpoint(cycle.Value, cycle.Value));
        var isWorking = timeIntoCycle.Below(new Parameter("working", firstDay, Dimension.Duration));
        return new Choice(isWorking, 1, draft.Ratio("holiday", 0.3, 0.8));
    }
}
