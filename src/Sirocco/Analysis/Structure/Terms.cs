using Sirocco.Symbolic;
using Polynomial = System.Collections.Generic.OrderedDictionary<Sirocco.Symbolic.Expr, Sirocco.Symbolic.Expr>;

namespace Sirocco.Analysis;

/// <summary>Small rewrites that the symbolic part of analysis shares.</summary>
internal static class Terms
{
    /// <summary>Stands for an amount that is positive, but smaller than any that matters in any unit.</summary>
    public const double JustAboveZero = 1e-200;

    /// <summary>A number below this is taken to be a multiple of <see cref="JustAboveZero"/>.</summary>
    public const double Vanishing = 1e-100;

    private static readonly Symbol Amount = Symbol.Local("amount of infection");

    /// <summary>The states that occur, at present or in the past.</summary>
    public static IEnumerable<Symbol> States(this IEnumerable<Expr> roots) => roots.Nodes()
        .Select(node => node is Past past ? past.State : node)
        .OfType<Symbol>()
        .Where(symbol => symbol.Uses(Dependence.State))
        .Distinct();

    /// <summary>The differences whose signs decide the comparisons of states in some expressions.</summary>
    public static List<Expr> Thresholds(IEnumerable<Expr> expressions) =>
    [
        .. from call in expressions.Nodes().OfType<Call>()
           where call.Function is Function.Less or Function.LessOrEqual or Function.Min or Function.Max
           where call.Uses(Dependence.State) && !call.Uses(Dependence.Mark | Dependence.Local | Dependence.Past)
           select call.Operands[1] - call.Operands[0],
    ];

    public static Expr InRegime(this Expr expr, int regime) => expr.Substitute(Symbol.Regime, regime);

    /// <summary>
    /// Sets states to zero, now and in the past. A power of zero is taken to have a positive exponent.
    /// </summary>
    public static Func<Expr, Expr> Zeroing(IReadOnlySet<Expr> states)
    {
        var zero = Replacing(states, _ => Expr.Zero);
        var tidy = Traversal.Rewriter(node => node is Power { Base.IsZero: true } ? Expr.Zero : null);
        return Shareable(expr => tidy(zero(expr)));
    }

    /// <summary>
    /// The part of first order in some states, as they rise from zero: <c>max(0, I)</c> gives <c>I</c>.
    /// </summary>
    public static Func<Expr, Expr> Linearising(IReadOnlySet<Expr> states)
    {
        var scale = Replacing(states, state => Amount * state);
        var justAbove = Traversal.Rewriter(node => node switch
        {
            _ when IsAmong(node, states) => Expr.One,
            _ when node == Amount => (Expr)JustAboveZero,
            _ => null,
        });
        var atZero = Traversal.Rewriter(node => node switch
        {
            _ when node == Amount => Expr.Zero,
            Call { IsCondition: true } => justAbove(node),
            _ => null,
        });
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
    public static Polynomial? AsPolynomial(Expr expr, IReadOnlySet<Expr> variables)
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
            Sum => Combine(expr.Operands, variables, [], Enumerable.Concat),
            Product product => Multiplied(product.Coefficient, expr.Operands, variables),
            Power { Exponent: Constant { Value: > 0 and <= HighestPower and var times } } power
                when double.IsInteger(times) =>
                Multiplied(Expr.One, Enumerable.Repeat(power.Base, (int)times), variables),
            _ => null,
        };
    }

    /// <summary>As <see cref="AsPolynomial"/>, but null also when the degree is above one.</summary>
    public static Polynomial? AsAffine(Expr expr, IReadOnlySet<Expr> variables)
    {
        var terms = AsPolynomial(expr, variables);
        return terms is not null && terms.Keys.All(monomial => Degree(monomial) <= 1) ? terms : null;
    }

    public static double Degree(Expr monomial) =>
        Product.FactorsOf(monomial).Sum(factor => Product.CoefficientOf(Power.Split(factor).Exponent));

    private static Polynomial? Multiplied(Expr coefficient, IEnumerable<Expr> factors, IReadOnlySet<Expr> variables) =>
        Combine(factors, variables, new() { [Expr.One] = coefficient }, Multiply);

    private static IEnumerable<KeyValuePair<Expr, Expr>> Multiply(Polynomial left, Polynomial right) =>
        left.SelectMany(_ => right, (a, b) => KeyValuePair.Create(a.Key * b.Key, a.Value * b.Value));

    private static Polynomial? Combine(
        IEnumerable<Expr> parts,
        IReadOnlySet<Expr> variables,
        Polynomial result,
        Func<Polynomial, Polynomial, IEnumerable<KeyValuePair<Expr, Expr>>> join)
    {
        const int MostMonomials = 400;
        foreach (var part in parts)
        {
            if (AsPolynomial(part, variables) is not { } next || result.Count > MostMonomials)
            {
                return null;
            }

            result = new(join(result, next)
                .GroupBy(term => term.Key, term => term.Value, (key, like) => KeyValuePair.Create(key, Sum.Of(like)))
                .Where(term => !term.Value.IsZero));
        }

        return result;
    }

    // Replaces some states, now and in the past, without looking into parts that have no states.
    private static Func<Expr, Expr> Replacing(IReadOnlySet<Expr> states, Func<Expr, Expr> replacement) =>
        Traversal.Rewriter(node =>
        {
            if (!node.Uses(Dependence.State | Dependence.Past))
            {
                return node;
            }

            return IsAmong(node, states) ? replacement(node) : null;
        });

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

    private static bool IsAmong(Expr node, IReadOnlySet<Expr> states) =>
        states.Contains(node is Past past ? past.State : node);
}
