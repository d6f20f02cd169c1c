namespace Sirocco.Symbolic;

/// <summary>
/// A number times factors with distinct bases, none of them a product or a number. A quotient is a product
/// with a negative power.
/// </summary>
internal sealed class Product : Expr
{
    private Expr? unscaled;

    private Product(double coefficient, ImmutableArray<Expr> factors)
        : base(Fingerprint.Of("*", BitConverter.DoubleToUInt64Bits(coefficient)), factors, commutative: true) => Coefficient = coefficient;

    public double Coefficient { get; }

    public static Expr Of(IEnumerable<Expr> factors)
    {
        var coefficient = 1.0;
        var exponents = new OrderedDictionary<Expr, Expr>();
        foreach (var factor in factors)
        {
            coefficient *= CoefficientOf(factor);
            foreach (var part in FactorsOf(factor))
            {
                var (radix, exponent) = Power.Split(part);
                exponents[radix] = exponents.TryGetValue(radix, out var seen) ? seen + exponent : exponent;
            }
        }

        var merged = exponents.Select(pair => Power.Of(pair.Key, pair.Value)).ToImmutableArray();
        return merged.Any(factor => factor is Constant or Product) ? Of([coefficient, .. merged]) : Make(coefficient, merged);
    }

    public static double CoefficientOf(Expr expr) => expr switch
    {
        Constant constant => constant.Value,
        Product product => product.Coefficient,
        _ => 1,
    };

    /// <summary>The factors of any expression, without its numeric coefficient.</summary>
    public static ImmutableArray<Expr> FactorsOf(Expr expr) => expr is Product or Constant ? expr.Operands : [expr];

    /// <summary>Writes an expression as a number times the rest.</summary>
    public static (double Coefficient, Expr Unscaled) SplitCoefficient(Expr expr) => expr switch
    {
        Constant constant => (constant.Value, One),
        Product { Coefficient: not 1 } product => (product.Coefficient, product.unscaled ??= Make(1, product.Operands)),
        _ => (1, expr),
    };

    public static Expr Scaled(double scale, Expr expr) => Make(scale * CoefficientOf(expr), FactorsOf(expr));

    public override Expr With(ImmutableArray<Expr> operands) => Of([Coefficient, .. operands]);

    private static Expr Make(double coefficient, ImmutableArray<Expr> factors) =>
        factors.IsEmpty || coefficient == 0 ? coefficient
        : coefficient == 1 && factors.Length == 1 ? factors[0]
        : new Product(coefficient, factors);
}
