namespace Sirocco.Symbolic;

/// <summary>Symbolic derivatives.</summary>
internal static class Calculus
{
    /// <summary>
    /// The partial derivative by a symbol or any other leaf. Past values and queries count as independent of it;
    /// steps (<c>floor</c>, conditions) have slope zero.
    /// </summary>
    public static Expr Derivative(this Expr root, Expr variable)
    {
        var done = new Dictionary<Expr, Expr>();
        return Of(root);

        Expr Of(Expr node)
        {
            if (node == variable)
            {
                return Expr.One;
            }

            if (node.Operands.IsEmpty || (node.Dependence & variable.Dependence) != variable.Dependence)
            {
                return Expr.Zero;
            }

            if (!done.TryGetValue(node, out var result))
            {
                done[node] = result = node switch
                {
                    Sum => Sum.Of(node.Operands.Select(Of)),
                    Product product => OfProduct(product, Of),
                    Power power => OfPower(power, Of(power.Base), Of(power.Exponent)),
                    Call call => OfCall(call, Of),
                    Integral integral => OfIntegral(integral, Of),
                    _ => Expr.Zero,
                };
            }

            return result;
        }
    }

    private static Expr OfProduct(Product product, Func<Expr, Expr> slope) =>
        Sum.Of(product.Operands.Select((factor, i) =>
            slope(factor) is { IsZero: false } changed ? product.With(product.Operands.SetItem(i, changed)) : Expr.Zero));

    private static Expr OfPower(Power power, Expr baseSlope, Expr exponentSlope) =>
        (baseSlope.IsZero ? Expr.Zero : power.Exponent * Power.Of(power.Base, power.Exponent - 1) * baseSlope)
        + (exponentSlope.IsZero ? Expr.Zero : power * Call.Log(power.Base) * exponentSlope);

    private static Expr OfIntegral(Integral integral, Func<Expr, Expr> slope)
    {
        return Integral.Of(integral.Variable, integral.From, integral.To, slope(integral.Body)) + Edge(integral.To) - Edge(integral.From);

        Expr Edge(Expr limit) => slope(limit) is { IsZero: false } moved ? integral.Body.Substitute(integral.Variable, limit) * moved : Expr.Zero;
    }

    private static Expr OfCall(Call call, Func<Expr, Expr> slope)
    {
        var x = call.Operands[0];
        return call.Function switch
        {
            Function.If => Call.If(x, slope(call.Operands[1]), slope(call.Operands[2])),
            Function.Min => Call.If(Call.Less(call.Operands[1], x), slope(call.Operands[1]), slope(x)),
            Function.Max => Call.If(Call.Less(x, call.Operands[1]), slope(call.Operands[1]), slope(x)),
            _ when call.IsCondition || slope(x).IsZero => Expr.Zero,
            _ => FunctionDefinition.Of(call.Function)!.Derivative(x, call) * slope(x),
        };
    }
}
