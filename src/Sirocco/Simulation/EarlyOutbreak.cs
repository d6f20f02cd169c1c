using Sirocco.Symbolic;

namespace Sirocco.Simulation;

/// <summary>The most cases that an outbreak may have and still count as having died out early.</summary>
internal static class EarlyOutbreak
{
    /// <summary>
    /// Minor outbreaks stay of order 1 and major ones are of order N; at the threshold both are of order N^(2/3)
    /// (Martin-Löf 1998). N counts those at risk, and not the immune.
    /// </summary>
    public static double Size(Model model) => SizeAmong(AtRisk(model) is > 0 and var atRisk ? atRisk : Everyone(model));

    /// <summary>The size by which pieces were counted that do not name theirs.</summary>
    public static double SizeAmongEveryone(Model model) => SizeAmong(Everyone(model));

    private static double SizeAmong(double population) => Math.Round(Math.Pow(population, 2.0 / 3));

    private static double Everyone(Model model) =>
        model.InitialState().Where((_, i) => model.Dynamics.States[i].IsCompartment).Sum();

    // The infected, and each compartment that infection draws on, weighted by its risk per head against the highest.
    private static double AtRisk(Model model)
    {
        var dynamics = model.Dynamics;
        var initial = model.InitialState();
        var sources = (
            from flow in dynamics.Flows
            where dynamics.InfectedBy(flow) > 0
            from change in flow.Changes
            where change.Count < 0 && !dynamics.States[change.State].IsInfected && initial[change.State] > 0
            group flow.Rate.Evaluate(WithInfection) by change.State into rates
            select (Size: initial[rates.Key], Risk: rates.Sum() / initial[rates.Key])).ToList();
        if (sources.Count == 0)
        {
            return 0;
        }

        var highest = sources.Max(source => source.Risk);
        return model.Evaluate(dynamics.InfectedTotal)
            + sources.Sum(source => source.Size * (highest > 0 ? source.Risk / highest : 1));

        double WithInfection(Expr leaf) => leaf switch
        {
            Past past => WithInfection(past.State),
            { Dependence: Dependence.Time or Dependence.Regime } => 0,
            _ when dynamics.InfectedTotal.Contains(leaf) => Math.Max(1, model.ValueOf(leaf)),
            _ => model.ValueOf(leaf),
        };
    }
}
