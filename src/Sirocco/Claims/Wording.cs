using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>Numbers inside the sentences of evidence.</summary>
internal static class Wording
{
    public static string Number(double value, int digits = 4) =>
        double.IsFinite(value) ? TextPrinter.Rounded(value, digits) : value > 0 ? "infinity" : value < 0 ? "minus infinity" : "undefined";

    /// <summary>A value down to the second digit of its standard error.</summary>
    public static string Number(Estimate estimate) => estimate is { Se: > 0, Value: not 0 }
        ? $"{Number(estimate.Value, (int)Math.Clamp(2 + Math.Floor(Math.Log10(Math.Abs(estimate.Value))) - Math.Floor(Math.Log10(estimate.Se)), 2, 8))} ± {Number(estimate.Se, 2)}"
        : Number(estimate.Value, 6);
}
