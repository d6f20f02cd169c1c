namespace Sirocco.Symbolic;

/// <summary>A tree-walking evaluator for set-up and analysis. Simulation compiles instead.</summary>
internal static class Evaluation
{
    /// <param name="leaf">The value of each symbol and query, and of each past value, whose lag is a number or made of parameters.</param>
    public static double Evaluate(this Expr expr, Func<Expr, double> leaf)
    {
        switch (expr)
        {
            case Constant constant:
                return constant.Value;
            case Sum:
                var total = 0.0;
                foreach (var term in expr.Operands)
                {
                    total += term.Evaluate(leaf);
                }

                return total;
            case Product product:
                return OfProduct(product, leaf);
            case Power power:
                return Raise(power.Base.Evaluate(leaf), power.Exponent.Evaluate(leaf));
            case Call { Function: Function.If }:
                return expr.Operands[expr.Operands[0].Evaluate(leaf) != 0 ? 1 : 2].Evaluate(leaf);
            case Call call:
                return Call.Apply(call.Function, expr.Operands[0].Evaluate(leaf), expr.Operands.Length > 1 ? expr.Operands[1].Evaluate(leaf) : 0);
            case Integral integral:
                return Quadrature.Integrate(u => BodyAt(integral, u, leaf), integral.From.Evaluate(leaf), integral.To.Evaluate(leaf));
            default:
                return leaf(expr);
        }
    }

    private static double BodyAt(Integral integral, double u, Func<Expr, double> leaf) =>
        integral.Body.Evaluate(node =>
            node == integral.Variable ? u
            : node is Past ? leaf(node.Substitute(integral.Variable, u))
            : leaf(node));

    private static double OfProduct(Product product, Func<Expr, double> leaf)
    {
        var (above, below) = Fraction.AsRatio(product.Coefficient);
        foreach (var factor in product.Operands)
        {
            if (factor is Power { Exponent: Constant { Value: < 0 } exponent } power)
            {
                below *= Raise(power.Base.Evaluate(leaf), -exponent.Value);
            }
            else
            {
                above *= factor.Evaluate(leaf);
            }
        }

        return above / below;
    }

    private static double Raise(double radix, double exponent) => exponent switch
    {
        1 => radix,
        2 => radix * radix,
        0.5 => Math.Sqrt(radix),
        _ => Math.Pow(radix, exponent),
    };
}
