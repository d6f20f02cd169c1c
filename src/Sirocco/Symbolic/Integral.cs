namespace Sirocco.Symbolic;

/// <summary>A definite integral with fixed limits. With past values in its body it is a distributed delay.</summary>
internal sealed class Integral : Expr
{
    private Integral(Symbol variable, Expr from, Expr to, Expr body)
        : base(Fingerprint.Of(variable.Name + "∫"), [from, to, body], Dependence.Integral) => Variable = variable;

    /// <summary>A local symbol that occurs nowhere outside the body.</summary>
    public Symbol Variable { get; }

    public Expr From => Operands[0];

    public Expr To => Operands[1];

    public Expr Body => Operands[2];

    /// <summary>Builds the integral, with every factor that does not depend on the variable moved in front.</summary>
    public static Expr Of(Symbol variable, Expr from, Expr to, Expr body)
    {
        var factors = Product.FactorsOf(body).ToLookup(factor => factor.Contains(variable));
        var inside = factors[true].Any() ? new Integral(variable, from, to, Product.Of(factors[true])) : to - from;
        return Product.Of([Product.CoefficientOf(body), .. factors[false], inside]);
    }

    /// <summary>Builds the integral exactly as given, even of a constant.</summary>
    public static Integral Over(Symbol variable, Expr from, Expr to, Expr body) => new(variable, from, to, body);

    public override Expr With(ImmutableArray<Expr> operands) => Of(Variable, operands[0], operands[1], operands[2]);
}
