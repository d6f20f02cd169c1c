using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>The sentences that go with a report's numbers.</summary>
internal static class Remarks
{
    public static IEnumerable<string> Notes(AnalysisReport report)
    {
        var (analysis, structure) = (report.Analysis, report.Analysis.Structure);
        if ((report.R0Formula ?? report.InvasionFormula ?? report.Characteristic) is not null && AssumedZero(structure) is [_, ..] zeros)
        {
            yield return $"The formulas are for {string.Join(" = ", zeros)} = 0.";
        }

        if (structure.Dynamics.IsStratonovich && structure.Dynamics.HasBrownianNoise)
        {
            yield return "The noise is read in Stratonovich's sense. R0 and the equilibria are those of the drift as written.";
        }

        if (structure.Dynamics.Drift.Any(drift => drift.Uses(Dependence.Regime)) && report.Reproduction.Exists && structure.Rare.Regimes.Value is { } law)
        {
            var shares = law.Lasting.Select((regime, i) => $"{structure.Dynamics.Regimes[regime]} {TextPrinter.Rounded(100 * law.Shares[i].Evaluate(analysis.Leaf), 3)}%");
            yield return $"R0 and the equilibria are those of the drift averaged over the regimes ({string.Join(", ", shares)}).";
        }

        if (structure.Dynamics.Jumps.Any(jump => !jump.IsCompensated) && report.Reproduction.Exists)
        {
            yield return "R0 and the equilibria leave out the jumps; the invasion rate includes them.";
        }

        if (report.Invasion.Value?.Fastest.Block.Structure is { } late && late != structure)
        {
            yield return "The invasion rate is that of late times, when the rates that change for good have done so.";
        }

        if (structure.Dynamics.Events.FirstOrDefault(each => each is not TimedEvent { Period: not null }) is { } happening && report.Reproduction.Exists)
        {
            yield return $"R0 and the equilibria leave out events such as '{happening.Label}'.";
        }

        foreach (var mark in report.Differential?.Jumps.IsEmpty == false ? structure.Dynamics.Jumps.SelectMany(jump => jump.Marks) : [])
        {
            yield return $"{ItoDifferential.StandardName(mark.Symbol)} is the standard {mark.Law.ToString().ToLowerInvariant()} number from which a jump's size is made, and mean() is over it.";
        }

        if (report.Reproduction.Value?.Blocks.Where(each => each.Value > 0).ToList() is { Count: > 1 and <= 8 } strains)
        {
            yield return $"R0 is the largest of: {string.Join("; ", strains.Select(each => $"{TextPrinter.Rounded(each.Value, 6)} for {structure.NamesOf(each.Block.States)}"))}.";
        }

        if (Equilibria(report).SelectMany(each => structure.Compartments.Counters.Where(counter => !double.IsFinite(each.Point[counter]))).Distinct().ToList() is [_, ..] counters)
        {
            yield return $"No rate depends on {structure.NamesOf(counters)}, which can keep growing while the rest is steady.";
        }
    }

