using System.Globalization;
using Sirocco.Symbolic;

namespace Sirocco.Models;

/// <summary>A number that a paper prints, and the formula that it is said to come from.</summary>
/// <param name="Digits">The number as printed; its last digit gives its precision.</param>
/// <param name="Note">The file's remark, such as the likely cause of a slip.</param>
internal sealed record PrintedNumber(string Label, string? Scenario, string FormulaText, Expr Formula, string Digits, string? Note)
{
    public double Value => double.Parse(Digits, CultureInfo.InvariantCulture);

    /// <summary>The formula's value in the number's own scenario.</summary>
    public double Recompute(Model model) => (Scenario is null ? model : model.WithScenario(Scenario)).Evaluate(Formula);

    /// <summary>True when a value rounds to the printed digits.</summary>
    public bool Agrees(double recomputed)
    {
        var parts = Digits.Split('e', 'E');
        var decimals = parts[0].Split('.') is [_, var fraction] ? fraction.Length : 0;
        var exponent = parts.Length > 1 ? double.Parse(parts[1], CultureInfo.InvariantCulture) : 0;

        // A tie may have been rounded either way.
        return Math.Abs(recomputed - Value) <= 0.5 * Math.Pow(10, exponent - decimals) * (1 + 1e-9);
    }
}
