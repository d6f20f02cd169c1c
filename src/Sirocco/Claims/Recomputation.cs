using Sirocco.Models;

namespace Sirocco.Claims;

/// <summary>A printed number beside the value of its formula.</summary>
/// <param name="Value">Null when the formula has none.</param>
/// <param name="Remark">Why there is no value, or else the file's note.</param>
internal sealed record Recomputation(PrintedNumber Printed, double? Value, string? Remark)
{
    public bool? Agrees => Value is { } value ? Printed.Agrees(value) : null;

    /// <summary>
    /// Recomputes every printed number. They speak of the file's values, so whatever was overridden is left out.
    /// </summary>
    public static ImmutableArray<Recomputation> All(Model model)
    {
        var original = new Model(model.Definition, Analysis.Queries.Answer);
        return [.. model.Definition.PrintedNumbers.Select(number => Of(number, original))];
    }

    private static Recomputation Of(PrintedNumber number, Model model)
    {
        try
        {
            var value = number.Recompute(model);
            return double.IsFinite(value)
                ? new(number, value, number.Note)
                : new(number, null, "The formula is not a finite number.");
        }
        catch (ComputationException noValue)
        {
            return new(number, null, noValue.Message);
        }
    }
}
