namespace Sirocco.Analysis;

/// <summary>An exact invasion rate beside a short simulation of the rare infection.</summary>
/// <param name="Simulated">Null when no run of a reasonable length could check it.</param>
internal sealed record RateCheck(double Exact, Estimate? Simulated, bool Disagrees)
{
    private const double BriefEffort = 0.02;
    private const double Errors = 6;

    // A simulation's error can be too small where a few paths carry a mean, so a disagreement also has to be sizeable:
    // these are shares of the rate, and of the gains and losses that make it up.
    private const double ShareOfRate = 0.05;
    private const double ShareOfTurnover = 0.002;

    // Drivers that have not forgotten their start do not yet have their long-run law.
    private const double MemoriesNeeded = 4;

    /// <summary>True when the simulation clearly has the other sign.</summary>
    public bool OverturnsSign => Disagrees && Simulated is var (value, se) && value * Math.Sign(Exact) < -Errors * se;

    /// <returns>Null when the rate was simulated itself, or is minus infinity.</returns>
    public static RateCheck? Of(Invasion invasion, InvasionSettings settings)
    {
        if (invasion.Method == InvasionMethod.Simulation || !double.IsFinite(invasion.Rate.Value))
        {
            return null;
        }

        var brief = Run(invasion, settings, BriefEffort);
        return brief.Disagrees ? Run(invasion, settings, effort: 1) : brief;
    }

    private static RateCheck Run(Invasion invasion, InvasionSettings settings, double effort)
    {
        var exact = invasion.Rate.Value;
        var block = invasion.Fastest.Block;
        try
        {
            var plan = SimulationPlan.For(invasion.Analysis, block, effort);
            var startsSettled = invasion.Fastest.Rest is not null && block.Events.Length == 0
                && invasion.Method is not (InvasionMethod.Moments or InvasionMethod.Quadrature);
            var simulated = SimulatedInvasion.Measure(invasion.Analysis, block, plan, settings).Rate;
            var allowed = (Errors * simulated.Se) + (ShareOfRate * Math.Abs(exact))
                + (ShareOfTurnover * invasion.TurnoverOf(invasion.Fastest));
            var differs = Math.Abs(simulated.Value - exact) > allowed;
            var isLongEnough = startsSettled || plan.BurnIn >= MemoriesNeeded * plan.Memory;
            return differs && !isLongEnough ? new(exact, null, false) : new(exact, simulated, differs);
        }
        catch (SiroccoException)
        {
            return new(exact, null, false);
        }
    }
}
