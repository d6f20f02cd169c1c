namespace Sirocco.Symbolic;

/// <summary>A call of a user's function, kept by name so that an equation can be shown as written. It has no value.</summary>
internal sealed class NamedCall(string name, ImmutableArray<Expr> arguments) : Expr(Fingerprint.Of(name + "()"), arguments, Dependence.Local)
{
    public string Name { get; } = name;

    public override Expr With(ImmutableArray<Expr> operands) => new NamedCall(Name, operands);
}
