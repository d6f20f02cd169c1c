namespace Sirocco.Symbolic;

/// <summary>Two or more terms, none of them a sum and no two alike.</summary>
internal sealed class Sum : Expr
{
    // 0.1 + 0.2 - 0.3 is meant as zero; what is left of it is a few units in the last place.
    private const double RoundingResidue = 1e-15;

    private static readonly Fingerprint Label = Fingerprint.Of("+");

    private Sum(ImmutableArray<Expr> terms)
        : base(Label, terms, commutative: true)
    {
    }

    public static Expr Of(IEnumerable<Expr> terms)
    {
        var like = new OrderedDictionary<Expr, (double Total, double Largest, Expr? Sole)>();
        foreach (var term in terms)
        {
            Collect(like, term, 1);
        }

        var kept = ImmutableArray.CreateBuilder<Expr>(like.Count);
        foreach (var (rest, (total, largest, sole)) in like)
        {
            if (!double.IsFinite(total) || Math.Abs(total) > RoundingResidue * largest)
            {
                kept.Add(sole ?? Product.Scaled(total, rest));
            }
        }

        return kept.Count switch
        {
            0 => Zero,
            1 => kept[0],
            _ => new Sum(kept.DrainToImmutable()),
        };
    }

    /// <summary>The terms of any expression: none for zero, and itself for anything but a sum.</summary>
    public static ImmutableArray<Expr> TermsOf(Expr expr) => expr is Sum ? expr.Operands : expr.IsZero ? [] : [expr];

    public override Expr With(ImmutableArray<Expr> operands) => Of(operands);

    private static void Collect(OrderedDictionary<Expr, (double Total, double Largest, Expr? Sole)> like, Expr term, double scale)
    {
        var (coefficient, rest) = Product.SplitCoefficient(term);
        coefficient *= scale;
        if (rest is Sum)
        {
            foreach (var inner in rest.Operands)
            {
                Collect(like, inner, coefficient);
            }
        }
        else if (coefficient != 0)
        {
            like[rest] = like.TryGetValue(rest, out var seen)
                ? (seen.Total + coefficient, Math.Max(seen.Largest, Math.Abs(coefficient)), null)
                : (coefficient, Math.Abs(coefficient), scale == 1 ? term : null);
        }
    }
}
