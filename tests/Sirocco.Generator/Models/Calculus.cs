namespace Sirocco.Generator;

/// <summary>The two rewritings of formulas that noise needs.</summary>
internal static class Calculus
{
    /// <summary>The partial derivative. The variable may only be combined by arithmetic.</summary>
    public static Formula Slope(this Formula formula, Variable by) => formula switch
    {
        _ when !formula.Mentions(by) => 0,
        Variable => 1,
        Let let => let.Body.Slope(by),
        Operation(Operator.Add, var a, var b) => a.Slope(by) + b.Slope(by),
        Operation(Operator.Subtract, var a, var b) => a.Slope(by) - b.Slope(by),
        Operation(Operator.Multiply, var a, var b) => a.Slope(by) * b + a * b.Slope(by),
        Operation(Operator.Divide, var a, var b) => (a.Slope(by) - formula * b.Slope(by)) / b,
        _ => throw new NotSupportedException($"No derivative of {formula.GetType().Name} by {by.Name}."),
    };

    /// <summary>Replaces a leaf that is a factor of the formula.</summary>
    public static Formula WithFactor(this Formula formula, Formula factor, Formula replacement) => formula switch
    {
        _ when formula == factor => replacement,
        Operation(Operator.Multiply or Operator.Divide, var left, _) operation when left.Mentions(factor) =>
            operation with { Left = left.WithFactor(factor, replacement) },
        Operation(Operator.Multiply, _, var right) operation =>
            operation with { Right = right.WithFactor(factor, replacement) },
        _ => throw new NotSupportedException($"{factor.GetType().Name} is not a factor."),
    };
}
