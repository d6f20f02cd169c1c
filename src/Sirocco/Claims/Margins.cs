using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>How far a condition is from changing its truth. A margin is positive where the condition holds.</summary>
internal static class Margins
{
    // 0.7 + 0.2 + 0.1 is meant as 1.
    private const double Rounding = 1e-12;

    /// <summary>
    /// The margin of a condition on parameters, free of units and between -1 and 1, for a search to steer by. Sides that
    /// differ by rounding alone are equal. It is NaN when a side has no value.
    /// </summary>
    public static double Relative(Expr condition, Model model, bool isNegated = false)
    {
        switch (condition)
        {
            case Call { Function: Function.Not }:
                return Relative(condition.Operands[0], model, !isNegated);
            case Call { Function: Function.And or Function.Or } logic:
                var needsBoth = logic.Function == Function.And != isNegated;
                var first = Relative(logic.Operands[0], model, isNegated);
                var second = SecondOperand(logic.Operands[1], model, isNegated, isNeeded: first > 0 == needsBoth);
                return second is not { } other ? first : needsBoth ? Math.Min(first, other) : Math.Max(first, other);
            case Call { Function: Function.Less or Function.LessOrEqual or Function.Equal } comparison:
                var gap = RelativeGap(comparison.Operands[0], comparison.Operands[1], model);
                var isTied = Math.Abs(gap) <= Rounding;
                return (comparison.Function, isNegated) switch
                {
                    _ when double.IsNaN(gap) => gap,
                    (Function.Equal, false) => isTied ? 1 : -Math.Abs(gap),
                    (Function.Equal, true) => isTied ? -Rounding : Math.Abs(gap),
                    (Function.Less, false) or (Function.LessOrEqual, true) => isTied ? -Rounding : isNegated ? -gap : gap,
                    _ => isTied || gap > 0 != isNegated ? 1 : -Math.Abs(gap),
                };
            default:
                return model.Evaluate(condition) is var value && double.IsNaN(value) ? value : value != 0 != isNegated ? 1 : -1;
        }
    }

    /// <summary>The margin as an expression in the condition's own units, to be watched along paths.</summary>
    public static Expr Gap(Expr condition) => condition switch
    {
        Call { Function: Function.Less or Function.LessOrEqual, Operands: [var left, var right] } => right - left,
        Call { Function: Function.Equal, Operands: [var left, var right] } when left != Symbol.Regime => -Call.Of(Function.Abs, right - left),
        Call { Function: Function.And, Operands: [var left, var right] } => Call.Min(Gap(left), Gap(right)),
        Call { Function: Function.Or, Operands: [var left, var right] } => Call.Max(Gap(left), Gap(right)),
        Call { Function: Function.Not } => -Gap(condition.Operands[0]),
        _ => Call.If(condition, 1, -1),
    };

    /// <summary>The size of what a condition compares, against which its <see cref="Gap"/> is judged.</summary>
    public static Expr Size(Expr condition) => condition switch
    {
        Call { Function: Function.And or Function.Or or Function.Not } => condition.Operands.Select(Size).Aggregate(Call.Max),
        Call { IsCondition: true } => Sum.Of(condition.Operands.SelectMany(side => Sum.TermsOf(side)).Select(term => Call.Of(Function.Abs, term))),
        _ => Expr.One,
    };

    /// <summary>The expression with each <c>N(0)</c> replaced by its value.</summary>
    public static Expr WithInitialValues(this Expr expr, Model model) => expr.Rewrite(node => node switch
    {
        NamedCall { Name: Claim.InitialValue } start => AtStart(start.Operands[0], model),
        Query { Kind: QueryKind.Average or QueryKind.Growth, Argument: { } argument } query => new Query(query.Kind, argument.WithInitialValues(model)),
        _ => null,
    });

    /// <summary>The value of an expression of states, their past, time and the regime, at time 0.</summary>
    public static double AtStart(Expr expr, Model model) => expr.WithInitialValues(model).Evaluate(leaf => leaf switch
    {
        Past past when model.Dynamics.States[model.Dynamics.IndexOf(past.State.Name)].History is { } history => model.Evaluate(history.Substitute(Symbol.Time, -past.Lag)),
        Past past => model.ValueOf(past.State),
        _ => leaf.Uses(Dependence.Time | Dependence.Regime) ? 0 : model.ValueOf(leaf),
    });

    // Once the first operand has settled the truth, the second need have no value.
    private static double? SecondOperand(Expr condition, Model model, bool isNegated, bool isNeeded)
    {
        try
        {
            return Relative(condition, model, isNegated) is var margin && (isNeeded || !double.IsNaN(margin)) ? margin : null;
        }
        catch (ComputationException) when (!isNeeded)
        {
            return null;
        }
    }

    // Judged against the terms inside the sides, a gap changes smoothly even where those terms nearly cancel.
    private static double RelativeGap(Expr left, Expr right, Model model)
    {
        var (low, high) = (model.Evaluate(left), model.Evaluate(right));
        return low == high ? 0
            : double.IsFinite(high - low) ? (high - low) / (Magnitude(left, model) + Magnitude(right, model))
            : Math.Clamp(high - low, -1, 1);
    }

    private static double Magnitude(Expr expr, Model model) => expr switch
    {
        Sum => expr.Operands.Sum(term => Magnitude(term, model)),
        Product product => product.Operands.Aggregate(Math.Abs(product.Coefficient), (size, factor) => size * Magnitude(factor, model)),
        Call { Function: Function.Min or Function.Max, Operands: [var first, var second] } => Magnitude(model.Evaluate(first) == model.Evaluate(expr) ? first : second, model),
        _ => Math.Abs(model.Evaluate(expr)),
    };
}
