namespace Sirocco.Symbolic;

/// <summary>
/// The value of a state at time <c>t - Lag</c>. The state is not an operand, so substituting for its present
/// value or differentiating by it leaves this node alone.
/// </summary>
internal sealed class Past : Expr
{
    private Past(Symbol state, Expr lag)
        : base(Fingerprint.Of(state.Name + "(t-)"), [lag], Dependence.Past) => State = state;

    public Symbol State { get; }

    /// <summary>Made of parameters and, inside an integral, its variable.</summary>
    public Expr Lag => Operands[0];

    public static Expr Of(Symbol state, Expr lag) => lag.IsZero ? state : new Past(state, lag);

    public override Expr With(ImmutableArray<Expr> operands) => Of(State, operands[0]);
}
