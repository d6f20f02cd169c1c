using Sirocco.Analysis;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Reporting;

/// <summary>The verdict, the thresholds, the equilibria and what they are sensitive to.</summary>
internal static class AnalysisSection
{
    private const int MostScenarios = 40;

    private static readonly Expr R0 = new Query(QueryKind.R0);
    private static readonly Expr Rate = new Query(QueryKind.InvasionRate);

    /// <param name="asFiled">The model without the user's changes, to which each scenario is applied.</param>
    public static Section Of(AnalysisReport report, Model asFiled, InvasionSettings settings)
    {
        var body = Html.Of($"""
            <p class="lead"><strong>{report.Fate.Headline}</strong> {report.Fate.Reason}</p>
            {Parts.Warnings(report.Warnings.Where(warning => !report.Fate.Reason.Contains(warning)))}
            {Thresholds(report)}
            {Equilibria(report)}
            {Structure(report)}
            {Elasticities(report)}
            {(report.NamesInfected ? Scenarios(asFiled, settings) : Html.Empty)}
            """);
        return new Section("Analysis", body, [.. Highlights(report)]);
    }

    private static IEnumerable<Highlight> Highlights(AnalysisReport report)
    {
        yield return new("Verdict", report.Fate.Word, (report.Fate.BasisWord is { } basis ? $"by {basis}, " : "")
            + (report.Model.Scenario is null && report.Model.Overrides.IsEmpty ? "at the file’s values" : "at these values"));
        if (report.Reproduction.Exists)
        {
            yield return new("Reproduction number", Parts.Number(report.Reproduction.Value.R0, 5), "of the noise-free model");
        }

        if (report.Invasion.Exists)
        {
            yield return new("Invasion rate", Parts.Number(report.Invasion.Value.Rate), report.Invasion.Value.Method == InvasionMethod.Simulation ? "simulated" : "exact");
        }
    }

    private static Html Thresholds(AnalysisReport report)
    {
        var parts = new List<Html>();
        if (report.Reproduction.Exists)
        {
            var counted = Html.Join(report.NewInfections.Select(each => Html.Of($"{Parts.Formula(each.Value)} into {Parts.Name(each.Name)}")), "; ");
            parts.Add(Html.Of($"<p>The basic reproduction number, by the next-generation matrix{(report.NewInfections.IsEmpty ? "" : Html.Of($" with the new infections {counted}"))}, is</p>"));
            parts.Add(Chain(R0, report.R0Formula, Parts.Number(report.Reproduction.Value.R0)));
        }

        if (report.Invasion.Exists)
        {
            parts.Add(Html.Of($"<p>The invasion rate is the long-run growth rate of a rare infection, noise included ({AnalysisWords.Method(report.Invasion.Value)}):</p>"));
            parts.Add(Chain(Rate, report.InvasionFormula, Parts.Number(report.Invasion.Value.Rate)));
            parts.Add(report.Characteristic is { } equation ? Html.Of($"<p>It is the rightmost root of</p>{Chain(report.Root, equation, null)}") : Html.Empty);
        }

        var lets = report.LetsIn(report.NewInfections.Select(each => each.Value).Concat([report.R0Formula, report.InvasionFormula, report.Characteristic])).ToList();
        parts.Add(lets.Count == 0 ? Html.Empty : Html.Of($"<p>Here {Parts.Values(lets.Select(each => (each.Name, each.Value)))}.</p>"));
        parts.AddRange(report.Notes.Select(note => Html.Of($"<p class=\"note\">{note}</p>")));
        return Headed("Thresholds", parts);
    }

    /// <summary>A displayed line: a symbol, its formula if it has one, and its value.</summary>
    private static Html Chain(Expr symbol, Expr? formula, Html? value)
    {
        var equals = new Html(MathMl.Formula(MathMl.Operator("=", "infix")));
        var sides = new[] { formula is null or Constant ? null : Parts.Formula(formula), value }.OfType<Html>().Select(side => Html.Of($"{equals}{side}"));
        return Html.Of($"<div class=\"equations\"><span>{Parts.Formula(symbol)}</span><span>{sides}</span></div>");
    }

