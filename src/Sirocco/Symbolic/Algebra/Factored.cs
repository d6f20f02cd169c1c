using System.Numerics;

namespace Sirocco.Symbolic;

/// <summary>A rational function as a fraction of whole numbers times whole powers of distinct polynomials.</summary>
internal sealed class Factored
{
    public Factored(BigInteger top, BigInteger bottom, IEnumerable<KeyValuePair<Polynomial, int>> powers)
    {
        var common = bottom.IsZero ? throw new OverflowException("The expression divides by zero.") : BigInteger.GreatestCommonDivisor(top, bottom) * bottom.Sign;
        (Top, Bottom) = (top / common, bottom / common);
        Powers = top.IsZero ? [] : new(powers.GroupBy(power => power.Key, (factor, like) => KeyValuePair.Create(factor, like.Sum(power => power.Value))).Where(power => power.Value != 0));
    }

    public BigInteger Top { get; }

    /// <summary>Positive.</summary>
    public BigInteger Bottom { get; }

    public OrderedDictionary<Polynomial, int> Powers { get; }

    /// <param name="likely">Factors to try first, which the general method might not separate.</param>
    public static Factored Of(Polynomial polynomial, IEnumerable<Polynomial> likely)
    {
        var (rest, factors) = (polynomial.Primitive, new List<Polynomial>());
        foreach (var factor in likely)
        {
            while (!rest.IsConstant && rest.DividedBy(factor) is { } quotient)
            {
                factors.Add(factor);
                rest = quotient;
            }
        }

        return new(polynomial.Content, 1, factors.Concat(Factoring.Factors(rest)).Select(factor => KeyValuePair.Create(factor, 1)));
    }

    /// <param name="one">The polynomial 1.</param>
    public static Factored Sum(IReadOnlyList<Factored> terms, Polynomial one)
    {
        var factors = terms.SelectMany(term => term.Powers.Keys).Distinct().ToList();
        var common = new Factored(
            1,
            terms.Aggregate(BigInteger.One, (multiple, term) => multiple * term.Bottom / BigInteger.GreatestCommonDivisor(multiple, term.Bottom)),
            factors.Select(factor => KeyValuePair.Create(factor, terms.Min(term => term.Powers.GetValueOrDefault(factor)))));
        var total = one.With(terms.Select(term => term.Times(common.Raised(-1))).SelectMany(rest =>
            rest.Powers.SelectMany(power => Enumerable.Repeat(power.Key, power.Value)).Aggregate(one.Times(default, rest.Top), (product, factor) => product * factor).Terms));
        return Of(total, factors).Times(common);
    }

    public Factored Times(Factored other) => new(Top * other.Top, Bottom * other.Bottom, Powers.Concat(other.Powers));

    /// <summary>Splits factors by those on the other side of the line, so that (a² - b²)/(a + b) cancels.</summary>
    public Factored Cancelled() => Powers.Aggregate(new Factored(Top, Bottom, []), (product, power) => product.Times(
        Of(power.Key, Powers.Where(other => other.Value * power.Value < 0 && other.Key.Terms.Count > 1).Select(other => other.Key)).Raised(power.Value)));

    public Factored Raised(int exponent) => new(
        BigInteger.Pow(exponent < 0 ? Bottom : Top, Math.Abs(exponent)),
        BigInteger.Pow(exponent < 0 ? Top : Bottom, Math.Abs(exponent)),
        Powers.Select(power => KeyValuePair.Create(power.Key, power.Value * exponent)));
}
