using System.Numerics;
using Sirocco.Analysis;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Reporting;

/// <summary>The phrases in which the terminal, reports and the page describe an analysis.</summary>
internal static class AnalysisWords
{
    private const int MostListed = 6;

    public static string Method(Invasion invasion) => invasion.Method switch
    {
        InvasionMethod.ClosedForm => $"exact: the {(invasion.Fastest.Block.Own.HasFlag(Dependence.Regime) || invasion.Fastest.Block.Own.HasFlag(Dependence.Time) ? "mean " : "")}drift of ln {Infected(invasion)} at the disease-free state",
        InvasionMethod.Moments => $"exact: by the stationary moments of {Drivers(invasion)}",
        InvasionMethod.Quadrature => $"exact: by quadrature over the stationary law of {(invasion.Fastest.Block.Growth is null ? $"the ratio of {Infected(invasion)}" : Drivers(invasion))}",
        InvasionMethod.Eigenvalue => $"exact: the leading eigenvalue for {Infected(invasion)}",
        InvasionMethod.CharacteristicRoot => "exact: the rightmost characteristic root",
        InvasionMethod.Floquet => "exact: the Floquet exponent of the disease-free cycle",
        _ => $"simulated: {Numbers.Count(invasion.Fastest.Plan!.Paths, "linearised path")} of length {Numbers.Short(2 * invasion.Fastest.Plan.Half, 2)}; the error includes the step's bias",
    };

    public static string Stability(Equilibrium equilibrium) => equilibrium.IsStable switch
    {
        true => equilibrium.NeutralDirections > 0 ? "neutrally stable" : "stable",
        false => "unstable",
        null => equilibrium.Roots.Exists ? "marginal" : Numbers.Missing,
    };

    /// <summary>The rightmost roots, with each complex pair as one: <c>-0.82 ± 0.65i, -4.3</c>.</summary>
    public static string Roots(Equilibrium equilibrium, int most = 4)
    {
        var roots = equilibrium.Eigenvalues.Where(root => root.Imaginary >= 0).ToList();
        var rounding = 1e-12 * roots.Select(root => root.Magnitude).DefaultIfEmpty().Max();
        return string.Join(", ", roots.Take(most).Select(Root)) + (roots.Count > most ? ", ..." : "");

        string Root(Complex root) => Numbers.Short(Math.Abs(root.Real) < rounding ? 0 : root.Real) + (root.Imaginary > 0 ? $" ± {Numbers.Short(root.Imaginary)}i" : "");
    }

    /// <summary>A state's value at an equilibrium.</summary>
    public static string Level(double value) => double.IsInfinity(value) ? value > 0 ? "grows" : "falls" : Numbers.Short(value, 6);

    /// <summary>Each equilibrium with its name, the disease-free one first.</summary>
    public static List<(string Name, Equilibrium Equilibrium)> Equilibria(AnalysisReport report)
    {
        var others = report.Endemic.Value ?? [];
        return
        [
            .. report.DiseaseFree.Exists ? [("disease-free", report.DiseaseFree.Value)] : Array.Empty<(string, Equilibrium)>(),
            .. others.Select((each, i) => ((report.NamesInfected ? "endemic" : "equilibrium") + (others.Count > 1 ? $" {Numbers.Count(i + 1)}" : ""), each)),
        ];
    }

    public static string Totals(AnalysisReport report) => report.Totals.IsEmpty ? "none" : Listed(report.Totals.Select(total =>
        (double.IsFinite(total.Value) ? $"{total.Sum} = {Numbers.Short(total.Value, 10)}" : total.Sum.ToString()) + (total.IsKeptByNoise ? "" : " (by the drift only)")));

    public static string Positivity(AnalysisReport report) =>
        !report.AreLeaksKnown ? "not checked"
        : report.Leaks.IsEmpty ? "no term was found that takes a compartment below zero"
        : $"not kept: {Listed(report.Leaks.Select(leak => $"{leak.Term} does not vanish at {leak.State} = 0"))}";

    public static string Critical(CriticalValues critical) =>
        critical.Searched is not var (low, high) ? $"The invasion rate exists at none of the values of {critical.Parameter} that were tried."
        : critical.Crossings.IsEmpty ? $"The invasion rate does not cross zero for {critical.Parameter} from {Numbers.Short(low)} to {Numbers.Short(high)}."
        : string.Join('\n', critical.Crossings.Select(each =>
            $"{critical.Parameter} = {(each.Value.Se > 0 ? Numbers.WithError(each.Value) : Numbers.Short(each.Value.Value, 7))}: a rare infection {(each.FadesAbove ? "grows below it and fades above it" : "fades below it and grows above it")}"))
            + $"\n(searched from {Numbers.Short(low)} to {Numbers.Short(high)})";

    /// <summary>An estimate to four digits, or down to its error.</summary>
    public static string Sensitivity(Estimate? value) => value is not { } known ? Numbers.Missing : known.Se > 0 ? Numbers.WithError(known, 1) : Numbers.Short(known.Value);

    /// <summary>The parameters that move R0 or the rate.</summary>
    public static List<Elasticity> Influential(AnalysisReport report) =>
        [.. report.Elasticities.Where(each => (report.Reproduction.Exists && each.R0 is not 0) || (report.Invasion.Exists && each.Slope?.Value is not 0))];

    public static string Definitions(IEnumerable<NamedValue> lets) => string.Join(", ", lets.Select(let => $"{let.Name} = {let.Value}"));

    private static string Listed(IEnumerable<string> items) =>
        items.ToList() is var all && all.Count > MostListed ? $"{string.Join("; ", all.Take(MostListed / 2))}; and {all.Count - (MostListed / 2)} more" : string.Join("; ", all);

    private static string Infected(Invasion invasion) => Few(invasion.Fastest.Block, invasion.Fastest.Block.States);

    private static string Drivers(Invasion invasion) => Few(invasion.Fastest.Block, invasion.Fastest.Block.RandomDrivers);

    private static string Few(InfectedBlock block, int[] states) => block.Structure.NamesOf(states.Take(6)) + (states.Length > 6 ? ", ..." : "");
}
