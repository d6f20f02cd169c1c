using Sirocco.Language;

namespace Sirocco.Workbench;

/// <summary>What the page needs to know of a model's text, whatever its values.</summary>
internal static class Outline
{
    public static JsonObject Of(Model model) => new()
    {
        ["title"] = model.Title,
        ["citation"] = model.Definition.Citation,
        ["scenarios"] = Json.Array(model.ScenarioNames),
        ["parameters"] = Json.Array(model.ParameterNames),
        ["states"] = Json.Array(model.StateNames),
        ["noises"] = Json.Array(model.Dynamics.Brownians.Concat(model.Dynamics.Jumps.Select(jump => jump.Name))),
        ["formulas"] = Json.Object(model.ParameterNames.Concat(model.StateNames), name => name, name => model.FormulaOf(name).ToString()),
        ["hasFlows"] = !model.Dynamics.Flows.IsEmpty,
        ["equations"] = Equations.Html(model),
        ["warnings"] = Json.Array(model.Definition.Warnings),
    };

    public static JsonObject Of(Diagnostic problem) => new()
    {
        ["line"] = problem.Line,
        ["column"] = problem.Column,
        ["length"] = problem.Length,
        ["code"] = problem.Code,
        ["message"] = problem.Message,
        ["fix"] = problem.Fix,
    };

    /// <summary>A model's card in the gallery.</summary>
    public static JsonObject Card(Model model) => new()
    {
        ["name"] = model.Name,
        ["title"] = model.Title,
        ["states"] = Json.Array(model.StateNames),
        ["scenarios"] = Json.Array(model.ScenarioNames),
        ["claims"] = model.Definition.Claims.Length,
        ["isPaper"] = !model.Definition.PrintedNumbers.IsEmpty,
    };
}
