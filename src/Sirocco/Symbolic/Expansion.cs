namespace Sirocco.Symbolic;

/// <summary>Multiplies out products of sums, so that terms which cancel can meet.</summary>
internal static class Expansion
{
    private const int MostTerms = 2000;
    private const int HighestPower = 6;

    /// <summary>
    /// An equal sum of products. Denominators and function arguments are left as they are, and so is a product
    /// that would have thousands of terms: a zero result proves an identity, but another result disproves none.
    /// </summary>
    public static Expr Expand(this Expr expr) => expr switch
    {
        Sum => Sum.Of(expr.Operands.Select(Expand)),
        Product product => MultiplyOut(expr, product.Coefficient, product.Operands),
        Power { Base: Sum, Exponent: Constant { Value: > 1 and <= HighestPower and var times } } power when double.IsInteger(times) =>
            MultiplyOut(expr, 1, Enumerable.Repeat(power.Base, (int)times)),
        _ => expr,
    };

    private static Expr MultiplyOut(Expr original, double coefficient, IEnumerable<Expr> factors)
    {
        Expr result = coefficient;
        foreach (var factor in factors)
        {
            var (left, right) = (Sum.TermsOf(result), Sum.TermsOf(factor.Expand()));
            if ((long)left.Length * right.Length > MostTerms)
            {
                return original;
            }

            result = Sum.Of(left.SelectMany(_ => right, (x, y) => x * y));
        }

        return result;
    }
}
