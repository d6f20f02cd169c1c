namespace Sirocco.Symbolic;

/// <summary>Greatest common divisors and factors of polynomials. Results are primitive, with a positive leading coefficient.</summary>
internal static class Factoring
{
    public static Polynomial Gcd(Polynomial a, Polynomial b)
    {
        if (a.IsZero || b.IsZero)
        {
            return (a.IsZero ? b : a).Primitive;
        }

        if (a.IsConstant || b.IsConstant)
        {
            return a.With([new(default, 1)]);
        }

        // A common divisor cannot hold a variable that only one of them has.
        foreach (var (one, other) in ((Polynomial, Polynomial)[])[(a, b), (b, a)])
        {
            if (one.Variables.FirstOrDefault(variable => other.Degree(variable) == 0, -1) is >= 0 and var lone)
            {
                return ContentIn(one, lone, other);
            }
        }

        var main = a.Variables.MinBy(variable => Math.Min(a.Degree(variable), b.Degree(variable)));
        var (contentOfA, contentOfB) = (ContentIn(a, main), ContentIn(b, main));
        (a, b) = (a.DividedBy(contentOfA)!, b.DividedBy(contentOfB)!);
        while (!b.IsZero)
        {
            var rest = PseudoRemainder(a, b, main);
            (a, b) = (b, rest.IsZero ? rest : rest.Primitive.DividedBy(ContentIn(rest, main))!);
        }

        return (a * Gcd(contentOfA, contentOfB)).Primitive;
    }

    /// <summary>
    /// Splits off every factor that lacks one of the variables or is repeated. That is all of them in nearly every
    /// epidemic formula; a² - b² stays whole.
    /// </summary>
    public static IEnumerable<Polynomial> Factors(Polynomial polynomial)
    {
        polynomial = polynomial.Primitive;
        foreach (var variable in polynomial.Variables.OrderBy(polynomial.Degree))
        {
            var part = polynomial.Terms.All(term => term.Monomial[variable] > 0) ? polynomial.With([new(Monomial.Of(variable, 1), 1)]) : ContentIn(polynomial, variable);
            if (!part.IsConstant && !part.Equals(polynomial))
            {
                return Split(part);
            }

            if (polynomial.Degree(variable) == 1)
            {
                return [polynomial];
            }
        }

        return polynomial.IsConstant ? []
            : Gcd(polynomial, polynomial.Derivative(polynomial.Variables.First())) is { IsConstant: false } repeated ? Split(repeated)
            : [polynomial];

        IEnumerable<Polynomial> Split(Polynomial part) => [.. Factors(part), .. Factors(polynomial.DividedBy(part)!)];
    }

    // The common divisor of the coefficients of one variable's powers, and of another polynomial if one is given.
    private static Polynomial ContentIn(Polynomial polynomial, int variable, Polynomial? other = null) =>
        Enumerable.Range(0, polynomial.Degree(variable) + 1).Select(power => polynomial.Coefficient(variable, power)).OrderBy(each => each.Terms.Count)
            .Aggregate(other ?? polynomial.With([]), Gcd);

    private static Polynomial PseudoRemainder(Polynomial dividend, Polynomial divisor, int variable)
    {
        var degree = divisor.Degree(variable);
        var lead = divisor.Coefficient(variable, degree);
        while (!dividend.IsZero && dividend.Degree(variable) is var top && top >= degree)
        {
            dividend = (dividend * lead) - (divisor * dividend.Coefficient(variable, top)).Times(Monomial.Of(variable, top - degree), 1);
        }

        return dividend;
    }
}
