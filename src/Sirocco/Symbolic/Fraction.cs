namespace Sirocco.Symbolic;

/// <summary>A product as it is printed and evaluated: factors above and below one line.</summary>
/// <param name="Top">The signed number above the line.</param>
/// <param name="Bottom">The whole number below it.</param>
internal readonly record struct Fraction(double Top, ImmutableArray<Expr> Above, double Bottom, ImmutableArray<Expr> Below)
{
    private const double LargestDivisor = 1e9;

    public bool HasDenominator => Bottom != 1 || !Below.IsEmpty;

    public static Fraction Of(Expr expr)
    {
        var above = ImmutableArray.CreateBuilder<Expr>();
        var below = ImmutableArray.CreateBuilder<Expr>();
        foreach (var factor in Product.FactorsOf(expr))
        {
            if (factor is Power { Exponent: Constant { Value: < 0 } exponent } power)
            {
                below.Add(Power.Of(power.Base, -exponent.Value));
            }
            else
            {
                above.Add(factor);
            }
        }

        var (top, bottom) = AsRatio(Product.CoefficientOf(expr));
        return new Fraction(top, above.DrainToImmutable(), bottom, below.DrainToImmutable());
    }

    /// <summary>Recovers a division by a whole number: x/2 and x/49 were written as such, and 0.1*x was not.</summary>
    public static (double Top, double Bottom) AsRatio(double value)
    {
        var divisor = Math.Round(1 / Math.Abs(value));
        var isShortDecimal = Math.Round(value, 6) == value && divisor is not (2 or 4);
        return divisor is > 1 and < LargestDivisor && 1 / divisor == Math.Abs(value) && !isShortDecimal
            ? (Math.Sign(value), divisor)
            : (value, 1);
    }
}
