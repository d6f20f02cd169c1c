namespace Sirocco.Symbolic;

/// <summary>
/// Rewrites an expression as a paper would print it. From the leaves up, each part is kept as written, has its common
/// factors taken out, or is brought over one denominator and factored, whichever reads best.
/// </summary>
internal sealed class Tidier
{
    private const long Operations = 400_000;

    private readonly Func<Expr, double> value;
    private readonly Abbreviations abbreviations;
    private readonly RationalForm rational;
    private readonly Dictionary<Expr, Expr> done = [];

    /// <param name="value">A usual value of each leaf, which decides whether to write 1 - p or p - 1.</param>
    public Tidier(Func<Expr, double> value, Abbreviations? abbreviations = null)
    {
        (this.value, this.abbreviations) = (value, abbreviations ?? new([]));
        rational = new RationalForm(new AlgebraBudget(Operations), Cost, IsNegative);
    }

    /// <summary>An equal expression, without the abbreviations, though chosen to be short with them.</summary>
    public Expr Tidy(Expr expr)
    {
        if (expr.Operands.IsEmpty)
        {
            return expr;
        }

        if (!done.TryGetValue(expr, out var best))
        {
            var asWritten = SquaresOut(WithPositiveDivisor(expr.With([.. expr.Operands.Select(Tidy)])));
            done[expr] = best = new[] { asWritten, CommonFactorsOut(asWritten), Absorbed(asWritten), OverOneDenominator(asWritten) }.MinBy(Cost)!;
        }

        return best;
    }

    /// <summary>Roughly the number of symbols and signs that are printed, with a penalty for fractions inside fractions.</summary>
    public double Cost(Expr expr) => expr.Size > 5000 ? expr.Size : Cost(abbreviations.Apply(expr), 0);

    private static double Cost(Expr expr, int nesting)
    {
        if (expr is Product or Power { Exponent: Constant { Value: < 0 } } && Fraction.Of(expr) is var fraction)
        {
            return (Math.Abs(fraction.Top) == 1 && !fraction.Above.IsEmpty ? 0 : Cost(Math.Abs(fraction.Top), 0)) + (fraction.Bottom == 1 ? 0 : 0.7) + (fraction is { Top: < 0, Above: [Sum] } ? 0.2 : 0)
                + (fraction.Below.IsEmpty ? 0 : 0.3 + (2 * nesting))
                + fraction.Above.Sum(factor => Cost(factor, nesting + (fraction.Below.IsEmpty ? 0 : 1)) + (factor is Sum ? 0.4 : 0))
                + fraction.Below.Sum(factor => Cost(factor, nesting + 2) + (factor is Sum ? 0.4 : 0));
        }

        return expr switch
        {
            Constant { IsOne: true } => 0,
            Constant constant => 0.4 + (0.1 * TextPrinter.Rounded(Math.Abs(constant.Value), 12).Length),
            Sum => expr.Operands.Sum(term => Cost(term, nesting) + 0.3),
            Power power => Cost(power.Base, nesting) + Cost(power.Exponent, nesting + 1) + (power.Base is Sum ? 0.4 : 0),
            _ => 1 + expr.Operands.Sum(operand => Cost(operand, 0)),
        };
    }

    private static Expr CommonFactorsOut(Expr expr)
    {
        if (expr is not Sum)
        {
            return expr;
        }

        var common = Product.Of(expr.Operands.Select(term => Product.FactorsOf(term).AsEnumerable()).Aggregate((left, right) => left.Intersect(right)));
        return common.IsOne ? expr : common * Sum.Of(expr.Operands.Select(term => term / common));
    }

    /// <summary>Parameters go before states, names before brackets and functions, and gains before losses. Equality ignores this order, so do it last.</summary>
    public static Expr Arranged(Expr expr) => expr switch
    {
        Product => expr.With([.. expr.Operands.Select(Arranged).OrderBy(factor => Power.Split(factor).Base switch { Symbol name => name.IsFixed ? 0 : 1, Sum => 2, _ => 3 })]),
        Sum => Sum.Of(expr.Operands.Select(Arranged).OrderBy(term => Product.CoefficientOf(term) < 0 ? 2 : term is Constant ? 0 : 1)),
        _ => expr.Operands.IsEmpty || expr.Size > 5000 ? expr : expr.With([.. expr.Operands.Select(Arranged)]),
    };

    // I*(1 - a/I) is I - a, whatever else multiplies it.
    private static Expr Absorbed(Expr expr) => expr is not Product ? expr : (
        from bracket in expr.Operands.OfType<Sum>()
        from factor in expr.Operands
        where bracket.Operands.Any(term => Product.FactorsOf(term).Contains(1 / factor))
        select expr / bracket / factor * Sum.Of(bracket.Operands.Select(term => term * factor))).FirstOrDefault(expr);

    private Expr WithPositiveDivisor(Expr expr) => expr is Power { Base: Sum divisor, Exponent: Constant { Value: < 0 and var times } } && double.IsInteger(times) && IsNegative(divisor)
        ? Math.Pow(-1, times) * Power.Of(Sum.Of(divisor.Operands.Select(term => -term)), times)
        : expr;

    // sqrt(a^2*b) is a*sqrt(b) for a name that is positive.
    private Expr SquaresOut(Expr expr)
    {
        if (expr is not Power { Exponent: Constant { Value: 0.5 } } root)
        {
            return expr;
        }

        var outside = Product.Of(Product.FactorsOf(root.Base).Select(Power.Split)
            .Where(factor => factor is (Symbol { IsFixed: true }, Constant { Value: 2 or -2 }) && value(factor.Base) > 0).Select(factor => Power.Of(factor.Base, 0.5 * factor.Exponent)));
        return outside * Power.Sqrt(root.Base / (outside * outside));
    }

    private bool IsNegative(Expr expr) => expr.Evaluate(value) is var number && double.IsNaN(number) ? expr.Operands.All(term => Product.CoefficientOf(term) < 0) : number < 0;

    private Expr OverOneDenominator(Expr expr)
    {
        try
        {
            return expr is Sum or Product or Power ? rational.Of(expr) : expr;
        }
        catch (OverflowException)
        {
            return expr;
        }
    }
}