    public static IEnumerable<string> Warnings(AnalysisReport report, string? leaksUnknown, bool skippedElasticities)
    {
        var structure = report.Analysis.Structure;
        List<string?> warnings =
        [
            report.Reproduction.Reason,
            report.Invasion.Reason,
            report.DiseaseFree.Reason,
            report.Endemic.Reason,
            .. Equilibria(report).Select(each => each.Roots.Reason),
            leaksUnknown,
            .. report.Leaks.Messages(),
        ];
        if (structure.Whole.Value?.Unsteady is { } cause && warnings.RemoveAll(warning => warning != report.Reproduction.Reason && warning?.StartsWith(cause, StringComparison.Ordinal) == true) > 0)
        {
            warnings.Add($"{cause}, so {(report.DiseaseFree.Exists ? "there are no endemic equilibria and no eigenvalues" : "there are no equilibria")}.");
        }

        if (report.DiseaseFree.Value is { NeutralDirections: > 0 })
        {
            warnings.Add("The disease-free states form a line or more, so everyone was taken as susceptible, including those who start infected or recovered.");
        }

        if (structure.Compartments.Undeclared.Length > 0)
        {
            warnings.Add($"{structure.NamesOf(structure.Compartments.Undeclared)} can start infection and is only filled by it, so it was counted as infected. Add it to the 'infected' line.");
        }

        if (report.Invasion.Value?.Rate.Value == double.NegativeInfinity)
        {
            warnings.Add(report.Invasion.Value.Method == InvasionMethod.ClosedForm
                ? "The invasion rate is minus infinity: sooner or later a jump removes all of the infection."
                : "The invasion rate is minus infinity: the noise on the infected grows with a disease-free state whose variance is infinite.");
        }

        if (report.Invasion.Value?.Fastest is { Plan.IsPositive: false, Block: var block } && block.States.Any(state => report.Leaks.Any(leak => leak.State == structure.Symbols[state].Name)))
        {
            warnings.Add("The invasion rate lets the infected go below zero, as their equations do. Simulated paths are held at zero, so where they often get there they grow at another rate.");
        }

        if (report.Reproduction.Value?.R0 == 0 && report.DiseaseFree.Exists && Analysis.Equilibria.IsDeserted(structure, report.Analysis.RestOf(structure.Uninfected.Required).Required))
        {
            warnings.Add("Even without disease nobody is left to infect in the long run, which is why R0 is 0. An outbreak can still occur on the way.");
        }

        if (structure.Dynamics.HasBrownianNoise && structure.Dynamics.Events.IsEmpty && report.Totals.FirstOrDefault(total => !total.IsKeptByNoise) is { } loose)
        {
            warnings.Add($"Noise moves {loose.Sum} and nothing restores it, so over long times that total wanders, and may approach zero.");
        }

        if (report.Verdict.IsBistable)
        {
            warnings.Add("The invasion rate is a local statement: a stable endemic equilibrium coexists with the stable disease-free state (a backward bifurcation).");
        }

        if (report.NamesInfected && report.Endemic.Exists && structure.Rare.Lineages.Count is > EquilibriumSearch.MostLineagesCombined and var lineages)
        {
            warnings.Add($"Of the combinations of {lineages} strains or separate groups, equilibria were sought only for each alone and for all together.");
        }

        if (report.Endemic.Value is [] && report.Reproduction.Value?.R0 > 1 + 1e-6 && report.DiseaseFree.Value?.NeutralDirections == 0)
        {
            warnings.Add("No endemic equilibrium was found although R0 is above 1: some state grows or dwindles for ever, or the search missed it.");
        }

        if (report.Endemic.Value?.Count >= EquilibriumSearch.MostKept)
        {
            warnings.Add($"The search stopped listing equilibria at {EquilibriumSearch.MostKept}.");
        }

        if (skippedElasticities)
        {
            warnings.Add("Elasticities were skipped: the model has too many parameters and states. Use 'sweep' on the parameters that matter.");
        }

        return warnings.OfType<string>();
    }

    private static IEnumerable<Equilibrium> Equilibria(AnalysisReport report) => new[] { report.DiseaseFree.Value }.OfType<Equilibrium>().Concat(report.Endemic.Value ?? []);

    // The zero parameters that would otherwise appear in a formula, or bring in infection.
    private static List<string> AssumedZero(ModelStructure structure)
    {
        if (structure.Zeros.IsEmpty)
        {
            return [];
        }

        var (general, rare) = (structure.General, structure.General.Rare);
        var relevant = rare.Blocks.SelectMany(block => block.States.Concat(block.Drivers)).SelectMany(rare.Changes)
            .Concat(general.Compartments.Infected.Select(state => rare.WithoutInfection(general.Dynamics.Drift[state]))).Nodes().ToHashSet();
        return [.. structure.Zeros.Where(relevant.Contains).Select(zero => zero.Name)];
    }
}
