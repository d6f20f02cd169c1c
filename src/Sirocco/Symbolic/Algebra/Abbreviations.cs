namespace Sirocco.Symbolic;

/// <summary>Puts names in place of the expressions that they stand for, also where those are only part of a sum or a product.</summary>
internal sealed class Abbreviations
{
    private readonly List<(Symbol Name, Expr Value)> meanings;
    private readonly Dictionary<Expr, Expr> done = [];

    public Abbreviations(IEnumerable<(Symbol Name, Expr Value)> meanings)
    {
        // Smaller ones go first, so the larger are looked for in their abbreviated form.
        this.meanings = [];
        foreach (var (name, value) in meanings.Where(meaning => !meaning.Value.Operands.IsEmpty).OrderBy(meaning => meaning.Value.Size))
        {
            this.meanings.Add((name, Apply(value)));
            done.Clear();
        }
    }

    public Expr Apply(Expr expr)
    {
        if (meanings.Count == 0 || expr.Operands.IsEmpty)
        {
            return expr;
        }

        if (!done.TryGetValue(expr, out var result))
        {
            done[expr] = result = meanings.Aggregate(expr.With([.. expr.Operands.Select(Apply)]), (each, meaning) => Replace(each, meaning.Name, meaning.Value));
        }

        return result;
    }

    private static Expr Replace(Expr expr, Symbol name, Expr value)
    {
        if (expr is Sum && value is Sum)
        {
            var (scale, first) = Product.SplitCoefficient(value.Operands[0]);
            var times = expr.Operands.Select(Product.SplitCoefficient).FirstOrDefault(term => term.Unscaled == first).Coefficient / scale;
            var terms = value.Operands.Select(term => times * term).ToList();
            return times != 0 && terms.TrueForAll(expr.Operands.Contains)
                ? Sum.Of(expr.Operands.Select(term => term == terms[0] ? times * name : terms.Contains(term) ? Expr.Zero : term))
                : expr;
        }

        if (expr is Product && value is Product or Power && Product.FactorsOf(value).Select(Power.Split).ToList() is var wanted)
        {
            var (present, factors) = (expr.Operands.Select(Power.Split).ToDictionary(), wanted.Count);
            var times = present.TryGetValue(wanted[0].Base, out var exponent) && exponent / wanted[0].Exponent is Constant { Value: var ratio } && double.IsInteger(ratio) ? ratio : 0;
            return times != 0 && factors > 1 && wanted.TrueForAll(factor => present.GetValueOrDefault(factor.Base) == times * factor.Exponent) ? expr * Power.Of(name / value, times) : expr;
        }

        return expr == value ? name : expr;
    }
}
