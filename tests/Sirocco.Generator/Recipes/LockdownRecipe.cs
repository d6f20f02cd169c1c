namespace Sirocco.Generator;

/// <summary>A cut in contact that follows dates or the prevalence.</summary>
internal static class LockdownRecipe
{
    public static void Add(Draft draft)
    {
        Formula strictness = draft.Traits.Lockdown switch
        {
            Lockdown.None => 0,
            Lockdown.Window => Window(draft),
            Lockdown.Permanent => new Choice(Formula.Time.Below(draft.Date("start")), 0, 1),
            Lockdown.Fading => Fading(draft),
            Lockdown.AtEvents or Lockdown.Ramp => ByDates(draft),
            _ => ByPrevalence(draft),
        };
        if (strictness is not Number)
        {
            draft.Contact *= 1 - draft.Ratio("cut", 0.3, 0.9) * strictness;
        }
    }

    private static Choice Window(Draft draft)
    {
        var start = draft.Date("start");
        var end = draft.Date("end", after: start.Value);
        return new Choice(Formula.Time.Below(start), 0, new Choice(Formula.Time.Below(end), 1, 0));
    }

    private static Application Fading(Draft draft)
    {
        var fatigue = draft.Model.RateOf("fatigue", Draft.Rounded(draft.Period * draft.Draw(1, 50)));
        return new Application(Function.Exp, -(fatigue * Formula.Time));
    }

    private static Formula ByDates(Draft draft)
    {
        var isRamp = draft.Traits.Lockdown == Lockdown.Ramp;
        var locked = draft.Model.Declare("locked", Role.Real, 0);
        var start = draft.Date("start");
        draft.Model.TimedEvents.Add(new TimedEvent(start, Repeats: false, [new Effect(locked, 1)]));
        Formula easing = 1;
        if (isRamp || draft.Chance.Happens(0.5))
        {
            var end = draft.Date("end", after: start.Value);
            draft.Model.TimedEvents.Add(new TimedEvent(end, Repeats: false, [new Effect(locked, 0)]));
            easing = isRamp ? (end - Formula.Time) / (end - start) : 1;
        }

        return locked * easing;
    }

    /// <summary>No condition that would change anything holds at the start, where it could not turn true.</summary>
    private static Variable ByPrevalence(Draft draft)
    {
        var model = draft.Model;
        var kind = draft.Traits.Lockdown;
        var prevalence = Formula.Sum(model.Infectious);
        var initial = model.Infectious.Sum(variable => variable.Initial);
        var locked = model.Declare("locked", Role.Real, kind == Lockdown.WhenLifted ? 1 : 0);
        var alarm = Draft.Rounded(Math.Max(1.3 * initial, draft.Prevalence * draft.Draw(0.1, 1)));
        if (kind != Lockdown.WhenLifted)
        {
            var isHigh = new Parameter("alarm", alarm, Dimension.Count).Below(prevalence);
            model.TriggeredEvents.Add(new TriggeredEvent(isHigh, [new Effect(locked, 1)]));
        }

        if (kind != Lockdown.WhenImposed)
        {
            var relief = Draft.Rounded((kind == Lockdown.WhenBoth ? alarm : initial) * draft.Draw(0.02, 0.3));
            var isLow = prevalence.Below(new Parameter("relief", relief, Dimension.Count));
            model.TriggeredEvents.Add(new TriggeredEvent(isLow, [new Effect(locked, 0)]));
        }

        model.RemembersOutbreaks = true;
        return locked;
    }
}
