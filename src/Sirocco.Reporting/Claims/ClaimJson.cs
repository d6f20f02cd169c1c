using System.Text.Json.Nodes;
using Sirocco.Claims;

namespace Sirocco.Reporting;

/// <summary>The results of <c>check</c> as JSON.</summary>
internal static class ClaimJson
{
    /// <param name="location">The model as a command names it.</param>
    public static JsonObject Of(ClaimResult result, string location, long seed) => new()
    {
        ["name"] = result.Name,
        ["verdict"] = ClaimWords.Of(result.Verdict),
        ["counterexample"] = result.Counterexample is { } values ? Json.Object(values, each => each.Key, each => each.Value) : null,
        ["command"] = result.Verdict == ClaimVerdict.Refuted ? ClaimWords.Command(result, result.Decisive, location, seed) : null,
        ["statement"] = result.Claim.Text,
        ["evidence"] = result.Evidence,
        ["cases"] = Json.Array(result.Cases, Of),
        ["search"] = result.Search is { } search ? new JsonObject { ["account"] = search.Account, ["find"] = search.Find is { } find ? Of(find) : null } : null,
    };

    public static JsonObject Of(Recomputation number) => new()
    {
        ["label"] = number.Printed.Label,
        ["scenario"] = number.Printed.Scenario,
        ["formula"] = number.Printed.FormulaText,
        ["printed"] = number.Printed.Digits,
        ["recomputed"] = number.Value,
        ["agrees"] = number.Agrees,
        ["note"] = number.Remark,
    };

    private static JsonObject Of(HypothesisValue hypothesis) => new()
    {
        ["text"] = hypothesis.Condition.Text,
        ["holds"] = hypothesis.Holds,
        ["left"] = hypothesis.Sides?.Left,
        ["right"] = hypothesis.Sides?.Right,
        ["reason"] = hypothesis.Reason,
        ["parts"] = Json.Array(hypothesis.Parts, Of),
    };

    private static JsonObject Of(ClaimCase values) => new()
    {
        ["scenario"] = values.Model.Scenario,
        ["verdict"] = ClaimWords.Of(values.Verdict),
        ["hypotheses"] = Json.Array(values.Hypotheses, Of),
        ["conclusions"] = Json.Array(values.Findings, each => new JsonObject
        {
            ["text"] = each.Text,
            ["verdict"] = ClaimWords.Of(each.Verdict),
            ["evidence"] = each.Evidence,
            ["measured"] = each.Measured is { } measured ? Json.Of(measured) : null,
            ["bound"] = each.Bound,
        }),
    };
}
