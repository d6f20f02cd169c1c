using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>
/// Decides the fate of the disease. The invasion rate speaks only of a rare infection among a population that renews
/// itself, so paths from the initial state have to agree with it; where there is no rate, they decide alone.
/// </summary>
internal sealed class FateFinder
{
    private const int Paths = 128;
    private const int SamplesPerStage = 32;

    // Shares of the highest mean level of infection.
    private const double Faded = 1e-6;
    private const double Gone = 1e-12;

    // A level that keeps this share of itself while the time doubles is not decaying.
    private const double Steady = 0.8;
    private const double GrowthTimes = 20;

    private readonly Experiment experiment;
    private readonly PathSet paths;
    private double peak;
    private double level;
    private double levelBefore;
    private double[] last;

    private FateFinder(Experiment experiment, int halvings)
    {
        this.experiment = experiment;
        var structure = experiment.Analysis.Structure;
        paths = experiment.Start([Sum.Of(structure.Compartments.Infected.Select(i => structure.Symbols[i]))], Paths, halvings);
        peak = (last = paths.ReadAll(0)).Average();
    }

    private bool IsSteady => level > Faded * peak && level >= Steady * levelBefore;

    private string Stays => $"the infection stays at a mean level of about {Wording.Number(level, 3)} in {paths.Description}";

    public static Fate Find(Experiment experiment)
    {
        var analysis = experiment.Analysis;
        analysis.RequireInfected();
        if (!experiment.Model.Dynamics.Expressions.Any(expr => expr.Uses(Dependence.Time)) && analysis.Structure.Rare.Imports.InDrift(analysis.Leaf) is { } import)
        {
            return new Fate(false, import);
        }

        if (experiment.Invasion.Value?.Rate is not { } rate)
        {
            return BySimulation(experiment, experiment.Invasion.Reason!);
        }

        var stated = $"The invasion rate is {Wording.Number(rate)} ({(rate.Se > 0 ? "simulated" : "exact")})";
        return experiment.Invasion.Value.Sign == 0 || Math.Abs(rate.Value) <= Experiment.ErrorsToRefute * rate.Se ? BySimulation(experiment, $"{stated}, which decides nothing.")
            : analysis.DiseaseFree.Value?.NeutralDirections > 0 ? BySimulation(experiment, $"{stated} at first, but what an outbreak uses up is not renewed.")
            : experiment.Verdict is { Fate: Analysis.Fate.Undecided, Headline: var doubt } ? BySimulation(experiment, $"{stated}. {doubt}")
            : rate.Value < 0 ? new FateFinder(experiment, 0).WhenFading(rate, stated)
            : new FateFinder(experiment, 0).WhenInvading(rate.Value, stated);
    }

    private static Fate BySimulation(Experiment experiment, string reason)
    {
        var (diesOut, account) = new FateFinder(experiment, 0).Unaided();
        if (diesOut is not null && experiment.IsRandom)
        {
            var (again, otherwise) = new FateFinder(experiment, 1).Unaided();
            (diesOut, account) = again == diesOut ? (diesOut, $"{account}, and at half the step") : (null, $"{account}, but {otherwise}");
        }

        // With noise, a disease can linger for longer than any simulation and still be bound to die out.
        return new Fate(diesOut, $"{reason} In simulation, {account}.", IsFirm: diesOut == true || !experiment.IsRandom);
    }

    private Fate WhenFading(Estimate rate, string stated)
    {
        foreach (var end in experiment.Stages())
        {
            Advance(end);
            if (peak > 0 && CountBelow(Faded) == paths.Count)
            {
                return new Fate(true, $"{stated}, and the infection fades in {(experiment.IsRandom ? "all " : "")}{paths.Description}.{Caveat()}") { Decay = rate };
            }
        }

        return peak == 0 ? new Fate(null, "There is no infection at the start, and none arrives.")
            : CountBelow(Faded) >= 0.9 * paths.Count && !IsSteady ? new Fate(true, $"{stated}, and the infection has faded in {CountBelow(Faded)} of {paths.Description}.{Caveat()}") { Decay = rate }
            : !IsSteady || paths.Time < -GrowthTimes / rate.Value ? new Fate(null, $"{stated}, but the infection has not yet faded in {paths.Description}.")
            : experiment.IsRandom ? new Fate(null, $"{stated}, so a small outbreak fades, but {Stays}. It may die out far later, or never.")
            : new Fate(false, $"{stated}, so a small outbreak fades, but from this start {Stays}.");
    }

    // A theorem usually speaks of every start, and a check of only one.
    private string Caveat() => experiment.Verdict.IsBistable
        ? " That holds from this start only: without noise there is also a stable endemic equilibrium, so try a start near it with --set."
        : "";

    private Fate WhenInvading(double rate, string stated)
    {
        var soonest = Math.Max(experiment.Horizon, Math.Min(GrowthTimes / rate, experiment.LongestTime / 2));
        foreach (var end in experiment.Stages())
        {
            Advance(end);
            if (end >= soonest && IsSteady)
            {
                return new Fate(false, $"{stated}, so a rare infection grows, and {Stays}.");
            }
        }

        return new Fate(null, peak == 0 ? "There is no infection at the start, and none arrives." : $"{stated}, so a rare infection grows, but it does not keep a level in {paths.Description}.");
    }

    private (bool? DiesOut, string Account) Unaided()
    {
        // An epidemic can come back from a deep trough, so it has to stay gone while the time doubles twice.
        var stagesGone = 0;
        foreach (var end in experiment.Stages())
        {
            Advance(end);
            stagesGone = peak > 0 && CountBelow(Gone) == paths.Count ? stagesGone + 1 : 0;
            if (stagesGone >= 3 && end >= experiment.Horizon)
            {
                break;
            }
        }

        return stagesGone > 1 ? (true, $"the infection dies out in {(experiment.IsRandom ? "all " : "")}{paths.Description}")
            : IsSteady && level >= 0.98 * levelBefore - Scatter() && CountBelow(Gone) == 0 ? (false, Stays)
            : (null, $"the infection neither dies out everywhere nor keeps its level in {paths.Description}");
    }

    private double Scatter() => Experiment.ErrorsToSupport * Statistics.Moments.Of(last).MeanEstimate.Se;

    private int CountBelow(double share) => last.Count(value => value <= share * peak);

    private void Advance(double end)
    {
        var means = paths.Sample(end, SamplesPerStage).Select(_ => (last = paths.ReadAll(0)).Average()).ToList();
        (levelBefore, level, peak) = (level, means.Average(), Math.Max(peak, means.Max()));
    }
}
