using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>Small rewrites that the symbolic part of analysis shares.</summary>
internal static class Terms
{
    private const double JustAboveZero = 1e-200;

    private static readonly Symbol Amount = Symbol.Local("amount of infection");

    /// <summary>The states that occur, at present or in the past.</summary>
    public static IEnumerable<Symbol> States(this IEnumerable<Expr> roots) =>
        roots.Nodes().Select(node => node is Past past ? past.State : node).OfType<Symbol>().Where(symbol => symbol.Uses(Dependence.State)).Distinct();

    public static Expr InRegime(this Expr expr, int regime) => expr.Substitute(Symbol.Regime, regime);

    /// <summary>Sets states to zero, now and in the past. A power of zero is taken to have a positive exponent.</summary>
    public static Func<Expr, Expr> Zeroing(IReadOnlySet<Expr> states)
    {
        var zero = Traversal.Rewriter(node => !node.Uses(Dependence.State | Dependence.Past) ? node : IsAmong(node, states) ? Expr.Zero : null);
        var tidy = Traversal.Rewriter(node => node is Power { Base.IsZero: true } ? Expr.Zero : null);
        return Shareable(expr => tidy(zero(expr)));
    }

    /// <summary>The part of first order in some states, as they rise from zero: <c>max(0, I)</c> gives <c>I</c>.</summary>
    public static Func<Expr, Expr> Linearising(IReadOnlySet<Expr> states)
    {
        var scale = Traversal.Rewriter(node => !node.Uses(Dependence.State | Dependence.Past) ? node : IsAmong(node, states) ? Amount * node : null);
        var justAbove = Traversal.Rewriter(node => IsAmong(node, states) ? Expr.One : node == Amount ? (Expr)JustAboveZero : null);
        var atZero = Traversal.Rewriter(node => node == Amount ? Expr.Zero : node is Call { IsCondition: true } ? justAbove(node) : null);
        return Shareable(expr => expr.IsFixed ? Expr.Zero : atZero(scale(expr).Derivative(Amount)));
    }

    /// <summary>The factors of a term that depend on states, and the rest with its number.</summary>
    public static (Expr OfStates, Expr Coefficient) SplitByStates(Expr term)
    {
        var factors = Product.FactorsOf(term).ToLookup(factor => factor.Uses(Dependence.State | Dependence.Past));
        return (Product.Of(factors[true]), Product.Of([Product.CoefficientOf(term), .. factors[false]]));
    }

    /// <summary>
    /// Writes an expression as a polynomial in some nodes: each monomial with its coefficient, which is left as it was
    /// written. Null when it is not one.
    /// </summary>
    public static OrderedDictionary<Expr, Expr>? AsPolynomial(Expr expr, IReadOnlySet<Expr> variables)
    {
        const int HighestPower = 8;
        if (variables.Contains(expr))
        {
            return new() { [expr] = Expr.One };
        }

        if (!variables.Any(expr.Contains))
        {
            return expr.IsZero ? [] : new() { [Expr.One] = expr };
        }

        return expr switch
        {
            Sum => Combine(expr.Operands, [], (left, right) => left.Concat(right)),
            Product product => Combine(expr.Operands, new() { [Expr.One] = product.Coefficient }, Multiply),
            Power { Exponent: Constant { Value: > 0 and <= HighestPower and var times } } power when double.IsInteger(times) =>
                Combine(Enumerable.Repeat(power.Base, (int)times), new() { [Expr.One] = Expr.One }, Multiply),
            _ => null,
        };

        static IEnumerable<KeyValuePair<Expr, Expr>> Multiply(OrderedDictionary<Expr, Expr> left, OrderedDictionary<Expr, Expr> right) =>
            left.SelectMany(_ => right, (a, b) => KeyValuePair.Create(a.Key * b.Key, a.Value * b.Value));

        OrderedDictionary<Expr, Expr>? Combine(
            IEnumerable<Expr> parts,
            OrderedDictionary<Expr, Expr> result,
            Func<OrderedDictionary<Expr, Expr>, OrderedDictionary<Expr, Expr>, IEnumerable<KeyValuePair<Expr, Expr>>> join)
        {
            const int MostMonomials = 400;
            foreach (var part in parts)
            {
                if (AsPolynomial(part, variables) is not { } next || result.Count > MostMonomials)
                {
                    return null;
                }

                result = new(join(result, next).GroupBy(term => term.Key, (key, like) => KeyValuePair.Create(key, Sum.Of(like.Select(term => term.Value))))
                    .Where(term => !term.Value.IsZero));
            }

            return result;
        }
    }

    public static double Degree(Expr monomial) => Product.FactorsOf(monomial).Sum(factor => Product.CoefficientOf(Power.Split(factor).Exponent));

    // Rewriters remember their work, and a structure that keeps one is shared between threads.
    private static Func<Expr, Expr> Shareable(Func<Expr, Expr> rewrite)
    {
        var gate = new Lock();
        return expr =>
        {
            lock (gate)
            {
                return rewrite(expr);
            }
        };
    }

    private static bool IsAmong(Expr node, IReadOnlySet<Expr> states) => states.Contains(node is Past past ? past.State : node);
}
