namespace Sirocco.Symbolic;

/// <summary>A named leaf. Two symbols are equal when their names and kinds are.</summary>
internal sealed class Symbol : Expr
{
    private Symbol(string name, Dependence kind)
        : base(Fingerprint.Of(name, (ulong)kind), [], kind) => Name = name;

    public static Symbol Time { get; } = new("t", Dependence.Time);

    /// <summary>The index of the regime that holds, counted from 0.</summary>
    public static Symbol Regime { get; } = new("regime", Dependence.Regime);

    public string Name { get; }

    public static Symbol Parameter(string name) => new(name, Dependence.Parameter);

    public static Symbol State(string name) => new(name, Dependence.State);

    public static Symbol Mark(string name) => new(name, Dependence.Mark);

    public static Symbol Local(string name) => new(name, Dependence.Local);

    public override Expr With(ImmutableArray<Expr> operands) => this;
}
