using Sirocco.Analysis;
using Sirocco.Models;
using static Sirocco.Wording.Phrases;

namespace Sirocco.Wording;

/// <summary>Why results of an analysis are missing, and what may mislead.</summary>
internal static class AnalysisWarnings
{
    // Nearer to 1 than this, an endemic equilibrium is too small for the search to tell from zero.
    private const double ClearlyAboveOne = 1 + 1e-6;

    private static readonly Func<AnalysisReport, string?>[] Cautions =
    [
        report => FateWords.Disagreement(report.Fate.RateCheck),
        EveryoneSusceptible, Undeclared, MinusInfinity, BelowZero, NobodyLeft, LooseTotal, Bistable,
        ManyStrains, NoEndemic,
        report => report.Endemic.Value?.Count >= EquilibriumSearch.MostKept
            ? $"The search stopped listing equilibria at {EquilibriumSearch.MostKept}."
            : null,
        report => report.SkippedElasticities
            ? "Elasticities were skipped: the model has too many parameters and states. Use 'sweep' on the parameters "
                + "that matter."
            : null,
    ];

    extension(AnalysisReport report)
    {
        public ImmutableArray<string> Warnings =>
        [
            .. Missing(report).Concat(report.Leaks.Messages()).Concat(report.FirstCases.Select(Mismatch))
                .Concat(Cautions.Select(caution => caution(report))).OfType<string>().Distinct(),
        ];
    }

    // Several results are missing for one cause when the rates depend on time, which is then said once.
    private static List<string?> Missing(AnalysisReport report)
    {
        List<string?> reasons =
        [
            report.Reproduction.Reason,
            report.Invasion.Reason,
            report.DiseaseFree.Reason,
            report.Endemic.Reason,
            .. report.Equilibria.Select(each => each.Roots.Reason),
            report.WhyLeaksAreUnknown,
        ];
        if (report.Analysis.Structure.Whole.Value?.Unsteady is { } cause && reasons.RemoveAll(IsDueToTime) > 0)
        {
            reasons.Add($"{cause}, so there are no "
                + $"{(report.DiseaseFree.Exists ? "endemic equilibria and no eigenvalues" : "equilibria")}.");
        }

        return reasons;

        bool IsDueToTime(string? reason) =>
            reason != report.Reproduction.Reason && reason?.StartsWith(cause, StringComparison.Ordinal) == true;
    }

    private static string Mismatch(FirstCases cases) => Sentences(
        $"{cases.State} starts at {Number(cases.Initial)}, but by the history {Number(cases.Entered)} entered it "
        + "within its delay.",
        cases.Initial > cases.Entered
            ? "The other first cases never recover: the delayed term removes only those who were seen to enter."
            : "The delayed term will remove more than are there.",
        "Make the history and the initial value agree.");

    private static string? EveryoneSusceptible(AnalysisReport report) =>
        report.DiseaseFree.Value is { NeutralDirections: > 0 }
            ? "The disease-free states form a line or more, so everyone was taken as susceptible, including those who "
                + "start infected or recovered."
            : null;

    private static string? Undeclared(AnalysisReport report) =>
        report.Analysis.Structure is { Compartments.Undeclared: [_, ..] states } structure
        ? $"{structure.NamesOf(states)} can start infection and is only filled by it, so it was counted as infected. "
            + "Add it to the 'infected' line."
        : null;

    private static string? MinusInfinity(AnalysisReport report) => report.Invasion.Value switch
    {
        { Rate.Value: double.NegativeInfinity, Method: InvasionMethod.ClosedForm or InvasionMethod.Floquet } =>
            "The invasion rate is minus infinity: sooner or later a jump removes all of the infection.",
        { Rate.Value: double.NegativeInfinity } =>
            "The invasion rate is minus infinity: the noise on the infected grows with a disease-free state whose "
            + "variance is infinite.",
        _ => null,
    };

    private static string? BelowZero(AnalysisReport report) =>
        report.Invasion.Value?.Fastest is { Plan.IsPositive: false, Block: var block }
        && report.Leaks.Any(leak => block.States.Contains(report.Model.Dynamics.IndexOf(leak.State)))
            ? "The invasion rate lets the infected go below zero, as their equations do. Simulated paths are held at "
                + "zero, so where they often get there they grow at another rate."
            : null;

    private static string? NobodyLeft(AnalysisReport report)
    {
        var analysis = report.Analysis;
        return report.Reproduction.Value?.R0 == 0 && report.DiseaseFree.Exists
            && Equilibria.IsDeserted(
                analysis.Structure, analysis.RestOf(analysis.Structure.Uninfected.Required).Required)
                ? "Even without disease nobody is left to infect in the long run, which is why R0 is 0. An outbreak "
                    + "can still occur on the way."
                : null;
    }

    private static string? LooseTotal(AnalysisReport report) =>
        report.Analysis.Structure.Dynamics is { HasBrownianNoise: true, Events.IsEmpty: true }
        && report.Totals.FirstOrDefault(total => !total.IsKeptByNoise) is { } loose
            ? $"Noise moves {loose.Sum} and nothing restores it, so over long times that total wanders, and may "
                + "approach zero."
            : null;

    private static string? Bistable(AnalysisReport report) => report.Fate.IsBistable
        ? "The invasion rate is a local statement: without noise, a stable endemic equilibrium coexists with the "
            + "stable disease-free state (a backward bifurcation)."
        : null;

    private static string? ManyStrains(AnalysisReport report) =>
        report.NamesInfected && report.Endemic.Exists
        && report.Analysis.Structure.Rare.Lineages.Count is > EquilibriumSearch.MostLineagesCombined and var lineages
            ? $"Of the combinations of {lineages} strains or separate groups, equilibria were sought only for each "
                + "alone and for all together."
            : null;

    private static string? NoEndemic(AnalysisReport report) =>
        report is
        {
            Endemic.Value: [], Reproduction.Value.R0: > ClearlyAboveOne,
            DiseaseFree.Value.NeutralDirections: 0
        }
            ? "No endemic equilibrium was found although R0 is above 1: some state grows or dwindles for ever, or the "
                + "search missed it."
            : null;
}
