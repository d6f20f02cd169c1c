using System.Text.Json.Nodes;
using Sirocco.Analysis;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Reporting;

/// <summary>An analysis as the JSON of <c>analyze</c>. Formulas are in the syntax of model files, in parameters alone.</summary>
internal static class AnalysisJson
{
    public static JsonObject Of(AnalysisReport report) => new()
    {
        ["verdict"] = report.Fate.Word,
        ["basis"] = report.Fate.BasisWord,
        ["explanation"] = $"{report.Fate.Headline} {report.Fate.Reason}",
        ["r0"] = report.Reproduction.Value is not { } reproduction ? null : new JsonObject
        {
            ["value"] = reproduction.R0,
            ["at_start"] = report.Fate.ReproductionAtStart,
            ["formula"] = Formula(report, report.R0Formula),
            ["new_infections"] = Formulas(report, report.NewInfections),
        },
        ["invasion"] = report.Invasion.Value is not { } invasion ? null : new JsonObject
        {
            ["rate"] = invasion.Rate.Value,
            ["se"] = invasion.Rate.Se,
            ["method"] = NameOf(invasion.Method),
            ["check"] = report.Fate.RateCheck is not { Simulated: { } simulated } check ? null : new JsonObject
            {
                ["rate"] = simulated.Value,
                ["se"] = simulated.Se,
                ["agrees"] = !check.Disagrees,
            },
            ["formula"] = Formula(report, report.InvasionFormula),
            ["equation"] = Formula(report, report.Characteristic) is { } side ? $"{report.Root} = {side}" : null,
        },
        ["disease_free"] = report.DiseaseFree.Value is { } free ? Of(report, free) : null,
        ["endemic"] = Json.Array(report.NamesInfected ? report.Endemic.Value ?? [] : [], each => Of(report, each)),
        ["other_equilibria"] = Json.Array(report.NamesInfected ? [] : report.Endemic.Value ?? [], each => Of(report, each)),
        ["conserved"] = Json.Array(report.Totals, total => new JsonObject { ["total"] = total.Sum.ToString(), ["value"] = total.Value, ["with_noise"] = total.IsKeptByNoise }),
        ["non_negative"] = report.AreLeaksKnown ? report.Leaks.IsEmpty : null,
        ["elasticities"] = Json.Object(report.Elasticities, each => each.Parameter, each => new JsonObject
        {
            ["r0"] = each.R0,
            ["invasion"] = each.Invasion?.Value,
            ["invasion_se"] = each.Invasion?.Se,
            ["invasion_slope"] = each.Slope?.Value,
            ["invasion_slope_se"] = each.Slope?.Se,
        }),
        ["critical"] = Json.Array(report.Critical?.Crossings.Select(each => each.Value.Value) ?? []),
        ["critical_search"] = report.Critical is not { } critical ? null : new JsonObject
        {
            ["parameter"] = critical.Parameter,
            ["from"] = critical.Searched?.Low,
            ["to"] = critical.Searched?.High,
            ["crossings"] = Json.Array(critical.Crossings, each => new JsonObject { ["value"] = each.Value.Value, ["se"] = each.Value.Se, ["fades_above"] = each.FadesAbove }),
        },
        ["generator"] = report.Differential is not { } differential ? null : new JsonObject
        {
            ["function"] = differential.Function.ToString(),
            ["drift"] = Formula(report, differential.Generator),
            ["noise"] = Formulas(report, differential.Noise),
            ["jumps"] = Formulas(report, differential.Jumps),
        },
        ["notes"] = Json.Array(report.Notes),
        ["warnings"] = Json.Array(report.Warnings),
    };

    public static string NameOf(InvasionMethod method) => method switch
    {
        InvasionMethod.ClosedForm => "closed-form",
        InvasionMethod.CharacteristicRoot => "characteristic-root",
        _ => method.ToString().ToLowerInvariant(),
    };

    private static JsonObject Of(AnalysisReport report, Equilibrium equilibrium) => new()
    {
        ["state"] = Json.Object(report.Model.StateNames.Index(), each => each.Item, each => equilibrium.Point[each.Index]),
        ["eigenvalues"] = Json.Array(equilibrium.Eigenvalues, root => new JsonObject { ["re"] = root.Real + 0.0, ["im"] = root.Imaginary + 0.0 }),
        ["stable"] = equilibrium.IsStable,
    };

    private static string? Formula(AnalysisReport report, Expr? formula) => formula is null ? null : report.WrittenOut(formula).ToString();

    private static JsonObject Formulas(AnalysisReport report, IEnumerable<NamedValue> terms) => Json.Object(terms, term => term.Name, term => Formula(report, term.Value));
}
