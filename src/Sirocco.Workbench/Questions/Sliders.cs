using Sirocco.Symbolic;

namespace Sirocco.Workbench;

/// <summary>The value and the range of each parameter and initial value.</summary>
internal static class Sliders
{
    private const int FewestSteps = 200;
    private const int FewestCounts = 10;

    public static JsonArray Of(Question question) => Json.Array(question.Model.ParameterNames.Concat(question.Model.StateNames), name => Describe(question, name));

    /// <summary>The declared range, or else zero to twice the value; widened to hold the value.</summary>
    public static (double Low, double High) RangeOf(Model model, string name)
    {
        var value = ValueOf(model, name) is var known && double.IsFinite(known) ? known : 0;
        var (low, high) = model.Definition.Parameters.FirstOrDefault(each => each.Name == name)?.Range is { } declared && declared.Low < declared.High
            ? declared
            : value > 0 ? (0, 2 * value) : value < 0 ? (2 * value, -2 * value) : (0, model.StateNames.Contains(name) ? LargestStart(model) : 1);
        return (Math.Min(low, value), Math.Max(high, value));
    }

    private static JsonObject Describe(Question question, string name)
    {
        var (low, high) = RangeOf(question.Base, name);
        var (isState, isCount) = (question.Base.Dynamics.IndexOf(name) >= 0, IsCount(question.Base, name));
        high = isCount ? Math.Max(high, FewestCounts) : high;
        var step = Math.Pow(10, Math.Floor(Math.Log10((high - low) / FewestSteps)));
        var (stem, subscript) = TypesetName.Of(name);
        return new JsonObject
        {
            ["name"] = name,
            ["stem"] = stem,
            ["subscript"] = subscript,
            ["isState"] = isState,
            ["value"] = ValueOf(question.Model, name),
            ["low"] = low,
            ["high"] = high,
            ["step"] = isCount ? Math.Max(1, step) : step,
            ["formula"] = question.Base.FormulaOf(name) is not Constant and var formula ? formula.ToString() : null,
        };
    }

    // What starts as a count of people stays one, as the exact method needs. Shares of a population are at most 1.
    private static bool IsCount(Model model, string name) =>
        model.Dynamics.States.Any(state => state.Name == name && state.IsCompartment) && double.IsInteger(ValueOf(model, name)) && LargestStart(model) >= (model.Dynamics.Flows.IsEmpty ? 50 : 2);

    private static double LargestStart(Model model) => model.StateNames.Select(name => ValueOf(model, name)).Where(value => value is > 0 and <= double.MaxValue).DefaultIfEmpty(1).Max();

    // A parameter such as endemic(I) has no value where there is no such equilibrium.
    private static double ValueOf(Model model, string name)
    {
        try
        {
            return model[name];
        }
        catch (SiroccoException)
        {
            return double.NaN;
        }
    }
}
