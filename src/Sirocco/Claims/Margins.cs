using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>How far a condition is from changing its truth. A margin is positive where the condition holds.</summary>
internal static class Margins
{
    // 0.7 + 0.2 + 0.1 is meant as 1.
    private const double Rounding = 1e-12;

    // Keeps 0/0 out of a margin and its slope, and is far below any size that a claim compares.
    private const double LeastSize = 1e-140;

    /// <summary>
    /// The margin of a condition on parameters, free of units and between -1 and 1, for a search to steer by. Sides
    /// that differ by rounding alone are equal. It is NaN when a side has no value.
    /// </summary>
    public static double Relative(Expr condition, Model model, bool isNegated = false) => condition switch
    {
        Call { Function: Function.Not } => Relative(condition.Operands[0], model, !isNegated),
        Call { Function: Function.And or Function.Or } logic => OfLogic(logic, model, isNegated),
        Call { Function: Function.Less or Function.LessOrEqual or Function.Equal } comparison =>
            OfComparison(comparison, model, isNegated),
        _ => OfTruthValue(model.Evaluate(condition), isNegated),
    };

    /// <summary>The margin as an expression in the condition's own units, to be watched along paths.</summary>
    public static Expr Gap(Expr condition) => condition switch
    {
        Call { Function: Function.Less or Function.LessOrEqual, Operands: [var left, var right] } => right - left,
        Call { Function: Function.Equal, Operands: [var left, var right] } when left != Symbol.Regime =>
            -Call.Of(Function.Abs, right - left),
        Call { Function: Function.And, Operands: [var left, var right] } => Call.Min(Gap(left), Gap(right)),
        Call { Function: Function.Or, Operands: [var left, var right] } => Call.Max(Gap(left), Gap(right)),
        Call { Function: Function.Not } => -Gap(condition.Operands[0]),
        _ => Call.If(condition, 1, -1),
    };

    /// <summary>
    /// The <see cref="Gap"/> as a share of the terms that are compared at that very time, from -1 to 1.
    /// </summary>
    public static Expr Scaled(Expr condition) => condition switch
    {
        Call { Function: Function.And, Operands: [var left, var right] } => Call.Min(Scaled(left), Scaled(right)),
        Call { Function: Function.Or, Operands: [var left, var right] } => Call.Max(Scaled(left), Scaled(right)),
        Call { Function: Function.Not } => -Scaled(condition.Operands[0]),
        Call { IsCondition: true } when !condition.Operands.Contains(Symbol.Regime) => Gap(condition) / Sum.Of(
            condition.Operands.SelectMany(side => Sum.TermsOf(side)).Select(term => Call.Of(Function.Abs, term))
                .Append(LeastSize)),
        _ => Gap(condition),
    };

    /// <summary>The expression with each <c>N(0)</c> replaced by its value.</summary>
    public static Expr WithInitialValues(this Expr expr, Model model) => expr.Rewrite(node => node switch
    {
        NamedCall { Name: Claim.InitialValue } start => AtStart(start.Operands[0], model),
        Query { Kind: QueryKind.Average or QueryKind.Growth, Argument: { } argument } query =>
            new Query(query.Kind, argument.WithInitialValues(model)),
        _ => null,
    });

    /// <summary>The value of an expression of states, their past, time and the regime, at time 0.</summary>
    public static double AtStart(Expr expr, Model model) => expr.WithInitialValues(model).Evaluate(leaf => leaf switch
    {
        Past past => BeforeStart(past, model),
        _ when leaf.Uses(Dependence.Time | Dependence.Regime) => 0,
        _ => model.ValueOf(leaf),
    });

    private static double BeforeStart(Past past, Model model)
    {
        var history = model.Dynamics.States[model.Dynamics.IndexOf(past.State.Name)].History;
        return history is null ? model.ValueOf(past.State) : model.Evaluate(history.Substitute(Symbol.Time, -past.Lag));
    }

    private static double OfLogic(Call logic, Model model, bool isNegated)
    {
        var needsBoth = logic.Function == (isNegated ? Function.Or : Function.And);
        var first = Relative(logic.Operands[0], model, isNegated);
        var firstHolds = first > 0;
        if (SecondOperand(logic.Operands[1], model, isNegated, isNeeded: firstHolds == needsBoth) is not { } second)
        {
            return first;
        }

        return needsBoth ? Math.Min(first, second) : Math.Max(first, second);
    }

    private static double OfComparison(Call comparison, Model model, bool isNegated)
    {
        var gap = RelativeGap(comparison.Operands[0], comparison.Operands[1], model);
        if (double.IsNaN(gap))
        {
            return gap;
        }

        var margin = (comparison.Function, isNegated) switch
        {
            (Function.Equal, false) => -Math.Abs(gap),
            (Function.Equal, true) => Math.Abs(gap),
            (_, false) => gap,
            (_, true) => -gap,
        };
        var isTied = Math.Abs(gap) <= Rounding;
        var isStrict = (comparison.Function == Function.Less) != isNegated;
        if (isStrict)
        {
            return isTied ? -Rounding : margin;
        }

        // A condition that allows equality holds in full on its boundary, so a search need not keep away from it.
        return isTied || margin > 0 ? 1 : margin;
    }

    private static double OfTruthValue(double value, bool isNegated)
    {
        if (double.IsNaN(value))
        {
            return value;
        }

        var holds = isNegated ? value == 0 : value != 0;
        return holds ? 1 : -1;
    }

    // Once the first operand has settled the truth, the second need have no value.
    private static double? SecondOperand(Expr condition, Model model, bool isNegated, bool isNeeded)
    {
        try
        {
            var margin = Relative(condition, model, isNegated);
            return isNeeded || !double.IsNaN(margin) ? margin : null;
        }
        catch (ComputationException) when (!isNeeded)
        {
            return null;
        }
    }

    // Judged against the terms inside the sides, a gap changes smoothly even where those terms nearly cancel.
    private static double RelativeGap(Expr left, Expr right, Model model)
    {
        var low = model.Evaluate(left);
        var high = model.Evaluate(right);
        if (low == high)
        {
            return 0;
        }

        var gap = high - low;
        return double.IsFinite(gap) ? gap / (Magnitude(left, model) + Magnitude(right, model)) : Math.Clamp(gap, -1, 1);
    }

    private static double Magnitude(Expr expr, Model model) => expr switch
    {
        Sum => expr.Operands.Sum(term => Magnitude(term, model)),
        Product product => product.Operands.Aggregate(
            Math.Abs(product.Coefficient), (size, factor) => size * Magnitude(factor, model)),
        Call { Function: Function.Min or Function.Max, Operands: [var first, var second] } =>
            Magnitude(model.Evaluate(first) == model.Evaluate(expr) ? first : second, model),
        _ => Math.Abs(model.Evaluate(expr)),
    };
}