    private static Html Equilibria(AnalysisReport report)
    {
        var rows = AnalysisWords.Equilibria(report).Select(each => new Html[]
        {
            each.Name,
            Html.Join(each.Equilibrium.State.Select(state => Html.Of($"<span class=\"value\">{Parts.Name(state.Key)} = {Parts.Number(state.Value)}</span>")), ", "),
            AnalysisWords.Stability(each.Equilibrium),
            Html.Join(AnalysisWords.Roots(each.Equilibrium).Split(", ").Select(Parts.Number), ", "),
        });
        return Headed("Equilibria without noise", [
            Html.Table(["", "State", "Stability", report.Model.Dynamics.HasDelays ? "Rightmost roots" : "Eigenvalues"], rows),
            report.NamesInfected && report.Endemic.Value is [] ? Html.Of($"<p>No endemic equilibrium was found.</p>") : Html.Empty]);
    }

    private static Html Structure(AnalysisReport report) => Headed("Totals and signs", [
        .. report.Totals.Select(total => Html.Of($"<p>{Parts.Formula(total.Sum)} stays {(double.IsFinite(total.Value) ? Html.Of($"at {Parts.Number(total.Value)}") : "constant")}{(total.IsKeptByNoise ? "" : " without noise, but the noise moves it")}.</p>")),
        Parts.Warnings(report.Leaks.Messages().Except(report.Warnings)),
        report is { AreLeaksKnown: true, Leaks: [] } && report.Model.Dynamics.States.Any(state => state.IsCompartment)
            ? Html.Of($"<p>No term was found that takes a compartment below zero.</p>")
            : Html.Empty]);

    private static Html Elasticities(AnalysisReport report)
    {
        var rows = AnalysisWords.Influential(report)
            .Select(each => new[] { Parts.Name(each.Parameter), report.Reproduction.Exists ? Parts.Number(each.R0 ?? double.NaN, 4) : "", Rounded(each.Invasion), Rounded(each.Slope) }).ToList();
        return rows.Count == 0 ? Html.Empty : Headed("Sensitivity", [
            Html.Of($"<p>An elasticity is the percentage change for a rise of 1% in a parameter. Parameters that move neither threshold are left out.</p>"),
            Html.Table(["Parameter", ">Elasticity of R₀", ">Elasticity of the invasion rate", ">Derivative of the invasion rate"], rows)]);

        Html Rounded(Estimate? estimate) => report.Invasion.Exists ? Parts.Number(AnalysisWords.Sensitivity(estimate)) : "";
    }

    private static Html Scenarios(Model asFiled, InvasionSettings settings)
    {
        var scenarios = asFiled.Definition.Scenarios;
        return Headed("Scenarios", [
            Html.Table(["Scenario", "Changes", ">R₀", ">Invasion rate", "Verdict"], scenarios.Take(MostScenarios).Select(Row)),
            scenarios.Length > MostScenarios ? Html.Of($"<p>These are the first {$"{MostScenarios} of {scenarios.Length}"}.</p>") : Html.Empty]);

        Html[] Row(Scenario scenario)
        {
            var changes = scenario.Overrides.Where(each => each.Value != asFiled.FormulaOf(each.Name)).Select(each => (each.Name, each.Value)).ToList();
            Html[] start = [Parts.Code(scenario.Name), changes.Count == 0 ? "none" : Parts.Values(changes)];
            try
            {
                var analysis = ModelAnalysis.Of(asFiled.WithScenario(scenario.Name));
                var invasion = analysis.InvasionWith(settings);
                var rate = invasion.Value?.Rate ?? new Estimate(double.NaN, 0);
                return [.. start, Parts.Number(analysis.Reproduction.Value?.R0 ?? double.NaN, 5), Parts.Number(rate), FateFinder.Find(analysis, invasion, settings).Word];
            }
            catch (SiroccoException error)
            {
                return [.. start, "", "", error.Message];
            }
        }
    }

    /// <summary>Nothing if there is nothing to put under the heading.</summary>
    private static Html Headed(string heading, List<Html> parts) => parts.TrueForAll(part => part == Html.Empty) ? Html.Empty : Html.Of($"<h3>{heading}</h3>\n{parts}");
}
