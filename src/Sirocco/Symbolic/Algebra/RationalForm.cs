using System.Numerics;

namespace Sirocco.Symbolic;

/// <summary>
/// Brings expressions over one denominator, cancels and factors them. Whatever is not a sum, a product or a whole power
/// counts as a variable.
/// </summary>
/// <param name="cost">How hard an expression is to read.</param>
/// <param name="isNegative">Tells the sums that should be written the other way round: 1 - p, not p - 1.</param>
internal sealed class RationalForm(AlgebraBudget budget, Func<Expr, double> cost, Func<Expr, bool> isNegative)
{
    private const int HighestPower = 12;
    private const int MostTermsToSearch = 14;

    private readonly Polynomial one = new(budget, [new(default, 1)]);
    private readonly List<Expr> variables = [];
    private readonly Dictionary<Expr, Factored> forms = [];
    private readonly Dictionary<Polynomial, Expr> spellings = [];

    /// <exception cref="OverflowException">The budget ran out.</exception>
    public Expr Of(Expr expr) => Spell(Read(expr));

    // The nearest fraction with a small denominator, by continued fractions, if it is as near as rounding.
    private static Factored? AsFraction(double value)
    {
        var (top, bottom, lastTop, lastBottom) = (1.0, 0.0, 0.0, 1.0);
        for (var rest = value; bottom < 1e7 && Math.Abs(top) < 1e15; rest = 1 / (rest - Math.Floor(rest)))
        {
            (top, bottom, lastTop, lastBottom) = ((Math.Floor(rest) * top) + lastTop, (Math.Floor(rest) * bottom) + lastBottom, top, bottom);
            if (Math.Abs((top / bottom) - value) <= 1e-15 * Math.Abs(value))
            {
                return new((BigInteger)top, (BigInteger)bottom, []);
            }
        }

        return null;
    }

    private Factored Read(Expr expr)
    {
        if (!forms.TryGetValue(expr, out var form))
        {
            forms[expr] = form = expr switch
            {
                Constant { Value: < 0 } negative => Read(-negative.Value).Times(new(-1, 1, [])),
                Constant constant => (double.IsFinite(constant.Value) ? AsFraction(constant.Value) : throw new OverflowException()) ?? Variable(expr),
                Sum => Factored.Sum([.. expr.Operands.Select(Read)], one),
                Product product => expr.Operands.Select(Read).Aggregate(Read(product.Coefficient), (left, right) => left.Times(right)).Cancelled(),
                Power { Exponent: Constant { Value: >= -HighestPower and <= HighestPower and var times } } power when double.IsInteger(times) => Read(power.Base).Raised((int)times),
                _ => Variable(expr),
            };
        }

        return form;
    }

    private Factored Variable(Expr expr)
    {
        variables.Add(expr);
        return new(1, 1, [KeyValuePair.Create(one.Times(Monomial.Of(variables.Count - 1, 1), 1), 1)]);
    }

    private Expr Spell(Factored form) => Product.Of(
    [
        (double)form.Top / (double)form.Bottom,
        .. form.Powers.OrderBy(power => power.Key.Terms.Count > 1).Select(power =>
            Spell(power.Key) is var factor && factor is Sum && isNegative(factor)
                ? Math.Pow(-1, power.Value) * Power.Of(Sum.Of(factor.Operands.Select(term => -term)), power.Value)
                : Power.Of(factor, power.Value)),
    ]);

    // Tries each variable as the one to collect: b + gamma - b*m is b*(1 - m) + gamma.
    private Expr Spell(Polynomial polynomial)
    {
        if (!spellings.TryGetValue(polynomial, out var best))
        {
            var shared = polynomial.Variables.Select(variable => (Variable: variable, Count: polynomial.Terms.Count(term => term.Monomial[variable] > 0)))
                .Where(each => each.Count > 1 && each.Count < polynomial.Terms.Count).OrderByDescending(each => each.Count).Take(polynomial.Terms.Count > MostTermsToSearch ? 1 : 4);
            var plain = Sum.Of(polynomial.Terms.Select(term =>
                Product.Of([(double)term.Coefficient, .. Enumerable.Range(0, term.Monomial.Length).Select(i => Power.Of(variables[i], term.Monomial[i]))])));
            spellings[polynomial] = best = shared.Select(each => polynomial.Terms.ToLookup(term => term.Monomial[each.Variable] > 0))
                .Select(parts => Spell(Factored.Of(one.With(parts[true]), [])) + Spell(Factored.Of(one.With(parts[false]), [])))
                .Prepend(plain).MinBy(cost)!;
        }

        return best;
    }
}
